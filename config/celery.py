"""The Celery app: Redis where `REDIS_URL` is set, otherwise a broker in a SQLite file."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

from django.conf import settings

app = Celery("valvebook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

if not settings.REDIS_URL:
    from config import embedded_broker

    embedded_broker.install(app)
