"""Turnarounds, what-if, workload, reminders and serials."""
