"""Taking registers and histories from the files people keep: read, match, parse, plan, apply."""
