from valves.models.access import ApiToken, Membership
from valves.models.base import Tracked
from valves.models.changes import ChainHead, ChangeRecord
from valves.models.events import AttachedFile, Attachment, Document, Event, InspectionGrade
from valves.models.list_columns import ListColumn
from valves.models.own_fields import OwnField
from valves.models.sites import Site, Unit
from valves.models.valves import Equipment, Valve

__all__ = [
    "ApiToken",
    "AttachedFile",
    "Attachment",
    "ChainHead",
    "ChangeRecord",
    "Document",
    "Equipment",
    "Event",
    "InspectionGrade",
    "ListColumn",
    "Membership",
    "OwnField",
    "Site",
    "Tracked",
    "Unit",
    "Valve",
]
