"""What is being done about failures, by whom and by when."""
