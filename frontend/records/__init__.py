"""The change log and the jobs."""
