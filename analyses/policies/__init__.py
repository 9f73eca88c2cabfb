"""A site's policy versions: which is in force, what a change would do, and adopting one."""
