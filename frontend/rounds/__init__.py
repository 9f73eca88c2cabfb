"""Visual checks, and the round that a device takes where there is no network."""
