"""Celery tasks. They only delegate."""

from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from analyses.jobs import locks, running, tidying


@shared_task(name="valvebook.run_next_job")
def run_next_job(queue: str) -> None:
    running.run_next(queue)


@shared_task(name="valvebook.tidy")
def tidy() -> None:
    tidying.forget_old_jobs()
    locks.remove_spent_locks()
    SessionStore.clear_expired()
