"""One valve: when it is due and why, its record and history, the decisions on it and the worked calculation."""

import dataclasses
from collections.abc import Iterator

from analyses.intervals import explaining
from analyses.methods.fleet import notes
from analyses.methods.fleet.explanation import Explanation
from analyses.methods.fleet.records import Result, as_date, has_risk_figures, is_complete
from analyses.methods.text import number
from analyses.models import Assessment
from analyses.reports.content import actions, held_dates, people, provenance, shutdown_valves, valve_record
from analyses.reports.content.cells import basis_of, review_cell
from analyses.reports.content.charts import charts_of
from analyses.reports.content.risk_matrix import modes_listing
from analyses.reports.content.shared_rules import SharedRules
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.typesetting.blocks import Block, Bullets, Cell, Document, Facts, Heading, Notice, Paragraph, Table
from analyses.reports.typesetting.charts import Charts
from analyses.reports.wording import months, state_cell
from valves.choices import ValveKind


def explanation_of(record: Record, entry: Entry) -> Explanation:
    if entry.assessment is None:
        return Explanation("It had not been assessed yet.")
    return explaining.explanation_of(entry.assessment, entry.valve, record.order.site)


def dossier(record: Record, entry: Entry, shared: SharedRules | None = None) -> Document:
    """One with `shared` rules is bound into an audit report, and leaves out what that report says once for all."""
    valve, explanation = entry.valve, explanation_of(record, entry)
    stands_alone = shared is None
    blocks = list(_notices(record, entry))
    blocks += _standing(record, entry, explanation)
    # A relief valve's worked calculation has the limits too, so an audit report does not print them twice.
    if stands_alone or valve.kind != ValveKind.RELIEF:
        blocks += _limits(explanation)
    if valve.kind == ValveKind.SHUTDOWN:
        charts = shutdown_valves.charts_of(entry)
    else:
        charts = charts_of(entry, explanation.curve)
    if charts:
        blocks.append(Charts(charts))
    blocks += valve_record.details(record, entry)
    blocks += valve_record.history(record, entry)
    blocks += _grades(record, explanation)
    blocks += valve_record.decisions(record, entry)
    blocks += held_dates.of_valve(record, entry)
    blocks += actions.of_valve(record, entry)
    if entry.assessment:
        blocks += _working(record, entry.assessment, explanation, shared)
    blocks += people.of_valve(entry, record.policy)
    if modes := [mode for mode in record.modes if valve.pk in mode.valve_ids]:
        blocks += modes_listing(modes).blocks(record.wording)
    if stands_alone:
        blocks += provenance.about(record, provenance.COMPETENT_PERSON, provenance.UNCHECKED_DEFAULTS)
    subtitle = ", ".join(filter(None, [valve.tag, entry.unit, record.site.name]))
    document = provenance.document(record, "Valve dossier", subtitle, blocks)
    return document if stands_alone else dataclasses.replace(document, bookmark=valve.tag)


def _notices(record: Record, entry: Entry) -> Iterator[Block]:
    yield from provenance.past_notice(record)
    if entry.standing.stale and entry.assessment:
        yield Notice(
            "This result is out of date: the record or the policy changed after it was worked out, and the valve had "
            "not been assessed again."
        )
    if provenance.older_method(entry):
        yield Notice("This result was stored by an earlier version of the method, and is explained by that version.")
    for code in entry.flags:
        yield Notice(notes.FLAGS[code], "bad" if code in ("needs_repair", "not_protecting", "intolerable") else "warn")
    yield from held_dates.notices(record, entry)
    yield from provenance.self_approval(record, [entry])


