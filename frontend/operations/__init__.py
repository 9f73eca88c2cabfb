"""The state of the installation, and signing in with a company account."""
