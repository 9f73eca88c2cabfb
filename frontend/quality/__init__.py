"""The data quality pages."""
