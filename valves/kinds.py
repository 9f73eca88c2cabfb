"""What the record needs to know of each kind of device. Its calculation has a folder in `analyses/methods/fleet/`."""

from dataclasses import dataclass

from valves.choices import EventKind, Method, ValveKind
from valves.models.register_fields import Section


@dataclass(frozen=True, kw_only=True)
class Device:
    """How one kind of device is tested, and what its form shows."""

    #: Every kind of test that it can have.
    tests: tuple[EventKind, ...]
    #: The test that restarts its clock. It is what a turnaround does, and what a register's last test is taken for.
    proof_test: EventKind
    proof_method: str = ""
    #: The test that the form offers first.
    commonest_test: EventKind
    #: What to tell someone who logs another kind's test.
    refusal: str
    #: Whether it opens by itself in service.
    lifts: bool = False
    #: The part of the form that only this kind shows.
    own_section: Section | None = None


KINDS: dict[str, Device] = {
    ValveKind.RELIEF: Device(
        tests=(EventKind.TEST,),
        proof_test=EventKind.TEST,
        proof_method=Method.BENCH.value,
        commonest_test=EventKind.TEST,
        refusal="Only a shutdown valve has stroke tests.",
        lifts=True,
    ),
    ValveKind.SHUTDOWN: Device(
        tests=(EventKind.PARTIAL_STROKE, EventKind.FULL_STROKE),
        proof_test=EventKind.FULL_STROKE,
        commonest_test=EventKind.PARTIAL_STROKE,
        refusal="A shutdown valve has partial_stroke and full_stroke tests, not pop tests.",
        own_section=Section.SHUTDOWN,
    ),
}
TEST_KINDS = frozenset(test.value for kind in KINDS.values() for test in kind.tests)
PROOF_TEST_KINDS = frozenset(kind.proof_test.value for kind in KINDS.values())


def is_for_another_kind(section: str, valve_kind: str | None) -> bool:
    """Whether this part of the form has no meaning for a valve of this kind."""
    owners = [name for name, kind in KINDS.items() if kind.own_section == section]
    return bool(owners) and valve_kind not in owners
