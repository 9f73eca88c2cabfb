"""Signing in with a company account, through OpenID Connect."""
