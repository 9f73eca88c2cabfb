"""How much a seat may leak (API 527, on air at 90% of the set pressure)."""

import numpy as np

from analyses.methods.arrays import Flags, Floats
from analyses.methods.fleet.policy import SEAT_LEAK_PSIG, Policy

BAR_PER_PSI = 0.0689475729316836


def seat_leak_limit(set_barg: Floats, orifice_area_in2: Floats, soft_seat: Flags, policy: Policy) -> Floats:
    """Bubbles a minute. A soft seat allows none.

    Between two columns the lower pressure's figure holds. An unknown pressure or orifice (NaN) takes the figure for the
    lowest pressure, or for the larger orifice.
    """
    psig = np.round(np.nan_to_num(set_barg) / BAR_PER_PSI, 6)
    column = np.searchsorted([float(start) for start in SEAT_LEAK_PSIG[1:]], psig, side="right")

    def allowed(row: str) -> Floats:
        return np.array([policy.seat_leak_limits[row][start] for start in SEAT_LEAK_PSIG], dtype=float)[column]

    small = np.round(orifice_area_in2, 6) <= policy.small_orifice_in2
    return np.where(soft_seat, 0.0, np.where(small, allowed("small_orifice"), allowed("larger_orifice")))
