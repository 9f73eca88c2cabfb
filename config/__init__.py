"""Settings, URLs, the Celery app and the `valvebook` command."""
