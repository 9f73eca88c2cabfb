"""From the record to a stored assessment and a due date: snapshots, storing, standing, and when each is redone."""
