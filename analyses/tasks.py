"""Celery tasks. They only delegate."""

from celery import shared_task

from analyses.jobs import recovery, running


@shared_task(name="valvebook.run_job")
def run_job(job_id: int) -> None:
    running.run_job(job_id)


@shared_task(name="valvebook.sweep")
def sweep() -> None:
    recovery.sweep()
