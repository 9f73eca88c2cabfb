"""The Celery app: Redis where `REDIS_URL` is set, otherwise a broker in a SQLite file."""

import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

from django.conf import settings

app = Celery("valvebook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def keep_django_logging(**signal: Any) -> None:
    """While this signal has a receiver, Celery adds no handler of its own, which would write to stderr."""


if not settings.REDIS_URL:
    from config import embedded_broker

    embedded_broker.install(app)
