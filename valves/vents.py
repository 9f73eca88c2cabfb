"""Tank vents, which have a pressure setting, a vacuum setting or both. A vacuum is kept as its magnitude."""

from collections.abc import Callable, Iterator

from valves.bulk import Row
from valves.pressure import ATMOSPHERE_BAR, PressureUnit, is_absolute, pressure_text, to_barg

#: The field for the vacuum side of each pressure that has one.
VACUUM_OF = {
    "set_pressure": "vacuum_setting",
    "as_found_pressure": "as_found_vacuum",
    "as_left_pressure": "as_left_vacuum",
    "target_pressure": "target_vacuum",
}
VACUUMS = frozenset(VACUUM_OF.values())
#: The units that vents are set in.
SMALL_UNITS = frozenset({
    PressureUnit.MBARG, PressureUnit.PAG, PressureUnit.KPAG, PressureUnit.INH2OG, PressureUnit.MMH2OG,
    PressureUnit.OZIN2G,
})  # fmt: skip
_POPS = ("as_found_pressure", "as_left_pressure")


def vacuum_problems(name: str, magnitude: float, unit: str, may_be_zero: bool) -> Iterator[tuple[str, str]]:
    if is_absolute(unit):
        yield name, f"Give a vacuum as how far it is below the atmosphere, in a gauge unit and not in {unit}."
    elif to_barg(magnitude, unit) > ATMOSPHERE_BAR:
        yield name, f"A negative pressure of {pressure_text(magnitude, unit)} is beyond a full vacuum."
    elif to_barg(magnitude, unit) < 1e-6 and not may_be_zero:
        yield name, f"{pressure_text(magnitude, unit)} is not below atmospheric pressure."


def on_their_sides(values: Row, valve: Row) -> Row:
    """An event's values, with a pop taken as a vacuum if it is negative, or if the vent has no other setting."""
    if valve["vacuum_setting"] is None:
        return values
    values = dict(values)
    only_vacuum = valve["set_pressure"] is None and values.get("target_pressure") is None
    for name in _POPS:
        pop = values.get(name)
        if isinstance(pop, int | float) and values.get(VACUUM_OF[name]) is None and (pop < 0 or only_vacuum):
            values[name], values[VACUUM_OF[name]] = None, pop
    return values


def sides_text(
    pressure: tuple[float | None, str],
    vacuum: tuple[float | None, str],
    text: Callable[[float | None, str], str] = pressure_text,
) -> str:
    """Each is a value and its unit. Gives `20 mbarg`, `−5 mbarg`, or both with a slash between.

    `text` may put a lone pressure in another unit. A vent keeps its own, as no absolute unit can hold a magnitude.
    """
    if vacuum[0] is None:
        return text(*pressure)
    if pressure[0] is None:
        return f"−{pressure_text(*vacuum)}"
    return f"{pressure_text(*pressure)} / −{pressure_text(*vacuum)}"


def ratios_text(*ratios: float | None) -> str:
    """Of as found to target, on each side that was measured."""
    return " / ".join(f"{ratio:.3f}" for ratio in ratios if ratio is not None)
