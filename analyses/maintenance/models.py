from django.db import models

from analyses.maintenance.listing import Kind
from valves.models import Site, Tracked


class MaintenanceList(Tracked):
    """A list of plans or orders from SAP or Maximo. Its findings are not stored: they follow the dates in force."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="maintenance_lists")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=12, choices=Kind)
    partial = models.BooleanField(default=False, help_text="It covers only part of the plant.")
    #: The file as it was given, and its rows as they were read, in the file store.
    sha256 = models.CharField(max_length=64)
    rows_sha256 = models.CharField(max_length=64)
    row_count = models.PositiveIntegerField()
    answers = models.JSONField(default=dict, blank=True, help_text="What the user said about the file.")
    notices = models.JSONField(default=list, blank=True, help_text="How it was read, and what was left out.")
    added_by = models.CharField(max_length=200)
    added_at = models.DateTimeField()
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
