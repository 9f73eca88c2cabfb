"""A shutdown valve's proof interval in one sentence, and its working."""

from itertools import pairwise

from analyses.methods.fleet.explanation import BARG, DateText, Explanation, GaugeUnit, Limit, Step
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import ShutdownSnapshot
from analyses.methods.fleet.shutdown import notes
from analyses.methods.fleet.shutdown.law import Law
from analyses.methods.fleet.shutdown.results import ProofInterval, proof_interval
from analyses.methods.fleet.shutdown.strokes import StrokeRecord
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import NO_DAY, date_of
from analyses.methods.partial_stroke import meets, sil
from analyses.methods.text import count, number


def explain_shutdown(
    snapshot: ShutdownSnapshot,
    policy: Policy,
    date_text: DateText,
    version: int = METHOD_VERSION,
    unit: GaugeUnit = BARG,
) -> Explanation:
    """No pressure comes into it, so `unit` is not used."""
    record = StrokeRecord(snapshot)
    if notes.missing_from(record):
        return Explanation("No proof interval can be recommended until its record is complete.")
    law = Law(record, policy)
    interval = proof_interval(record, policy.candidates.tolist(), law)
    cause = "its target PFD" if interval.limited_by == "pfd" else "its statutory maximum"
    assumed, proviso = notes.assumed_for_interval(record, interval.ends), ""
    if "strokes_continue" in assumed:
        supported_until = date_text(date_of(record.supported_until))
        proviso = f", if partial strokes go on; those logged so far support {supported_until}"
    elif "no_strokes" in assumed:
        proviso = "; logged partial strokes could allow longer"
    steps = [_rates_step(record), _interval_step(record, interval, policy), _due_step(record, interval, date_text)]
    headline = f"{count(interval.months, 'month')}, limited by {cause}{proviso}."
    return Explanation(headline, _limits(snapshot, interval, law, date_text), [], steps)


def _limits(snapshot: ShutdownSnapshot, interval: ProofInterval, law: Law, date_text: DateText) -> list[Limit]:
    def limit(code: str, months: int | None, why: str) -> Limit:
        return Limit(notes.LIMIT_NAMES[code], months, why, governs=code == interval.limited_by)

    target = number(snapshot["target_pfd"])
    why_pfd = f"The longest interval that meets its target PFD of {target}."
    if interval.pfd_unmet:
        why_pfd = f"No interval meets its target PFD of {target}, so the shortest is used."
    return [
        limit("valve_maximum", law.months, law.why(date_text)),
        limit("pfd", interval.pfd_months, why_pfd),
    ]


def _rates_step(record: StrokeRecord) -> Step:
    element = record.element
    figures = {
        "Valve": record.snapshot["valve_failures_per_year"],
        "Solenoid": record.solenoid_rate,
        "Together, λ": element.failure_rate_per_year,
        f"Revealed by a partial stroke, C·λ with C = {number(element.coverage)}": element.revealed_rate,
        "Left for the proof test, (1 − C)·λ": element.hidden_rate,
    }
    return Step(
        "Dangerous failures",
        ["The valve's and the solenoid's rates add. A 2oo4D solenoid adds none. The proof test is taken as perfect."],
        ["Part", "Failures a year"],
        [[part, number(rate, 4)] for part, rate in figures.items()],
    )


def _interval_step(record: StrokeRecord, interval: ProofInterval, policy: Policy) -> Step:
    credit = "No logged stroke earns credit, so T_stroke is the proof interval itself."
    if days := record.credited_days:
        credit = (
            f"T_stroke is {count(days, 'day')} ({number(record.credited_interval_years, 4)} years): the longer of the "
            "planned interval and Σ gap² / Σ gap over the strokes logged in this run, or else the run before."
        )
    target, rows = record.snapshot["target_pfd"], []
    for months in policy.candidates.tolist():
        if months <= interval.pfd_months + 2 * policy.step_months:
            pfd = record.pfd_avg(months)
            rows.append([str(months), number(pfd, 4), str(sil(pfd) or "None"), "Yes" if meets(pfd, target) else "No"])
    return Step(
        "Proof interval",
        ["PFDavg = C·λ·T_stroke/2 + (1 − C)·λ·T_proof/2, with times in years (Beckman).", credit],
        ["Months", "PFDavg", "SIL", f"Meets {number(target)}"],
        rows,
        [f"The recommended interval is {count(interval.months, 'month')}."],
    )


def _due_step(record: StrokeRecord, interval: ProofInterval, date_text: DateText) -> Step:
    times = [0.0, *(at for at in record.stroke_years if at <= record.years_supported)]
    squared_gaps = sum((later - earlier) ** 2 for earlier, later in pairwise(times))
    figures = {
        "Clock start": date_text(date_of(record.clock_start)),
        "Partial strokes since then, logged in time": str(len(times) - 1),
        "s, the last of them (years from the clock start)": number(times[-1], 4),
        "Q, the sum of their squared gaps (years²)": number(squared_gaps, 4),
        "T (years)": number(record.years_supported, 4),
    }
    ending = "The earlier of that day and the end of the interval is"
    if record.repair_due < NO_DAY:
        ending = "It failed a stroke test and has not been repaired, so it is due on"
    elif record.not_protecting_since < NO_DAY:
        ending = "It was found not to be protecting anything, so it is due on"
    elif interval.due < min(interval.ends, record.supported_until):
        ending = "Its statutory rule allows no later day than"
    return Step(
        "What the logged strokes support",
        [
            "If no more strokes are logged, the average PFD reaches the target at the T that solves "
            "C·λ·(Q + (T − s)²) + (1 − C)·λ·T² = 2 × target × T.",
            "No approval or deferral runs past that day. Each stroke logged in time moves it later.",
        ],
        ["Figure", "Value"],
        [list(row) for row in figures.items()],
        [
            f"The log supports running to {date_text(date_of(record.supported_until))}.",
            f"{ending} {date_text(date_of(interval.due))}.",
        ],
    )
