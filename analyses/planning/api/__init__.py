"""Planning, under /api/v1/."""
