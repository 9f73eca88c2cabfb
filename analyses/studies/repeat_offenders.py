"""What the fit that allows for repeat offenders found, as figures and in the plant's words."""

from analyses.methods.life.fitting import NotEnoughData
from analyses.methods.life.frailty import FrailtyFit, fit_frailty
from analyses.methods.life.history import Findings
from analyses.methods.life.study import FEW_FAILURES, what_the_shape_shows
from analyses.methods.text import count
from analyses.methods.workbench.life_results import LifeFitResult
from analyses.studies.results import RepeatOffenders


def fit_of(findings: Findings, confidence: float) -> FrailtyFit | None:
    try:
        return fit_frailty(findings.lives(), confidence)
    except NotEnoughData:
        return None


def figures(frailty: FrailtyFit) -> RepeatOffenders:
    return {
        "shape": frailty.shape,
        "shape_lower": frailty.shape_lower,
        "shape_upper": frailty.shape_upper,
        "scale": frailty.scale,
        "k": frailty.k,
        "p_value": frailty.p_value,
        "preferred": frailty.valves_differ,
    }


def summary(frailty: FrailtyFit, plain: LifeFitResult) -> str:
    counted = f"{count(plain['failures'], 'failure')} in {count(plain['items'], 'observation')}"
    opening = f"With {counted}, some valves fail more often than chance explains. With that allowed for,"
    lower, upper = frailty.shape_lower, frailty.shape_upper
    if lower is None or upper is None:
        return f"{opening} the tests cannot show how the chance of failure changes with age."
    finding = what_the_shape_shows(lower, upper, early_cause="after faulty overhauls")
    bounds = f"{plain['confidence'] * 100:g}% bounds {lower:.2f} to {upper:.2f}"
    caution = ", but so few failures give only a rough guide" if plain["failures"] < FEW_FAILURES else ""
    return f"{opening} {finding} (Weibull shape {frailty.shape:.2f}, {bounds}){caution}."


def note_on_plain_fits(plain: LifeFitResult) -> str:
    note = "The four fitted distributions take all the valves to be alike."
    if plain["weibull"] and (shape := plain["weibull"]["shape"]):
        note += (
            f" Do not rely on their Weibull shape of {shape:.2f}: a valve that fails is tested again sooner, so the"
            " failures of a few bad valves crowd into short runs and hide the wear of the rest."
        )
    return note
