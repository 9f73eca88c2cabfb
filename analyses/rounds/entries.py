"""Taking in an entry from a device, exactly once, and saying what became of its valve meanwhile."""

import datetime
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from analyses.rounds.models import FieldEntry
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import Conflict
from valves.models import Event, Valve
from valves.pressure import pressure_text

_MOST_EVENTS_NAMED = 5


class Seen(TypedDict):
    """A valve as the device was given it."""

    facts: dict[str, str]
    version: int
    #: The id of the last event that had been logged for it, or 0.
    last_event: int


class Stored(NamedTuple):
    event: Event
    verdict: str
    warnings: list[str]


@dataclass(frozen=True)
class Envelope:
    """What comes with an entry, besides what was typed."""

    key: str
    digest: str
    noted_at: datetime.datetime
    seen: Seen


def facts_of(valve: Valve) -> dict[str, str]:
    """What a technician at the valve goes by. Those that are not known are left out."""
    facts = {
        "Tag": valve.tag,
        "Set pressure": _pressure(valve.set_pressure, valve.pressure_unit),
        "CDTP": _pressure(valve.cdtp, valve.cdtp_unit),
        "Vacuum setting": _pressure(valve.vacuum_setting, valve.vacuum_setting_unit),
        "Serial": valve.serial,
        "Status": valve.get_status_display(),
    }
    return {label: text for label, text in facts.items() if text}


def _pressure(value: float | None, unit: str) -> str:
    return "" if value is None else pressure_text(value, unit)


def receive(actor: Actor, valve: Valve, envelope: Envelope, store: Callable[[Valve], Stored]) -> FieldEntry:
    """Call `store` unless this entry has come before. Its receipt is kept in the same transaction as what it stores."""
    actor.require(Role.TECHNICIAN, valve.site_id)
    with changelog.writing(valve.site_id):
        if receipt := FieldEntry.objects.filter(key=envelope.key).first():
            if (receipt.valve_id, receipt.sent_by, receipt.digest) != (valve.pk, actor.user, envelope.digest):
                raise Conflict("This entry has arrived before, with other values. Record the new ones as a new entry.")
            return receipt
        valve.refresh_from_db()
        changes = list(_changes_since(actor, valve, envelope.seen))
        stored = store(valve)
        receipt = FieldEntry(
            valve=valve,
            event=stored.event,
            key=envelope.key,
            digest=envelope.digest,
            sent_by=actor.user,
            noted_at=envelope.noted_at,
            verdict=stored.verdict,
            warnings=[*changes, *stored.warnings],
        )
        return changelog.save(actor, receipt, action="received")


def _changes_since(actor: Actor, valve: Valve, seen: Seen) -> Iterator[str]:
    differences = list(_differences(seen["facts"], facts_of(valve)))
    if differences:
        yield f"The valve changed after you took the round: {'; '.join(differences)}."
    elif valve.version != seen["version"]:
        yield "The valve's record was edited after you took the round. Its change log says how."
    logged = valve.events.filter(pk__gt=seen["last_event"], voided=False).exclude(field_entries__sent_by=actor.user)
    for event in logged[:_MOST_EVENTS_NAMED]:
        day = valve.site.date_text(event.date)
        yield f"Logged after you took the round: {event.get_kind_display().lower()} of {day}."


def _differences(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    for label in {**then, **now}:
        if then.get(label) != now.get(label):
            yield f"{label} was {then.get(label, 'blank')} and is now {now.get(label, 'blank')}"
