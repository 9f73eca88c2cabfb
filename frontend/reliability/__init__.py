"""What the site's own tests say, and the operational risk matrix."""
