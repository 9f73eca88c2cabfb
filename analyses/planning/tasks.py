from celery import shared_task

from analyses.planning import digest


@shared_task(name="valvebook.send_digests")
def send_digests() -> None:
    digest.send_digests()