def _standing(record: Record, entry: Entry, explanation: Explanation) -> Iterator[Block]:
    say, standing, result = record.wording, entry.standing, entry.result
    deferral = f", deferred to {say.day(standing.deferred_to)}" if standing.deferred_to else ""
    facts: list[tuple[str, Cell]] = [
        ("Due date in force", say.day(standing.due) + deferral),
        (f"State on {say.day(record.day)}", state_cell(entry.state)),
        ("Date set by", say.text(basis_of(entry))),
        ("Review", review_cell(entry)),
        ("Interval in force", months(standing.interval_months)),
        (
            "Clock start of the held date" if standing.due_basis == "earlier_date" else "Clock start",
            say.day(standing.clock_start),
        ),
    ]
    headline = explanation.headline
    if result and is_complete(result):
        headline = f"Recommended: {headline}"
        facts += [("Recommended date", say.day(standing.recommended_due)), ("Average PFD", number(result["pfd_avg"]))]
    if result and has_risk_figures(result):
        facts += [
            ("Likelihood", f"{number(standing.likelihood_per_year)} a year"),
            ("Risk", standing.get_risk_region_display()),
            ("Inspection grade", str(standing.grade)),
            ("Chance of being stuck by the recommended date", number(result["pofod"])),
        ]
    if result:
        facts += _parts_in_use(record, result)
    yield Notice(headline, "info")
    yield Facts(facts)
    if entry.missing:
        yield Heading("It still needs", 3)
        yield Bullets([notes.MISSING[code] for code in entry.missing])
    if entry.assumptions:
        yield Heading("Assumed, because the record does not say", 3)
        yield Bullets([notes.ASSUMPTIONS[code] for code in entry.assumptions])


def _parts_in_use(record: Record, result: Result) -> Iterator[tuple[str, Cell]]:
    day, currency = record.wording.day, record.site.currency
    if last_day := as_date(result.get("statutory_due")):
        yield "Last day by its statutory rule", day(last_day)
    if replace_by := as_date(result.get("replace_by")):
        yield "To be replaced by", day(replace_by)
    if "risk_per_year" in result:
        yield "Risk of failing to open", f"{number(result['open_risk_per_year'])} {currency} a year"
        for label, amount in (("Cost of a leak", result["leak_cost"]), ("Risk of leaking", result["leak_risk"])):
            yield label, "Not worked out" if amount is None else f"{number(amount)} {currency}"
        yield "Risk in money, R", f"{number(result['risk_per_year'])} {currency} a year"


def _limits(explanation: Explanation) -> Iterator[Block]:
    rows = []
    for limit in explanation.limits:
        label = f"{limit.label} (governs)" if limit.governs else limit.label
        rows.append([label, str(limit.months or "None"), limit.why])
    if rows:
        yield Heading("The smallest limit decides", 3)
        yield Table.fitted(["Limit", "Months", "Why"], rows)


def _grades(record: Record, explanation: Explanation) -> Iterator[Block]:
    rows = []
    for line in explanation.grades:
        rows.append([record.wording.day(line.date), f"{line.previous_grade} → {line.grade}", line.why])
    if rows:
        yield Heading("How it came by its grade", 3)
        yield Table.fitted(["Date", "Grade", "Why"], rows)


def _working(
    record: Record, assessment: Assessment, explanation: Explanation, shared: SharedRules | None
) -> Iterator[Block]:
    yield Heading("The worked calculation" if explanation.steps else "Assessment", 2)
    yield Paragraph(
        f"Assessment {assessment.pk} of {record.wording.moment(assessment.created_at)}, by {assessment.policy} and "
        f"method version {assessment.method_version}. Money is in {record.site.currency}.\n"
        f"SHA-256 of its inputs: {assessment.inputs_hash}",
        "muted",
        keep_with_next=True,
    )
    for position, step in enumerate(explanation.steps, 1):
        rule = shared.lines_of(step) if shared else step.rule
        yield Heading(f"{position}. {step.title}", 3)
        yield Paragraph("\n".join(rule), keep_with_next=True)
        if step.rows:
            yield Table.fitted(step.headers, step.rows)
        if step.conclusion:
            yield Paragraph("\n".join(step.conclusion), "info")
