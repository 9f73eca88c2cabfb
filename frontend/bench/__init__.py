"""Pages for the test bench: labels, the campaign grid and serials."""
