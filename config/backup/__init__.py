"""Backup and restore: one ZIP file that either database can write and read."""
