"""A backup made by each release, which every later release must restore."""
