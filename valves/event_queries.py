"""Which stored events include an overhaul, and which restart the clock.

The calculation decides the same of a snapshot, in `analyses/methods/fleet/relief/findings.py`. It cannot ask the
database, nor the record import it, so a test holds the two equal over every combination of findings.
"""

from django.db.models import Q, QuerySet

from valves.choices import BENCH_METHODS, EventKind, Outcome
from valves.kinds import PROOF_TEST_KINDS
from valves.models import Event

_NOT_MEASURED = (
    Q(target_pressure=None, target_vacuum=None)
    | Q(target_pressure__isnull=False, as_found_pressure=None)
    | Q(target_vacuum__isnull=False, as_found_vacuum=None)
)
#: A leak with no stated result, and no pressure to judge for one of its settings, does not show that the valve opens.
_ONLY_LEAKED = Q(outcome=Outcome.LEAKED, result="") & _NOT_MEASURED
TRIED_TO_OPEN = ~Q(outcome=Outcome.NOT_TESTED) & ~_ONLY_LEAKED

#: A test that says so or, unless it says otherwise, one that tried the valve on the bench.
INCLUDES_OVERHAUL = Q(overhauled=True) | (Q(overhauled=None, method__in=BENCH_METHODS) & TRIED_TO_OPEN)
#: Until a test is signed off, it mends nothing and restarts no clock.
OVERHAULED = INCLUDES_OVERHAUL & Q(awaits_sign_off=False)
#: An event of any other kind never restarts the clock.
CLOCK_KINDS = PROOF_TEST_KINDS | {EventKind.OVERHAUL.value, EventKind.DESIGN_CHANGE.value}
RESTARTS_CLOCK = Q(kind__in=CLOCK_KINDS, awaits_sign_off=False) & (TRIED_TO_OPEN | INCLUDES_OVERHAUL)


def tests_and_overhauls() -> QuerySet[Event]:
    """The events that an interval may count from."""
    return Event.objects.filter(RESTARTS_CLOCK, voided=False)


def includes_overhaul(test: Event) -> bool:
    return Event.objects.filter(INCLUDES_OVERHAUL, pk=test.pk).exists()
