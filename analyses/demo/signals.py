from django.dispatch import Signal

#: Sent with `site` and `actor` once the demo's valves exist. An app adds its own part from a module named `demo`.
demo_seeded = Signal()
