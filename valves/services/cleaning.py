"""Checks values against their model fields, once for each distinct value."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.utils.text import capfirst

from valves.bulk import Row, defaults_of, fields_of
from valves.demand_cases import clean_cases, format_cases
from valves.errors import Problem
from valves.orifices import clean_orifice
from valves.pressure import to_barg
from valves.vents import VACUUMS, vacuum_problems

EARLIEST_DATE = datetime.date(1900, 1, 1)
PROVENANCE = ("source_import", "source_row")
Complaint = tuple[str, str]
#: Text that is stored in one spelling, and the function that gives it.
_SPELLERS = {"orifice": clean_orifice}


@dataclass(slots=True)
class Checked:
    """One draft after checking: the stored row if there is one, and the row as it would be written."""

    old: Row | None
    new: Row
    problems: list[Problem] = field(default_factory=list)

    def edited_fields(self) -> list[str]:
        """Those in which the row differs from the stored one. A new row has none."""
        new = self.new
        return [name for name, value in (self.old or {}).items() if value != new[name]]


def problems_of(drafts: Iterable[Checked]) -> list[Problem]:
    return list(chain.from_iterable(draft.problems for draft in drafts))


@cache
def writable_fields(model: type[models.Model]) -> frozenset[str]:
    editable = (name for name, field in fields_of(model).items() if field.editable and not field.is_relation)
    return frozenset({*editable, *(name for name in PROVENANCE if name in fields_of(model))} - {"id"})


@cache
def _free_text_lengths(model: type[models.Model]) -> dict[str, int]:
    """The text fields whose only rule is their length."""
    lengths = {}
    for name, stored in fields_of(model).items():
        only_length = all(isinstance(validator, MaxLengthValidator) for validator in stored.validators)
        is_free = only_length and not stored.choices and not stored.has_default() and name not in _SPELLERS
        if stored.max_length and is_free:
            lengths[name] = stored.max_length
    return lengths


def label_of(model: type[models.Model], name: str) -> str:
    return str(capfirst(fields_of(model)[name].verbose_name))


@lru_cache(maxsize=65536, typed=True)
def clean_value(model: type[models.Model], name: str, value: Any) -> Any:
    field = fields_of(model)[name]
    if isinstance(value, str):
        value = str(value).strip().replace("\r\n", "\n")
        if "\0" in value or value != value.encode(errors="replace").decode():
            raise ValidationError("This holds a character that cannot be stored.")
        if field.max_length and len(value) > field.max_length and not field.choices:
            raise ValidationError(f"This has {len(value)} characters; the most is {field.max_length}.")
    if value is None or value == "":
        return defaults_of(model)[name]
    if isinstance(value, float) and not math.isfinite(value):
        raise ValidationError("This must be a finite number.")
    if isinstance(field, models.IntegerField) and isinstance(value, float) and not value.is_integer():
        raise ValidationError("This must be a whole number.")
    value = field.to_python(value)
    if name in _SPELLERS:
        value = _SPELLERS[name](value)
    if field.choices and value not in dict(field.flatchoices):
        raise ValidationError(f"{value!r} is not one of: {', '.join(str(key) for key, _ in field.flatchoices)}.")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValidationError("This must be a finite number.")
    if name in VACUUMS:
        value = abs(value)
    if isinstance(value, int | float) and value < 0 and "pressure" in name:
        raise ValidationError("A pressure cannot be negative.")
    if isinstance(value, datetime.date) and value < EARLIEST_DATE:
        raise ValidationError(f"{value} is before {EARLIEST_DATE.year}.")
    field.run_validators(value)
    return int(value) if isinstance(value, models.IntegerChoices) else value


def apply_values(model: type[models.Model], row: Row, values: Row) -> list[Complaint]:
    """Put the values that are valid into `row`, and say what is wrong with the others."""
    complaints = []
    writable, defaults, longest = writable_fields(model), defaults_of(model), _free_text_lengths(model)
    for name, value in values.items():
        try:
            if name not in writable:
                raise ValidationError("There is no such field.")
            if name == "demand_cases":
                cases = clean_cases(value or [])
                row[name] = row[name] if row[name] and format_cases(row[name]) == format_cases(cases) else cases
            elif value is None:
                row[name] = defaults[name]
            elif type(value) is str and len(value) <= longest.get(name, -1) and value.isprintable():
                row[name] = value.strip()  # free text seldom repeats, so it would only crowd the cache
            elif not _same_number(value, row[name]):
                row[name] = clean_value(model, name, value)
        except ValidationError as error:
            complaints.append((name, " ".join(error.messages)))
    return complaints


def _same_number(given: object, stored: object) -> bool:
    """A spreadsheet keeps fewer digits than a float has, and losing the last of them is no change."""
    return isinstance(given, float) and isinstance(stored, float) and math.isclose(given, stored, rel_tol=1e-14)


def check_pressure(
    row: Row, name: str, unit_name: str, default_unit: str, *, zero: bool = False
) -> Iterator[Complaint]:
    """A pressure needs a unit, its own or the default, and must be above the atmosphere's unless it is a vacuum."""
    if row[name] is None:
        return
    row[unit_name] = row[unit_name] or default_unit
    if not row[unit_name]:
        yield name, "This pressure has no unit, and none is guessed."
    elif name in VACUUMS:
        yield from vacuum_problems(name, row[name], row[unit_name], zero)
    elif (barg := to_barg(row[name], row[unit_name])) < 0 or (barg < 1e-6 and not zero):
        yield name, f"{row[name]:g} {row[unit_name]} is not above atmospheric pressure."
