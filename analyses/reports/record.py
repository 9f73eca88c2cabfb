"""Everything that a report rests on, as it was known at the end of its day, read at one moment of the database."""

import datetime
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

from django.utils import timezone

from analyses.methods.fleet import Policy
from analyses.models import Decision, PolicyVersion
from analyses.reports.actions import ActionEntry, read_actions
from analyses.reports.entries import Entry, read_entries
from analyses.reports.modes import Mode, read_modes
from analyses.reports.orders import Order
from analyses.reports.rewinding import Rewind
from analyses.reports.wording import Wording
from valves import chains
from valves.choices import ServiceStatus
from valves.event_queries import includes_overhaul
from valves.models import Attachment, ChainHead, ChangeRecord, Event, OwnField, Site
from valves.reading import consistent_read


@dataclass
class Record:
    order: Order
    issued_by: str
    reference: str
    read_at: datetime.datetime
    day: datetime.date
    past: bool
    head: ChainHead
    #: The site with the settings that it had on the day, or has now if it did not exist then.
    site: Site
    #: The versions approved by then, the one in force first.
    policies: list[PolicyVersion]
    entries: list[Entry]
    #: Gives any of the site's rows as they were on the day.
    rewind: Rewind
    actions: list[ActionEntry] = field(default_factory=list)
    modes: list[Mode] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    #: For a certificate, the log of its event.
    event_log: list[ChangeRecord] = field(default_factory=list)
    #: For a certificate, whether its test is known to include an overhaul.
    test_includes_overhaul: bool = False
    #: Those in use on the day, as they were then.
    own_fields: list[OwnField] = field(default_factory=list)

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.order.site)

    @cached_property
    def active(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.valve.status != ServiceStatus.RETIRED]

    @property
    def policy(self) -> Policy:
        return self.policies[0].policy


def read_record(order: Order, issued_by: str, reference: str) -> Record:
    site = order.site
    with consistent_read():
        head, now, today = chains.end_of(site.pk), timezone.now(), site.today()
        day = order.as_of or today
        past = day < today
        if past:
            # Where the clocks go back at midnight, the day ends the second time round.
            moment = datetime.datetime.combine(day, datetime.time.max.replace(fold=1), site.zone)
            rewind = Rewind.to(site, moment)
        else:
            moment = None
            rewind = Rewind(site, head.length)
        versions = rewind(site.policies.defer("effect"))
        policies = [version for version in versions if version.status == Decision.Status.APPROVED]
        valves = rewind(site.valves.filter(pk=order.only_valve.pk) if order.only_valve else site.valves.all())
        # Not in the query: a valve may have been in another unit on the day.
        covered = [valve for valve in valves if not order.unit or valve.unit_id == order.unit.pk]
        entries = read_entries(covered, rewind, policies, day, moment)
        entries.sort(key=attrgetter("sort_key"))
        (site_then,) = rewind(Site.objects.filter(pk=site.pk)) or [site]
        record = Record(order, issued_by, reference, now, day, past, head, site_then, policies, entries, rewind)
        record.own_fields = [each for each in rewind(site.own_fields.all()) if not each.retired]
        if order.event:
            _add_test_details(record, order.event, rewind)
        else:
            # Findings are counted over today's tests of many valves, which suits neither a past day nor a dossier.
            record.modes = read_modes(rewind, entries, count_findings=not past and not order.valve)
        record.actions = read_actions(rewind, entries, _modes_covered(record), valves)
    return record


def _modes_covered(record: Record) -> dict[int, str]:
    """Their names, by id. A site's report has the measures of retired modes too, since those may still be open."""
    if record.order.unit or record.order.only_valve:
        return {row.mode.pk: row.mode.name for row in record.modes}
    return {mode.pk: mode.name for mode in record.rewind(record.order.site.failure_modes.all())}


def _add_test_details(record: Record, test: Event, rewind: Rewind) -> None:
    record.attachments = [file for file in rewind(test.attachments.all()) if not file.withdrawn]
    log = ChangeRecord.objects.filter(object_type=test._meta.label_lower, object_id=test.pk)
    record.event_log = list(log.filter(pk__lte=rewind.entry).order_by("pk"))
    # The database answers for the test as it is now. If that has changed since the day, nothing is claimed.
    changed_since = log.filter(pk__gt=rewind.entry).exists()
    record.test_includes_overhaul = not changed_since and includes_overhaul(test)
