"""The record of one test, with the five items that OSHA 29 CFR 1910.119(j)(4)(iv) asks for."""

from collections.abc import Iterator
from dataclasses import replace

from analyses.methods.text import words
from analyses.reports.content import actions, provenance
from analyses.reports.content.valve_record import event_outcome, own_facts
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing
from analyses.reports.typesetting.blocks import (
    Block,
    Cell,
    Column,
    Document,
    Facts,
    Heading,
    Notice,
    Signatures,
    Table,
    Tone,
)
from analyses.reports.wording import BLANK
from valves import workshop
from valves.choices import DANGEROUS_OUTCOMES, EventKind, Outcome
from valves.event_queries import CLOCK_KINDS
from valves.findings import RESULT_NOT_RECORDED, result_not_recorded
from valves.models import ChangeRecord, Event
from valves.serials import is_serial
from valves.vents import ratios_text

_NOT_RECORDED = "Not recorded"
_PURPOSE = (
    "OSHA 29 CFR 1910.119(j)(4)(iv) asks for the date, the tester's name, the equipment's serial number or other "
    "identifier, a description of the test and its results. This states them as they were logged."
)


def certificate(record: Record, entry: Entry) -> Document:
    test = next((event for event in entry.events if event == record.order.event), None)
    if test is None:
        return provenance.not_on_record(record, "This test")
    blocks = provenance.past_notice(record)
    blocks += _verdict(test)
    blocks += _doubts(record, test)
    blocks += [Heading("Equipment", 2), _equipment(record, entry, test)]
    blocks += [Heading("Work done", 2), _work_done(record, test)]
    blocks += [Heading("Results", 2), Facts(list(_results(record, test)))]
    if facts := workshop.workshop_facts(test, record.order.site):
        blocks += [Heading("Workshop record", 2), Facts(facts)]
    if test.notes:
        blocks.append(Facts([("Notes", test.notes)], across=1))
    blocks += actions.of_event(record, test)
    blocks += _own_fields(record, entry, test)
    blocks += _how_recorded(record)
    blocks.append(Signatures(["Tester", "Witness or inspector"]))
    blocks += provenance.about(record, _PURPOSE, provenance.COMPETENT_PERSON)
    document = provenance.document(record, "Test certificate", f"{entry.valve.tag}, {record.site}", blocks)
    return replace(document, compact=True)


def _verdict(test: Event) -> Iterator[Notice]:
    if test.voided:
        yield Notice(f"VOID. This test no longer counts, and this certifies nothing: {test.void_reason}", "bad")
        return
    if result_not_recorded(test):
        yield Notice(f"{RESULT_NOT_RECORDED}. Only the date of this test is known, from the register.")
        return
    yield Notice(f"Outcome as found: {test.get_outcome_display()}.", _tone(test.outcome))
    if not test.tested_by:
        yield Notice(
            "The tester's name was not recorded, and OSHA's rule asks for it. An engineer can correct the test."
        )


def _doubts(record: Record, test: Event) -> Iterator[Notice]:
    if test.voided:
        return
    if test.awaits_sign_off:
        yield Notice(
            "NOT SIGNED OFF. Until a second person signs it, a failure counts and a pass moves no date.", "warn"
        )
    for _, warning in workshop.workshop_warnings(vars(test), record.order.site):
        yield Notice(warning, "warn")


def _tone(outcome: str) -> Tone:
    if outcome == Outcome.PASS:
        return "good"
    return "bad" if outcome in DANGEROUS_OUTCOMES else "warn"


def _equipment(record: Record, entry: Entry, test: Event) -> Facts:
    valve = entry.valve
    kind = valve.get_kind_display()
    if valve.valve_type:
        kind += f", {valve.get_valve_type_display().lower()}"
    return Facts(
        [
            ("Tag", valve.tag),
            ("Serial tested", test.serial or _NOT_RECORDED),
            ("Unit", entry.unit or BLANK),
            ("Protects", ", ".join(item.name for item in entry.equipment if item.name) or BLANK),
            ("Kind", kind),
            ("Description", valve.description or BLANK),
            *_replacement(record, entry, test),
        ]
    )


