"""Proposing, approving and deferring."""
