"""Signing in, people and their roles, API tokens, and site settings."""
