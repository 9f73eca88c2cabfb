"""A turnaround's scope for the workshop: a history sheet to fill in and load back, or the same on paper."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from analyses.methods.text import count
from analyses.planning.models import Turnaround
from analyses.planning.plan import Placement, Placing, Plan, plan_of
from analyses.reports.typesetting import blocks
from analyses.reports.typesetting.pdf import PDF_TYPE
from valves.bulk import Row, defaults_of, rows_with
from valves.choices import EventKind
from valves.exporting.template import allowed_values
from valves.importing.columns import COLUMNS, HISTORY
from valves.judging import give_target
from valves.kinds import KINDS
from valves.models import Event, Valve
from valves.spreadsheets.tables import CONTENT_TYPES, Sheet, table_bytes
from valves.vents import sides_text

FILE_FORMATS = ("xlsx", "pdf")
_FILLED_IN: tuple[str, ...] = (
    "date", "as_found_pressure", "as_left_pressure", "pressure_unit", "result", "did_not_open", "plugged", "leaked",
    "concern", "overhauled", "serial", "event", "method", "removed_on", "returned_on", "tested_by", "work_order",
    "notes", "site",
)  # fmt: skip
#: A vent with a vacuum setting cannot pass without that reading.
_FOR_VENTS = ("as_found_vacuum", "as_left_vacuum")
#: Named so that no import takes them for columns of its own.
_TO_READ = ("info: service", "info: bench target", "info: due", "info: warning")
_PAPER = {
    "Tag": 2.1, "Service": 2.8, "Serial": 1.4, "Bench target": 1.5, "Due": 1.9, "Date": 1.4, "As found": 1.2,
    "As left": 1.2, "Stuck, plugged, leaked?": 1.5, "Spare fitted": 1.4, "Notes": 2.2,
}  # fmt: skip
_CELL_FORMATS = {"text": "@", "date": "yyyy-mm-dd"}
_MOST_TAGS_NAMED = 40
_FLAGGED = (Placing.LATE, Placing.DEFERRED)


def usual_test(valve_kind: str) -> Row:
    """The event that a valve gets in a turnaround."""
    return {"kind": KINDS[valve_kind].proof_test.value, "method": KINDS[valve_kind].proof_method}


def target_text(valve: Row) -> str:
    event = defaults_of(Event) | usual_test(valve["kind"])
    give_target(event, valve)
    pressure = event["target_pressure"], event["target_unit"]
    return sides_text(pressure, (event["target_vacuum"], event["target_vacuum_unit"]))


def work_list_download(turnaround: Turnaround, file_format: str) -> HttpResponse:
    plan = plan_of(turnaround.site)
    if file_format == "pdf":
        content, content_type = work_list_pdf(plan, turnaround), PDF_TYPE
    else:
        content, content_type = table_bytes("xlsx", [work_list_sheet(plan, turnaround)]), CONTENT_TYPES["xlsx"]
    name = f"work-list-{turnaround.starts_on}-{turnaround.pk}.{file_format}"
    return HttpResponse(content, content_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def _by_tag(listed: list[Placement]) -> Iterator[tuple[Row, Placement]]:
    placements = {placement.need.valve_id: placement for placement in listed}
    for valve in sorted(rows_with(Valve.objects.order_by(), "id", placements), key=lambda row: row["tag_key"]):
        yield valve, placements[valve["id"]]


def work_list_sheet(plan: Plan, turnaround: Turnaround) -> Sheet:
    """The scope, then any valve that has no place before it falls due, so that nobody takes the list for complete."""

    scope, left_out = plan.scope(turnaround), plan.left_out_of(turnaround)
    listed = [*_by_tag(scope), *_by_tag(left_out)]
    filled_in = _FILLED_IN
    if any(valve["vacuum_setting"] is not None for valve, _ in listed):
        filled_in += _FOR_VENTS

    def row(valve: Row, placement: Placement) -> list[object]:
        test = usual_test(valve["kind"])
        # The workshop reads its gauge in the unit of the target that it is given.
        unit = (
            valve["cdtp_unit"] if valve["cdtp"] is not None else valve["pressure_unit"] or valve["vacuum_setting_unit"]
        )
        known = {"event": test["kind"], "method": test["method"], "serial": valve["serial"], "pressure_unit": unit}
        known["site"] = plan.site.name
        if placement.turnaround is None:
            warning = f"NOT IN THIS SCOPE. {placement.placing.label}: ask the engineer."
        else:
            warning = placement.placing.label if placement.placing in _FLAGGED else ""
        if replace_by := plan.replace_by(placement):
            warning = f"REPLACE IT by {plan.site.date_text(replace_by)}, by law. Add an overhaul row. {warning}".strip()
        to_read = valve["description"], target_text(valve), placement.need.due, warning
        return [valve["tag"], *to_read, *map(known.get, filled_in)]

    columns = [COLUMNS[HISTORY][name] for name in filled_in]
    choices, formats = {}, {}
    for column in columns:
        if values := allowed_values(column):
            choices[column.name] = values
        if column.holds in _CELL_FORMATS:
            formats[column.name] = _CELL_FORMATS[column.holds]
    hints = {column.name: column.hint for column in columns}
    hints["serial"] = "The valve that was taken off and tested. For a spare put in its place, add an overhaul row."
    return Sheet(
        "Work list",
        ["tag", *_TO_READ, *filled_in],
        (row(valve, placement) for valve, placement in listed),
        choices=choices,
        formats=formats,
        widths={"tag": 20, "info: service": 32, "info: warning": 32, "notes": 32},
        hints=hints,
    )


def work_list_pdf(plan: Plan, turnaround: Turnaround) -> bytes:
    site, shown = plan.site, plan.site.date_text

    def row(valve: Row, placement: Placement) -> list[blocks.Cell]:
        due: blocks.Cell = shown(placement.need.due)
        if placement.placing in _FLAGGED:
            due = blocks.Highlighted(f"{due}: {placement.placing.label.lower()}", "bad")
        test = KINDS[valve["kind"]].proof_test
        target = (target_text(valve) or "Not set") if test == EventKind.TEST else test.label.removesuffix(" test")
        # The second line leaves room to write.
        note = blocks.Highlighted("Replace it, by law", "bad") if plan.replace_by(placement) else ""
        return [f"{valve['tag']}\n ", valve["description"], valve["serial"], target, due, *[""] * 5, note]

    rows = [row(*entry) for entry in _by_tag(plan.scope(turnaround))]
    facts = [
        ("Unit", str(turnaround.unit or "Whole site")),
        ("Dates", f"{shown(turnaround.starts_on)} to {shown(turnaround.ends_on)}"),
        ("To test", count(len(rows), "valve")),
        ("Already tested", count(plan.tested[turnaround.pk], "valve")),
    ]
    content: list[blocks.Block] = [blocks.Facts(facts)]
    if left_out := plan.left_out_of(turnaround):
        tags = ", ".join(placement.need.tag for placement in left_out[:_MOST_TAGS_NAMED])
        if len(left_out) > _MOST_TAGS_NAMED:
            tags += " and more"
        warning = f"Not on this list, with no place before falling due: {count(len(left_out), 'valve')}. {tags}."
        content.append(blocks.Notice(warning, "bad"))
    content += [
        blocks.Paragraph("As found is the first pop, before any cleaning or adjustment.", "muted"),
        blocks.Table([blocks.Column(*column) for column in _PAPER.items()], rows, "No valve is planned here."),
        blocks.Signatures(["Workshop"]),
    ]
    footer = f"The plan as it stood on {shown(site.today())}. It follows the due dates, so check it before work starts."
    return blocks.Document(
        "Work list", f"{turnaround}, {site}", content, footer, landscape=True, paper_size=site.paper_size
    ).pdf()
