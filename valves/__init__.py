"""The record: sites, valves, protected equipment, events, roles and the change log."""
