"""A blank workbook to fill in, with drop-down lists, a hint on each column and an example row."""

from datetime import date

from valves.exporting.record import SHEET_NAMES
from valves.importing.cells.periods import DAYS_IN
from valves.importing.cells.words import Vocabulary
from valves.importing.columns import COLUMNS, EXAMPLE_TAG, HISTORY, REGISTER, Column
from valves.judging import BASIS_FIELDS
from valves.pressure import PressureUnit
from valves.spreadsheets.tables import Sheet

_EXAMPLES: dict[str, dict[str, object]] = {
    REGISTER: {
        "tag": EXAMPLE_TAG,
        "unit": "Crude",
        "description": "A row with this tag is never loaded",
        "valve_type": "conventional",
        "severity": "moderate",
        "clean_service": False,
        "discharge": "flare",
        "set_pressure": 10.5,
        "pressure_unit": "barg",
        "protects": "V-101",
        "mawp": 10.5,
        "demand_cases": "fire|blocked_outlet@1.6",
        "consequence": 3,
        "installed": date(2018, 5, 14),
        "current_interval_months": 24,
    },
    HISTORY: {
        "tag": EXAMPLE_TAG,
        "date": date(2024, 3, 15),
        "event": "test",
        "method": "bench",
        "as_found_pressure": 10.7,
        "as_left_pressure": 10.5,
        "pressure_unit": "barg",
        "leaked": False,
        "notes": "A row with this tag is never loaded",
    },
}
_BY_EXPORT = (*BASIS_FIELDS, "next_due_after", "from_register", "awaits_sign_off")
#: As text, a tag such as 0042 or a size such as 1E2 is not turned into a number as it is typed.
_FORMATS = {"tag": "@", "text": "@", "cases": "@", "orifice": "@", "date": "yyyy-mm-dd"}


def allowed_values(column: Column) -> list[str]:
    if isinstance(column.holds, Vocabulary):
        return column.holds.names
    if column.holds == "period_unit":
        return list(DAYS_IN)
    return PressureUnit.values if column.holds == "unit" else []


def template_sheets() -> list[Sheet]:
    return [_sheet(kind) for kind in COLUMNS]


def _sheet(kind: str) -> Sheet:
    columns = [column for column in COLUMNS[kind].values() if column.exported and column.name not in _BY_EXPORT]
    return Sheet(
        SHEET_NAMES[kind],
        [column.name for column in columns],
        [[_EXAMPLES[kind].get(column.name) for column in columns]],
        choices={column.name: values for column in columns if (values := allowed_values(column))},
        formats={c.name: _FORMATS[c.holds] for c in columns if isinstance(c.holds, str) and c.holds in _FORMATS},
        widths={"tag": 22},
        hints={column.name: column.hint for column in columns},
    )
