"""The site's policy: reading it, proposing a change and adopting one."""
