"""Writing the record out as spreadsheets."""
