"""What the fit that allows for repeat offenders found, in the plant's words."""

from analyses.methods.life.frailty import FrailtyFit
from analyses.methods.life.observations import Observations
from analyses.methods.life.study import FEW_FAILURES, what_the_shape_shows
from analyses.methods.text import count


def summary(frailty: FrailtyFit, data: Observations, confidence: float) -> str:
    counted = f"{count(data.failures, 'failure')} in {count(data.items, 'observation')}"
    opening = f"With {counted}, some valves fail more often than chance explains. With that allowed for,"
    lower, upper = frailty.shape_lower, frailty.shape_upper
    if lower is None or upper is None:
        return f"{opening} the tests cannot show how the chance of failure changes with age."
    finding = what_the_shape_shows(lower, upper, early_cause="after faulty overhauls")
    bounds = f"{confidence * 100:g}% bounds {lower:.2f} to {upper:.2f}"
    caution = ", but so few failures give only a rough guide" if data.failures < FEW_FAILURES else ""
    return f"{opening} {finding} (Weibull shape {frailty.shape:.2f}, {bounds}){caution}."


def note_on_plain_fits(plain_shape: float | None) -> str:
    note = "The four fitted distributions take all the valves to be alike."
    if plain_shape:
        note += (
            f" Do not rely on their Weibull shape of {plain_shape:.2f}: a valve that fails is tested again sooner, so"
            " the failures of a few bad valves crowd into short runs and hide the wear of the rest."
        )
    return note
