"""A log that gives one test two rows, as found and as left, with a column that says which is which."""

from valves.bulk import Row
from valves.importing.writing.history_rows import FURTHER_PRESSURES
from valves.importing.writing.rows import Line
from valves.pressure import convert
from valves.services.event_checks import EventDraft

_FAILURES = ("did_not_open", "plugged", "leaked")


def join_stages(batch: list[tuple[Line, EventDraft]]) -> tuple[list[tuple[Line, EventDraft]], list[Line]]:
    """The drafts, with each as-left row made part of its day's test; and the rows that were joined to another."""
    left = [pair for pair in batch if pair[1].values.pop("stage", None) == "as left" and not pair[0].problems]
    if not left:
        return batch, []
    left_lines = {line for line, _ in left}
    kept = [pair for pair in batch if pair[0] not in left_lines]
    tests = {_day_of(draft): draft for _, draft in kept}
    joined = []
    for line, draft in left:
        _make_as_left(line, draft.values)
        if test := tests.get(_day_of(draft)):
            _add_to(test.values, draft.values)
            joined.append(line)
        else:
            tests[_day_of(draft)] = draft
            kept.append((line, draft))
    return kept, joined


def _day_of(draft: EventDraft) -> tuple[int, object, str]:
    return draft.valve_id, draft.values.get("date"), draft.values["kind"] or "test"


def _make_as_left(line: Line, values: Row) -> None:
    for found, left in (("as_found_pressure", "as_left_pressure"), ("as_found_vacuum", "as_left_vacuum")):
        if values.get(found) is not None:
            values[left], values[found] = values[found], None
    if values.get("result") == "fail" or any(values.get(name) for name in _FAILURES):
        values["overhauled"] = False
        line.warnings.append(("stage", "It failed as left, so the test is loaded as failed and not repaired."))
    else:
        values["result"] = None


def _add_to(test: Row, left: Row) -> None:
    """The last as-left pop stands, and so does any failure. Otherwise the as-found row speaks first."""
    for name in FURTHER_PRESSURES:
        if left.get(name) is not None:
            test["pressure_unit"] = test["pressure_unit"] or left["pressure_unit"]
            test[name] = convert(left[name], left["pressure_unit"], test["pressure_unit"])
    if left.get("overhauled") is False:
        test.update({name: left[name] for name in ("result", *_FAILURES) if left.get(name)}, overhauled=False)
    test["notes"] = "\n".join(dict.fromkeys(filter(None, [test.get("notes"), left.get("notes")])))
    if "own_fields" in left:
        test["own_fields"] = left["own_fields"] | {
            key: text for key, text in test.get("own_fields", {}).items() if text
        }
    for name, value in left.items():
        if test.get(name) in (None, "") and name != "result":
            test[name] = value
