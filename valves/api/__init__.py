"""The record's API, and what every endpoint shares."""
