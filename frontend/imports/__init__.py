"""Importing in the browser: upload, confirm the columns, preview, load."""
