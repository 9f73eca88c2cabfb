"""Logging a test, and the history."""
