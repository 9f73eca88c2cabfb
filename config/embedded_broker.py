"""Makes Celery's SQLAlchemy transport fit to run for years on a SQLite file."""

import sqlite3
from contextlib import closing

from celery import Celery
from django.conf import settings
from filelock import FileLock
from kombu.transport.sqlalchemy import Transport

POLL_SECONDS = 0.1
# The transport only hides a message that it has delivered, so the file would grow for ever.
_PURGE = """
    CREATE TRIGGER IF NOT EXISTS purge_delivered AFTER UPDATE OF visible ON kombu_message
    WHEN NOT NEW.visible BEGIN DELETE FROM kombu_message WHERE id = NEW.id; END
"""


def install(app: Celery) -> None:
    # As a transport option this would be passed on to SQLAlchemy, which refuses it.
    Transport.polling_interval = POLL_SECONDS
    # Processes that start together would otherwise race to create the tables and queues.
    with (
        FileLock(settings.DATA_DIR / "broker.lock"),
        closing(sqlite3.connect(settings.BROKER_FILE, timeout=30)) as file,
    ):
        if file.execute("SELECT 1 FROM sqlite_master WHERE name = 'purge_delivered'").fetchone():
            return
        file.execute("PRAGMA journal_mode=WAL")
        with app.connection_for_write() as broker:
            for queue in settings.CELERY_TASK_QUEUES:
                broker.default_channel.queue_declare(queue)
        file.execute(_PURGE)
