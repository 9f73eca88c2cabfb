from django.db import models

from valves.jobs.models import Job
from valves.models import Site


class StoredFigures(models.Model):
    """A large site's risk figures, as a worker left them. It is a cache: each one replaces those before it."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    #: Changes whenever anything that the figures rest on does.
    basis = models.CharField(max_length=64)
    #: Which release's layout `content` has.
    layout = models.PositiveSmallIntegerField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    content = models.BinaryField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
