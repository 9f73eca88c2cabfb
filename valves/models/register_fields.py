"""Marks a field of `Valve` as one that users fill in. The form, the import and the export then take it from there."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeVar

from django.db import models

if TYPE_CHECKING:
    AnyField = models.Field[Any, Any]
ModelField = TypeVar("ModelField", bound="AnyField")


class Section(StrEnum):
    """The parts of the valve's form, in order."""

    IDENTITY = "Identity"
    PRESSURE = "Pressure"
    CONSEQUENCE = "Consequence"
    SERVICE = "Service"
    TESTING = "Testing"
    VENT = "Vacuum setting and tolerance"
    SIZING = "Orifice and parallel valves"
    LEAK_COST = "Cost of a leak"
    MAINTENANCE_SYSTEM = "SAP or Maximo"
    SHUTDOWN = "Shutdown valve"


#: Many sites have no use for these, so a page shows one only where it is filled in.
OPTIONAL_SECTIONS = frozenset({Section.VENT, Section.SIZING, Section.LEAK_COST, Section.MAINTENANCE_SYSTEM})


@dataclass(frozen=True)
class RegisterField:
    field: "AnyField"
    section: Section
    hint: str
    holds: str
    unit_field: str


#: In the order that they are declared, which is their order within each section of the form.
_DECLARED: list[RegisterField] = []


def in_register(
    section: Section, field: ModelField, hint: str = "", *, holds: str = "", unit_field: str = ""
) -> ModelField:
    """`hint` is shown in the import template, where the field's `help_text` is lacking or will not do.

    `holds` names the importer's parser, for a number that is not a plain one: `months`, `days`, `fraction`, `money`,
    `inches` or `celsius`. A pressure names the `unit_field` that keeps its unit.
    """
    _DECLARED.append(RegisterField(field, section, hint or str(field.help_text), holds, unit_field))
    return field


def declared_fields() -> dict[str, RegisterField]:
    """By name. A field has no name until its model's class is made."""
    return {each.field.name: each for each in _DECLARED}
