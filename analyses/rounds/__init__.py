"""Visual checks, and the entries that a device sends up from a round."""
