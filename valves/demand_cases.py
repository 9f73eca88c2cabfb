"""Demand cases, stored as a list of objects and written as `fire|blocked_outlet@1.6:0.05`.

The number after `@` is the pressure reached over MAWP; the number after `:` overrides the events a year.
"""

import re
from typing import Any

from django.core.exceptions import ValidationError

from valves.choices import DemandCase

_TEXT = re.compile(r"(?P<case>[^@:]+)(?:@(?P<overpressure_ratio>[^@:]+))?(?::(?P<events_per_year>[^@:]+))?")
_NUMBERS = {"overpressure_ratio": ("pressure over MAWP", 0.1, 100.0), "events_per_year": ("events a year", 1e-9, 1e3)}


def clean_cases(cases: Any) -> list[dict[str, Any]]:
    """The cases in their stored form. Raises ValidationError, naming the case, if one is not valid."""
    if not isinstance(cases, list) or not all(isinstance(case, dict) for case in cases):
        raise ValidationError("Demand cases must be a list of objects, each with a 'case'.")
    cleaned: dict[str, dict[str, Any]] = {}
    for case in cases:
        name = case.get("case")
        if name not in DemandCase.values:
            raise ValidationError(f"{name!r} is not a demand case. Use one of: {', '.join(DemandCase.values)}.")
        if name in cleaned:
            raise ValidationError(f"The demand case {name} is given twice.")
        if unknown := set(case) - {"case", *_NUMBERS}:
            raise ValidationError(f"The demand case {name} has an unknown key: {', '.join(sorted(unknown))}.")
        cleaned[name] = {"case": str(name)}
        for key, (label, low, high) in _NUMBERS.items():
            if (number := case.get(key)) is None:
                continue
            if type(number) not in (int, float) or not low <= number <= high:
                raise ValidationError(f"For {name}, {label} must be a number from {low:g} to {high:g}.")
            cleaned[name][key] = float(number)
    return list(cleaned.values())


def parse_cases(text: str) -> list[dict[str, Any]]:
    cases = []
    for part in filter(None, map(str.strip, text.split("|"))):
        match = _TEXT.fullmatch(part)
        try:
            if match is None:
                raise ValueError(part)
            numbers = {key: float(match[key].replace(",", ".")) for key in _NUMBERS if match[key]}
        except ValueError:
            raise ValidationError(f"{part!r} is not a demand case such as fire or blocked_outlet@1.6.") from None
        cases.append({"case": re.sub(r"[\s-]+", "_", match["case"].strip().lower()), **numbers})
    return clean_cases(cases)


def format_cases(cases: list[dict[str, Any]]) -> str:
    return "|".join(
        case["case"]
        + "".join(f"{mark}{case[key]:.15g}" for mark, key in zip("@:", _NUMBERS, strict=True) if key in case)
        for case in cases
    )
