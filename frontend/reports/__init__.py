"""Issuing reports, and finding those already issued."""
