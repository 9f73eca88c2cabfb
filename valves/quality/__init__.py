"""What in the record is missing, assumed or suspicious, and how to mend it in bulk."""
