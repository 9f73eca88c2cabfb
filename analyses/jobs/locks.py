"""The lock that shows a job to be alive. It ends with its process or connection, however that ends.

A heartbeat in the database would not do: on SQLite it could not be written while the job itself is writing.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout


def holding(job_id: int) -> AbstractContextManager[bool]:
    """Take a job's lock if it is free, and say whether it was."""
    return _advisory_lock(job_id) if connection.vendor == "postgresql" else _file_lock(job_id)


@contextmanager
def _advisory_lock(job_id: int) -> Iterator[bool]:
    with connection.cursor() as cursor:
        # With the keep-alive probes, the server frees the lock about a minute after a worker's machine vanishes.
        cursor.execute(
            "SELECT pg_try_advisory_lock(%s), set_config('tcp_keepalives_idle', '30', false),"
            " set_config('tcp_keepalives_interval', '10', false), set_config('tcp_keepalives_count', '3', false)",
            [job_id],
        )
        held = cursor.fetchone()[0]
    session = connection.connection
    try:
        yield held
    finally:
        if held and connection.connection is session:
            try:
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_unlock(%s)", [job_id])
            except Error:
                connection.close()


@contextmanager
def _file_lock(job_id: int) -> Iterator[bool]:
    path = settings.DATA_DIR / f"job-{job_id}.lock"
    try:
        lock = FileLock(path).acquire(blocking=False)
    except Timeout:
        yield False
        return
    with lock:
        try:
            yield True
        finally:
            # Removed while held, so that nobody locks a file that is about to go. Windows removes it on release.
            with suppress(OSError):
                path.unlink()
