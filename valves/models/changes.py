from typing import Any

import orjson
from django.db import models

from valves.models.base import AppendOnly


class ChangeRecord(AppendOnly):
    """One link of the change log. `before` and `after` are the exact JSON text that was hashed."""

    id = models.BigAutoField(primary_key=True)
    #: The entry whose hash this one's was made from. Null where that is the entry numbered one lower.
    follows = models.BigIntegerField(null=True)
    #: Set on the entries of a large load, which count from the entry that joins their branch. See `valves.chains`.
    branch = models.BigIntegerField(null=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    site = models.ForeignKey("valves.Site", models.PROTECT, null=True, related_name="+", db_index=False)
    valve = models.ForeignKey("valves.Valve", models.PROTECT, null=True, related_name="changes")
    object_type = models.CharField(max_length=60)
    object_id = models.BigIntegerField(null=True)
    action = models.CharField(max_length=30)
    reason = models.TextField(blank=True)
    before = models.TextField(blank=True)
    after = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["site", "id"]), models.Index(fields=["object_type", "object_id"])]

    @property
    def old(self) -> dict[str, Any]:
        return orjson.loads(self.before or "{}")

    @property
    def new(self) -> dict[str, Any]:
        return orjson.loads(self.after or "{}")


class ChainHead(models.Model):
    """The end of one site's chain, or with no site of the installation's. Locking it puts their writes in one order."""

    site = models.OneToOneField("valves.Site", models.PROTECT, null=True, related_name="+")
    #: The number of the chain's last entry.
    length = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, default="")