def _replacement(record: Record, entry: Entry, test: Event) -> Iterator[tuple[str, str]]:
    """The spare that took the tested valve's place, if that was the next work at its tag."""
    since = [event for event in entry.events if event.kind in CLOCK_KINDS and event.date >= test.date]
    work = [event for event in since if event != test and not event.voided]
    following = min(work, key=lambda event: event.date, default=None)
    is_a_swap = following and following.kind == EventKind.OVERHAUL and is_serial(following.serial)
    if following and is_a_swap and test.serial and following.serial.casefold() != test.serial.casefold():
        yield "Replaced by", f"Serial {following.serial}, on {record.wording.day(following.date)}"


def _work_done(record: Record, test: Event) -> Facts:
    return Facts(
        [
            ("Date of test", record.wording.day(test.date)),
            ("Tested by", test.tested_by or _NOT_RECORDED),
            ("Test performed", _performed(test)),
            ("Work order", test.work_order or BLANK),
            ("Removed", record.wording.day(test.removed_on)),
            ("Returned to service", record.wording.day(test.returned_on)),
            ("Overhauled", _overhauled(record, test)),
            *_signature(record, test),
        ]
    )


def _signature(record: Record, test: Event) -> Iterator[tuple[str, str]]:
    if test.recorded_by:
        yield "Recorded by", test.recorded_by
        signed = test.signed_off_at and f"{test.signed_off_by}, {record.wording.moment(test.signed_off_at)}"
        yield "Signed off by", signed or "Nobody yet"


def _performed(test: Event) -> str:
    if test.from_register:
        return f"{test.get_kind_display()}, from the register"
    return f"Pop test: {test.get_method_display().lower()}" if test.method else test.get_kind_display()


def _overhauled(record: Record, test: Event) -> str:
    if result_not_recorded(test) and test.overhauled:
        return "Taken as part of this test"
    if test.overhauled is not None:
        return "Yes" if test.overhauled else "No"
    return "Not stated; taken as part of a bench test" if record.test_includes_overhaul else "Not stated"


def _results(record: Record, test: Event) -> Iterator[tuple[str, Cell]]:
    say = record.wording
    yield "Outcome", event_outcome(test)
    if result_not_recorded(test):
        return
    yield "Result stated by the tester", say.text(test.get_result_display())
    if test.kind == EventKind.TEST:
        if not workshop.has_only_a_vacuum_side(test):
            yield "As-found pressure", say.pressure_as_entered(test.as_found_pressure, test.pressure_unit)
            yield "As-left pressure", say.pressure_as_entered(test.as_left_pressure, test.pressure_unit)
            yield "Target pressure", say.pressure_as_entered(test.target_pressure, test.target_unit)
            yield "As found ÷ target", say.text(ratios_text(test.pop_ratio))
        yield from workshop.vacuum_facts(test)
        yield "Passes from", f"{test.band_low:g} to {test.band_high:g} of target" if test.band_low else BLANK
        yield "Did not open", say.text(test.did_not_open)
        yield "Over 25% plugged", say.text(test.plugged)
    yield "Seat leaked", "Yes, over its limit" if workshop.is_over_its_leak_limit(test) else say.text(test.leaked)
    yield "Concern noted", say.text(test.concern)


def _own_fields(record: Record, entry: Entry, test: Event) -> Iterator[Block]:
    if of_test := own_facts(record, test):
        yield Heading("Site fields of the test", 2)
        yield Facts(of_test)
    if of_valve := own_facts(record, entry.valve):
        yield Heading("Site fields of the valve", 2)
        yield Facts(of_valve)


def _how_recorded(record: Record) -> Iterator[Block]:
    columns: list[ListColumn[ChangeRecord]] = [
        ListColumn("When", lambda change: record.wording.moment(change.at), 1.2),
        ListColumn("Who", lambda change: change.actor, 1.8),
        ListColumn("What", lambda change: words(change.action).capitalize()),
        ListColumn("Reason", lambda change: change.reason, 3),
    ]
    yield from Listing.of("How it was recorded", columns, record.event_log).blocks(record.wording)
    if record.attachments:
        rows = [[file.name, file.sha256] for file in record.attachments]
        yield Table([Column("Evidence attached", 2), Column("SHA-256", 3)], rows)
