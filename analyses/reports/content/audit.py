"""The sections of a site's or unit's audit report, in order."""

from analyses.reports.content import (
    actions,
    basis,
    failures,
    held_dates,
    learning,
    listings,
    people,
    provenance,
    risk_matrix,
    shutdown_valves,
    sign_offs,
    summary,
    visual_checks,
    working_life,
)
from analyses.reports.record import Record
from analyses.reports.sections import Section
from analyses.reports.typesetting.blocks import Bullets, Notice


def audit_sections(record: Record) -> list[Section]:
    if not record.entries:
        return [_empty(record)]
    sections = [
        summary.summary(record),
        summary.compliance(record),
        listings.overdue_and_deferred(record),
        listings.attention(record),
        listings.intervals(record),
        shutdown_valves.section(record),
        working_life.statutory_rules(record),
        failures.section(record),
        actions.section(record),
        visual_checks.section(record),
        working_life.workshop(record),
        working_life.lifts(record),
        risk_matrix.section(record),
        sign_offs.approvals(record),
        held_dates.section(record),
        basis.assumptions(record),
        *learning.sections(record),
        people.section(record),
        basis.policy(record),
        basis.methods(record),
        sign_offs.signatures(),
    ]
    return [section for section in sections if section]


def _empty(record: Record) -> Section:
    scope = provenance.scope(record)
    if record.past:
        nothing = (
            f"No valve of {scope} was on record at the end of {record.wording.day(record.day)}, so there is nothing to "
            "report. What counts is the day a valve was entered, not the dates of its history."
        )
    else:
        nothing = f"No valve of {scope} is on record, so there is nothing to report."
    statements = [provenance.COMPETENT_PERSON, provenance.UNCHECKED_DEFAULTS, provenance.how_to_check()]
    return Section(
        "Summary",
        [
            Notice(nothing),
            *provenance.self_approval(record, []),
            provenance.issue_facts(record),
            Bullets(statements),
        ],
    )
