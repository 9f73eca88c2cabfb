"""Audit reports, dossiers and test certificates, each stored with its hash."""
