"""Forgetting finished jobs. What a job did stays in the change log."""

import datetime

from django.db.models import Exists, ManyToOneRel, OuterRef
from django.utils import timezone

from valves import changelog
from valves.bulk import batches
from valves.jobs.models import Job

KEPT_DAYS = {Job.Status.DONE: 30, Job.Status.FAILED: 90}


def forget_old_jobs() -> None:
    """A job that another row points to, such as a report's, stays as long as that row."""
    unused = Job.objects.filter(parent=None)
    for relation in Job._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel) and relation.related_model is not Job:
            pointing = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            unused = unused.filter(~Exists(pointing))
    for status, days in KEPT_DAYS.items():
        old = unused.filter(status=status, finished_at__lt=timezone.now() - datetime.timedelta(days=days))
        for ids in batches(list(old.values_list("pk", flat=True)), 500):
            with changelog.writing(changelog.INSTALLATION):
                old.filter(pk__in=ids).only("pk").delete()
