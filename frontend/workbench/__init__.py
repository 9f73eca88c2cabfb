"""Each method on typed inputs or on a valve's own."""
