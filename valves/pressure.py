"""Pressure units. A pressure is stored as entered and converted only to compare or show it."""

from django.db import models

ATMOSPHERE_BAR = 1.01325
BAR_PER_PSI = 0.06894757293168361
#: Two records may round one setting this differently, above all in different units.
SAME_SETTING = 0.005


class PressureUnit(models.TextChoices):
    BARG = "barg", "barg"
    PSIG = "psig", "psig"
    KPAG = "kPag", "kPag"
    MPAG = "MPag", "MPag"
    MBARG = "mbarg", "mbarg"
    KGCM2G = "kg/cm2g", "kg/cm²g"
    PAG = "Pag", "Pag"
    ATMG = "atmg", "atm (gauge)"
    INH2OG = "inH2Og", "inH₂O"
    MMH2OG = "mmH2Og", "mmH₂O"
    OZIN2G = "oz/in2g", "oz/in²"
    BARA = "bara", "bara"
    PSIA = "psia", "psia"
    KPAA = "kPaa", "kPaa"
    MPAA = "MPaa", "MPaa"
    KGCM2A = "kg/cm2a", "kg/cm²a"


#: A water column is the conventional one: 1,000 kg/m³ under standard gravity.
_BAR_PER = {
    "bar": 1.0,
    "psi": BAR_PER_PSI,
    "kPa": 0.01,
    "MPa": 10.0,
    "mbar": 0.001,
    "kg/cm2": 0.980665,
    "Pa": 1e-5,
    "atm": ATMOSPHERE_BAR,
    "inH2O": 25.4 * 9.80665e-5,
    "mmH2O": 9.80665e-5,
    "oz/in2": BAR_PER_PSI / 16,
}
_SCALE_AND_ZERO = {
    unit: (_BAR_PER[unit[:-1]], ATMOSPHERE_BAR if unit.endswith("a") else 0.0) for unit in PressureUnit.values
}


def is_absolute(unit: str) -> bool:
    return bool(_SCALE_AND_ZERO[unit][1])


def to_barg(value: float, unit: str) -> float:
    scale, zero = _SCALE_AND_ZERO[unit]
    return value * scale - zero


def from_barg(barg: float, unit: str) -> float:
    scale, zero = _SCALE_AND_ZERO[unit]
    return (barg + zero) / scale


def convert(value: float, unit: str, to_unit: str) -> float:
    return value if unit == to_unit else from_barg(to_barg(value, unit), to_unit)


def pressure_text(value: float | None, unit: str) -> str:
    """A pressure with its unit, such as `10.5 barg`; empty if there is none."""
    return "" if value is None else f"{value:.6g} {PressureUnit(unit).label}"
