"""The audit report's first pages: what was found, and how the valves stand against their dates."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyses.methods.fleet.notes import REGION_NAMES
from analyses.methods.text import count
from analyses.models import DueState, ReviewState
from analyses.models.standing import DUE_SOON_DAYS
from analyses.reports.content import actions, audit_charts, failures, listings, provenance
from analyses.reports.content.cells import STALE
from analyses.reports.content.tallies import WITHIN_DATE, share_text
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import (
    Bullets,
    Cell,
    Contents,
    Facts,
    Heading,
    Highlighted,
    Notice,
    Tone,
)
from valves.choices import DANGEROUS_OUTCOMES, Consequence, ServiceStatus

_NO_UNIT = "No unit"
_STATES = (
    DueState.IN_DATE, DueState.DUE_SOON, DueState.DEFERRED, DueState.OVERDUE, DueState.NO_DATE, DueState.OUT_OF_SERVICE
)  # fmt: skip


class _Group(NamedTuple):
    name: Cell
    entries: Sequence[Entry]


def summary(record: Record) -> Section:
    active, states = record.active, Counter(entry.state for entry in record.active)
    running, within = _in_service(active), _within_date(active)
    recent = [test for entry in record.entries for test in entry.tests if failures.is_recent(record, test)]
    reviews = Counter(entry.standing.review_state for entry in active)
    figures: list[tuple[str, Cell]] = [
        ("Valves", f"{len(active):,}, and {len(record.entries) - len(active):,} retired"),
        ("Within due date", share_text(within, running)),
        ("Overdue", _alarm(states[DueState.OVERDUE], "bad")),
        ("Deferred", _alarm(states[DueState.DEFERRED], "warn")),
        ("Need repair", _alarm(sum(entry.standing.needs_repair for entry in active), "bad")),
        ("Intolerable risk", _alarm(sum(entry.standing.risk_region == "intolerable" for entry in active), "bad")),
        ("Incomplete record", _alarm(reviews[ReviewState.INCOMPLETE], "warn")),
        ("Due later than recommended", _alarm(sum(map(listings.beyond_recommendation, active)), "warn")),
        ("Tests in 12 months", f"{len(recent):,}"),
        ("Dangerous among them", _alarm(sum(test.outcome in DANGEROUS_OUTCOMES for test in recent), "bad")),
        ("With an approval", f"{sum(entry.approval is not None for entry in active):,}"),
        ("With an earlier date held", _alarm(sum(entry.standing.held for entry in active), "warn")),
        *_figures_of_parts_in_use(record),
        ("Policy", f"Version {record.policies[0].number}"),
    ]
    headline = (
        f"{count(running, 'valve')} in service: {within:,} within due date, {states[DueState.OVERDUE]:,} overdue, "
        f"{states[DueState.DEFERRED]:,} deferred and {states[DueState.NO_DATE]:,} with no due date."
    )
    statements = [provenance.COMPETENT_PERSON, provenance.UNCHECKED_DEFAULTS, provenance.how_to_check()]
    if record.order.with_dossiers:
        statements.append("A dossier for each valve that is not retired follows this report, in order of tag.")
    return Section(
        "Summary",
        [
            *provenance.past_notice(record),
            *_outdated(record),
            *provenance.self_approval(record, record.entries),
            Notice(headline, "info"),
            Facts(figures),
            Heading("About this report", 2),
            provenance.issue_facts(record),
            Bullets(statements),
            Contents(),
        ],
    )


def _figures_of_parts_in_use(record: Record) -> Iterator[tuple[str, Cell]]:
    if record.actions:
        yield "Open actions", f"{len(actions.open_actions(record)):,}"
        yield "Late among them", _alarm(len(actions.late_actions(record)), "bad")
    unsigned = sum(event.awaits_sign_off and not event.voided for entry in record.entries for event in entry.events)
    if unsigned or record.site.second_sign_off:
        yield "Awaiting sign-off", _alarm(unsigned, "warn")


def _outdated(record: Record) -> Iterator[Notice]:
    if stale := sum(entry.standing.stale for entry in record.active):
        yield Notice(
            f"{count(stale, 'valve')} had not been assessed since the last change to the record or the policy. "
            f"Each is marked “{STALE}”: any figures and due date shown for it are from before that change."
        )
    if older := sum(map(provenance.older_method, record.active)):
        yield Notice(f"{count(older, 'valve')} had a result stored by an earlier version of the method.")


def compliance(record: Record) -> Section:
    states: dict[str, Counter[DueState]] = defaultdict(Counter)
    for entry in record.active:
        if entry.valve.status == ServiceStatus.IN_SERVICE:
            states[entry.unit or _NO_UNIT][entry.state] += 1
    return Section(
        "Compliance", [*audit_charts.compliance_by_unit(states), _by_unit(record), _by_review(record), _by_risk(record)]
    )


def _by_unit(record: Record) -> Listing:
    def state_column(state: DueState) -> ListColumn[_Group]:
        return ListColumn(state.label, lambda unit: sum(entry.state == state for entry in unit.entries), numeric=True)

    def share_within_date(unit: _Group) -> str:
        return share_text(_within_date(unit.entries), _in_service(unit.entries))

    columns: list[ListColumn[_Group]] = [
        ListColumn("Unit", lambda unit: unit.name, 2.4),
        ListColumn("Valves", lambda unit: len(unit.entries), numeric=True),
        *[state_column(state) for state in _STATES],
        ListColumn("Within date", share_within_date, numeric=True),
    ]
    entries_of: dict[str, list[Entry]] = defaultdict(list)
    for entry in record.active:
        entries_of[entry.unit].append(entry)
    units = [_Group(name or _NO_UNIT, entries_of[name]) for name in sorted(entries_of, key=str.casefold)]
    if len(units) > 1:
        units.append(_Group(Highlighted("All units"), record.active))
    note = (
        f"“Due soon” means within {DUE_SOON_DAYS} days. “Within date” is the share of valves in service that are in "
        "date or due soon. A deferred valve, or one with no due date, is not within date."
    )
    return Listing.of("By unit", columns, units, note=note)


def _by_review(record: Record) -> Listing:
    valves = Counter(entry.standing.review_state for entry in record.active)
    columns: list[ListColumn[str]] = [
        ListColumn("Review of the interval", lambda state: ReviewState(state).label if state else STALE, 4),
        ListColumn("Valves", lambda state: valves[state], numeric=True),
    ]
    return Listing.of("By state of review", columns, [state for state, _ in valves.most_common()])


def _by_risk(record: Record) -> Listing:
    valves = Counter((entry.valve.consequence, entry.standing.risk_region) for entry in record.active)

    def region_column(title: str, region: str) -> ListColumn[int | None]:
        return ListColumn(title, lambda rating: valves[rating, region], numeric=True)

    columns: list[ListColumn[int | None]] = [
        ListColumn("Consequence rating", lambda rating: Consequence(rating).label if rating else "Not rated", 1.5),
        *[region_column(name, region) for region, name in REGION_NAMES.items()],
        region_column("Not worked out", ""),
    ]
    note = (
        "Valves by the risk at their recommended interval. ALARP is the region in which risk must be as low as "
        "reasonably practicable. Risk is not worked out for incomplete valves or for shutdown valves."
    )
    return Listing.of("By risk", columns, [*Consequence.values, None], note=note)


def _in_service(entries: Sequence[Entry]) -> int:
    return sum(entry.valve.status == ServiceStatus.IN_SERVICE for entry in entries)


def _within_date(entries: Sequence[Entry]) -> int:
    running = [entry for entry in entries if entry.valve.status == ServiceStatus.IN_SERVICE]
    return sum(entry.state in WITHIN_DATE for entry in running)


def _alarm(number: int, tone: Tone) -> Cell:
    return Highlighted(f"{number:,}", tone) if number else "0"
