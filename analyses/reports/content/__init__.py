"""What each report says. Nothing here writes."""
