"""What every report says of itself: its day, its sources and its limits."""

from collections.abc import Iterator, Sequence

from analyses.methods.fleet import METHOD_VERSION
from analyses.methods.text import count
from analyses.models import Decision
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.typesetting.blocks import Block, Bullets, Document, Facts, Heading, Notice

COMPETENT_PERSON = (
    "Valvebook supports a competent person's decision and does not replace it. It is not endorsed by the American "
    "Petroleum Institute (API)."
)
UNCHECKED_DEFAULTS = "The API RP 581 defaults were not checked against a licensed copy of that standard."


def document(record: Record, title: str, subtitle: str, blocks: Sequence[Block]) -> Document:
    footer = f"Valvebook report {record.reference} · {record.site} · as of {record.wording.day(record.day)}"
    return Document(title, subtitle, blocks, footer, paper_size=record.order.site.paper_size)


def scope(record: Record) -> str:
    return f"{record.site}, {record.order.unit}" if record.order.unit else record.site.name


def issue_facts(record: Record) -> Facts:
    say, zone = record.wording, record.order.site.time_zone
    shown = f"the end of {say.day(record.day)}" if record.past else say.moment(record.read_at)
    return Facts(
        [
            ("Shows the record at", f"{shown} ({zone})"),
            ("Issued", f"{say.moment(record.read_at)}, by {record.issued_by}"),
            ("Reference", record.reference),
            ("Latest change log entry", str(record.head.length)),
            ("Hash of that entry", record.head.hash),
        ],
        across=1,
    )


def how_to_check() -> str:
    return (
        "Valvebook keeps this file with its SHA-256 checksum. To check that the change log has not been rewritten up "
        "to the entry above, run the command valvebook verify --anchor HASH, with that entry's hash in place of HASH."
    )


def about(record: Record, *statements: str) -> list[Block]:
    return [Heading("About this document", 2), issue_facts(record), Bullets([*statements, how_to_check()])]


def past_notice(record: Record) -> list[Block]:
    if not record.past:
        return []
    text = (
        f"This is for a past day. It shows what was known and in force at the end of {record.wording.day(record.day)}. "
        "Anything logged, corrected or decided since is left out."
    )
    return [Notice(text, "info")]


def nothing_on_record(record: Record, subject: str) -> Notice:
    return Notice(
        f"{subject} was not on record in Valvebook at the end of {record.wording.day(record.day)}, so there is nothing "
        "to report for that day. What counts is the day it was entered, not the date it bears."
    )


def not_on_record(record: Record, subject: str) -> Document:
    blocks = [nothing_on_record(record, subject), *about(record, COMPETENT_PERSON)]
    return document(record, record.order.kind.label, f"{record.order.only_valve}, {record.site}", blocks)


def self_approval(record: Record, entries: Sequence[Entry]) -> Iterator[Notice]:
    decisions: list[Decision] = [*record.policies]
    for entry in entries:
        decisions += [*entry.approvals, *entry.deferrals, *entry.holds]
    used = sum(decision.self_approved for decision in decisions)
    said = []
    if record.site.allow_self_approval:
        said.append("Self-approval is on at this site: a proposer may approve their own proposal.")
    if used:
        said.append(f"Self-approval was used: {count(used, 'decision')} had the same proposer and approver.")
    if said:
        yield Notice(" ".join(said))


def older_method(entry: Entry) -> bool:
    return entry.assessment is not None and entry.assessment.method_version != METHOD_VERSION
