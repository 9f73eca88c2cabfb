"""A dossier's account of what is on record: the valve, what it protects, its events and the decisions on it."""

from collections.abc import Iterator

from django.utils.text import capfirst

from analyses.methods.text import number
from analyses.models import Approval, Deferral
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing
from analyses.reports.typesetting.blocks import Block, Cell, Column, Facts, Heading, Highlighted, Table
from analyses.reports.wording import deferral_grounds, months, outcome_cell, reasons_for, setting_text
from valves.bulk import fields_of
from valves.choices import DemandCase, FieldOwner
from valves.findings import RESULT_NOT_RECORDED, result_not_recorded
from valves.models import Equipment, Event, Valve
from valves.models.valves import PRESSURE_UNITS, REGISTER_FIELDS
from valves.own_values import filled_in
from valves.pressure import pressure_text
from valves.text import money_text
from valves.vents import ratios_text, sides_text
from valves.workshop import service_facts, workshop_facts

_NOT_LISTED = {"id", "tag", *PRESSURE_UNITS.values()}


def details(record: Record, entry: Entry) -> Iterator[Block]:
    """Every field of the register that is filled in, so a new field needs nothing here."""
    facts = []
    for name, field in fields_of(Valve).items():
        listed = field.editable and not field.is_relation and name not in _NOT_LISTED
        if listed and getattr(entry.valve, name) not in (None, ""):
            facts.append((str(capfirst(field.verbose_name)), _field_text(record, entry.valve, name)))
    yield Heading("The valve", 2)
    yield Facts(facts)
    if entry.equipment:
        yield _protected_items(record, entry)
    if own := own_facts(record, entry.valve):
        yield Heading("Site fields", 2)
        yield Facts(own)
    if entry.documents:
        rows = [[document.name, document.get_kind_display(), document.sha256] for document in entry.documents]
        yield Table([Column("Document", 2), Column("What it is", 1.2), Column("SHA-256", 4.4)], rows)


def _field_text(record: Record, valve: Valve, name: str) -> str:
    value = getattr(valve, name)
    if name == "vacuum_setting":
        return pressure_text(value, valve.vacuum_setting_unit)
    if name in PRESSURE_UNITS:
        return record.wording.pressure_as_entered(value, getattr(valve, PRESSURE_UNITS[name]))
    if name == "statutory_rule" and record.policies:
        return next((rule.name for rule in record.policy.statutory_rules if rule.key == value), value)
    if fields_of(Valve)[name].choices:
        return record.wording.text(getattr(valve, f"get_{name}_display")())
    if REGISTER_FIELDS[name].holds == "money":
        return money_text(value, record.site.currency)
    if isinstance(value, float):
        return setting_text(value)
    return record.wording.text(value)


def _protected_items(record: Record, entry: Entry) -> Table:
    columns: list[ListColumn[Equipment]] = [
        ListColumn("Protects", str, 2),
        ListColumn("MAWP", lambda item: record.wording.pressure(item.mawp, item.mawp_unit), 1.5),
        ListColumn("Damage class", lambda item: item.get_damage_class_display(), 1.2),
        ListColumn("Demand cases", _cases, 4),
    ]
    if any(item.loss is not None for item in entry.equipment):
        currency = record.site.currency
        columns.append(
            ListColumn("Loss", lambda item: "" if item.loss is None else money_text(item.loss, currency), 1.5)
        )
    return Listing.of("Protected equipment", columns, entry.equipment).table(record.wording)


def _cases(item: Equipment) -> str:
    return "; ".join(DemandCase(case["case"]).label for case in item.demand_cases)


def own_facts(record: Record, row: Valve | Event) -> list[tuple[str, str]]:
    """The site's own fields that are filled in, under the names that they had on the report's day."""
    owner = FieldOwner.VALVE if isinstance(row, Valve) else FieldOwner.EVENT
    fields = [field for field in record.own_fields if field.owner == owner]
    return filled_in(fields, row.own_fields, record.order.site)


def event_outcome(event: Event) -> Cell:
    return RESULT_NOT_RECORDED if result_not_recorded(event) else outcome_cell(event.outcome)


def history(record: Record, entry: Entry) -> list[Block]:
    def as_found(event: Event) -> str:
        unit = event.pressure_unit
        return sides_text((event.as_found_pressure, unit), (event.as_found_vacuum, unit), record.wording.pressure)

    def target(event: Event) -> str:
        vacuum = event.target_vacuum, event.target_vacuum_unit
        return sides_text((event.target_pressure, event.target_unit), vacuum, record.wording.pressure)

    columns: list[ListColumn[Event]] = [
        ListColumn("Date", lambda event: event.date, 1.15),
        ListColumn("Event", _what_was_done, 1.7),
        ListColumn(
            "Outcome", lambda event: Highlighted("Voided", "muted") if event.voided else event_outcome(event), 1.3
        ),
        ListColumn("As found", as_found, 1.1, numeric=True),
        ListColumn("Target", target, 1.1, numeric=True),
        ListColumn("Ratio", lambda event: ratios_text(event.pop_ratio, event.vacuum_ratio), 0.72, numeric=True),
        ListColumn("Serial, work and notes", lambda event: _remarks(record, event), 3.9),
    ]
    listing = Listing.of("History", columns, entry.events, empty="No test or other event is on record.")
    return listing.blocks(record.wording)


def _what_was_done(event: Event) -> str:
    if event.from_register:
        return f"{event.get_kind_display()}, from the register"
    return event.get_method_display() or event.get_kind_display()


def _remarks(record: Record, event: Event) -> str:
    facts = [*service_facts(event), *workshop_facts(event, record.order.site), *own_facts(record, event)]
    said = [f"{name}: {value}" for name, value in facts]
    if event.awaits_sign_off or event.signed_off_by:
        said.append("Not signed off" if event.awaits_sign_off else f"Signed off by {event.signed_off_by}")
    voided = f"Voided: {event.void_reason}" if event.voided else ""
    return " · ".join(filter(None, [event.serial, event.tested_by, event.work_order, event.notes, *said, voided]))


def decisions(record: Record, entry: Entry) -> list[Block]:
    columns: list[ListColumn[Approval | Deferral]] = [
        ListColumn("Proposal", lambda decision: _proposal(record, decision), 2),
        ListColumn("Status", lambda decision: decision.get_status_display()),
        ListColumn("Proposed by", record.wording.proposer, 1.5),
        ListColumn("Decided by", record.wording.decider, 1.5),
        ListColumn("Justification", reasons_for, 3),
    ]
    proposed = sorted(entry.approvals + entry.deferrals, key=lambda decision: decision.proposed_at)
    listing = Listing.of("Decisions", columns, proposed, empty="No interval or deferral has been proposed.")
    return listing.blocks(record.wording)


def _proposal(record: Record, decision: Approval | Deferral) -> str:
    if isinstance(decision, Approval):
        return f"Interval of {months(decision.interval_months)}"
    day = record.wording.day
    text = f"Deferral from {day(decision.original_due)} to {day(decision.deferred_to)}. {deferral_grounds(decision)}."
    if decision.risk_region:
        text += f" Likelihood then {number(decision.likelihood_per_year)} a year."
    return text
