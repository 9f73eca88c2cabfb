"""A valve's orifice and inlet: as they were entered, or else as a size such as `1.5F2` gives them."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from django.core.exceptions import ValidationError

#: API 526's effective areas, in square inches.
AREAS_IN2 = {
    "D": 0.110, "E": 0.196, "F": 0.307, "G": 0.503, "H": 0.785, "J": 1.287, "K": 1.838,
    "L": 2.853, "M": 3.60, "N": 4.34, "P": 6.38, "Q": 11.05, "R": 16.0, "T": 26.0,
}  # fmt: skip
_IN2_PER = {"in2": 1.0, "mm2": 1 / 645.16, "cm2": 1 / 6.4516}
#: A bare number above this is far more likely to be in mm².
_LARGEST_BARE_IN2 = 30
_LARGEST_INLET_INCHES = 24
_GLYPHS = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "²": "2", ",": ".", "”": '"', "″": '"', "^": ""})
_INCHES = r"(?:(?:[0-9]{1,2}[ .-]+)?[1-7]/[248]|[0-9]{0,2}\.[0-9]{1,3}|[0-9]{1,2})"
_MARK = r"""\s*(?:"|''|inch|in)?\s*"""
_BETWEEN = rf"\s*[x×*-]?\s*([{''.join(AREAS_IN2)}])\s*[x×*-]?\s*|[x×*]\s*"
_SIZE = re.compile(rf"({_INCHES}){_MARK}(?:{_BETWEEN}){_INCHES}{_MARK}", re.IGNORECASE)
_AREA = re.compile(r"([0-9]*\.?[0-9]+)\s*(?:(?:sq\.?\s*)(in|mm|cm)|(in|mm|cm)2)?\.?", re.IGNORECASE)


class Size(NamedTuple):
    """Named as the valve's fields are."""

    inlet_size_inches: float | None = None
    orifice: str = ""


def inches(text: str) -> float | None:
    """Reads `1.5`, `1-1/2"` or `1½ in`."""
    match = re.fullmatch(rf"({_INCHES}){_MARK}", text.translate(_GLYPHS).strip(), re.IGNORECASE)
    if not match:
        return None
    if "/" in match[1]:
        return float(sum(map(Fraction, re.split(r"[ .-]+", match[1]))))
    return float(match[1])


@lru_cache(maxsize=4096)
def read_size(size: str) -> Size:
    """What `1.5F2`, `3" x 4"` or `H` says. Any other size, such as one in millimetres, says nothing."""
    if size.upper() in AREAS_IN2:
        return Size(orifice=size.upper())
    match = _SIZE.fullmatch(size.translate(_GLYPHS).strip())
    inlet = inches(match[1]) if match else None
    if not match or not inlet or not 0.1 <= inlet <= _LARGEST_INLET_INCHES:
        return Size()
    return Size(inlet, (match[2] or "").upper())


@lru_cache(maxsize=4096)
def clean_orifice(given: str) -> str:
    """As it is stored: a letter, or an area with its unit, such as `0.307 in2`."""
    text = given.translate(_GLYPHS).strip()
    if not text or (letter := text.strip("\"'").upper()) in AREAS_IN2:
        return text and letter
    match = _AREA.fullmatch(text)
    if not match or not float(match[1]):
        raise ValidationError(f"Give an API 526 letter ({', '.join(AREAS_IN2)}), or an area such as 0.307 in2.")
    if re.match(r"[1-9][0-9]*,[0-9]{3}(?![0-9])", given):
        raise ValidationError("The comma may mark decimals or thousands. Write the area without it.")
    unit = match[2] or match[3]
    if not unit and float(match[1]) > _LARGEST_BARE_IN2:
        raise ValidationError(f"Give the unit of this area, as in {match[1]} mm2.")
    return f"{match[1]} {(unit or 'in').lower()}2"


def area_in2(orifice: str, size: str) -> float | None:
    """From a valve's stored `orifice` and `size`."""
    orifice = orifice or read_size(size).orifice
    if not orifice or orifice in AREAS_IN2:
        return AREAS_IN2.get(orifice)
    number, unit = orifice.split()
    return round(float(number) * _IN2_PER[unit], 6)


def inlet_inches(inlet_size_inches: float | None, size: str) -> float | None:
    return inlet_size_inches or read_size(size).inlet_size_inches
