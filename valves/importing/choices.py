"""What a user may tell the importer about a file. Nothing is needed where the file leaves no doubt."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError

from valves.importing.cells.pressures import parse_unit
from valves.importing.cells.text import CellError
from valves.importing.columns import COLUMNS, column_named

SKIP = "skip"
BOTH = "both"
SHEET_KINDS = {"register": "Register", "history": "History", BOTH: "Register and history", SKIP: "Leave out"}


@dataclass
class SheetChoices:
    """Choices for one sheet. All but ``kind`` are keyed by header."""

    kind: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # the column, or "" to leave the header unused
    units: dict[str, str] = field(default_factory=dict)  # for pressures that state none
    spellings: dict[str, str] = field(default_factory=dict)  # a date order or a decimal mark
    values: dict[str, dict[str, str]] = field(default_factory=dict)  # what each unknown word stands for


@dataclass
class Choices:
    """Choices for a whole import. They overrule those in ``sheets``, which is keyed by a sheet's label."""

    skip_invalid: bool = False
    pressure_unit: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    kind: str = ""
    only_sheets: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)  # by column
    sheets: dict[str, SheetChoices] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Choices":
        sheets = {label: SheetChoices(**sheet) for label, sheet in stored.get("sheets", {}).items()}
        return replace(cls(**stored), sheets=sheets)

    def checked(self) -> "Choices":
        """These choices with each unit in its stored spelling. Raises ValidationError for one that means nothing."""
        self.pressure_unit = _unit(self.pressure_unit)
        names = [*self.columns.values(), *self.values]
        for sheet in self.sheets.values():
            sheet.units = {title: _unit(unit) for title, unit in sheet.units.items()}
            names += sheet.columns.values()
        for name in filter(None, names):
            if not any(column_named(kind, name) for kind in COLUMNS):
                known = dict.fromkeys(known for columns in COLUMNS.values() for known in columns)
                raise ValidationError(f"There is no column “{name}”. The columns are: {', '.join(known)}.")
        return self


def _unit(text: str) -> str:
    try:
        return parse_unit(text) or ""
    except CellError as error:
        raise ValidationError(f"“{text}”: {error}") from None
