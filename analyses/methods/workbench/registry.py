from analyses.methods.workbench import (
    api581_update,
    leak_cost,
    life_fit,
    markov,
    partial_stroke,
    personnel_risk,
    risk_matrix,
)
from analyses.methods.workbench.method import AnyMethod

_IN_ORDER: tuple[AnyMethod, ...] = (
    markov.METHOD,
    api581_update.METHOD,
    leak_cost.METHOD,
    personnel_risk.METHOD,
    partial_stroke.METHOD,
    life_fit.METHOD,
    risk_matrix.METHOD,
)
METHODS = {method.name: method for method in _IN_ORDER}
