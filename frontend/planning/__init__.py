"""Pages for turnarounds, workload and what-if."""
