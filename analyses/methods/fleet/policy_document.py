"""A policy as a JSON document, and as a flat list of figures for forms, reports and comparisons."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from analyses.methods.checking import Between, Expected, Mistakes, OneOf, Whole, validated
from analyses.methods.fleet.policy import RATINGS, Policy, SiteRate
from analyses.methods.fleet.policy_entries import ENTRY_TYPES, Entry

ORIGINS = {
    "paper": "Published paper",
    "581": "API RP 581, not checked against a licensed copy",
    "527": "API 527, not checked against a licensed copy",
    "ours": "Valvebook default",
    "site": "Set by the site",
}
#: The fields of a policy that are lists, and the type of their members.
_LISTS: dict[str, type[SiteRate | Entry]] = {"site_rates": SiteRate, **ENTRY_TYPES}
AnyEntry = TypeVar("AnyEntry", bound=Entry)


class PolicyError(ValueError):
    def __init__(self, problems: dict[str, str]) -> None:
        self.problems = problems
        super().__init__("; ".join(f"{path}: {message}" for path, message in problems.items()))


@dataclass(frozen=True)
class Figure:
    """One value of a policy. `keys` is empty for a lone figure, and its row and column for a cell of a table."""

    path: str
    section: str
    label: str
    keys: tuple[str, ...]
    value: Any
    default: Any
    rules: Mapping[str, Any]

    @property
    def origin(self) -> str:
        return self.rules["origin"] if self.value == self.default else "site"

    @property
    def full_label(self) -> str:
        return ": ".join([self.label, ", ".join(self.keys).replace("_", " ")]) if self.keys else self.label

    @property
    def value_type(self) -> Any:
        if "choices" in self.rules:
            return Annotated[str, OneOf(tuple(self.rules["choices"]))]
        if isinstance(self.default, bool):
            return Annotated[bool, Expected("true or false")]
        number: Any = Annotated[float, Between(self.rules["low"], self.rules["high"])]
        if self.whole:
            number = Annotated[number, Whole()]
        return number | None if self.rules.get("optional") else number

    def problem_with(self, value: object) -> str | None:
        try:
            validated(self.value_type, value)
        except Mistakes as mistakes:
            return f"Use {mistakes.found[0].expected}."
        return None

    @property
    def whole(self) -> bool:
        return bool(self.rules.get("whole"))


def figures(policy: Policy) -> Iterator[Figure]:
    defaults = Policy()
    for field in dataclasses.fields(Policy):
        if not field.metadata:
            continue
        value, default, section = getattr(policy, field.name), getattr(defaults, field.name), field.metadata["section"]
        if dataclasses.is_dataclass(default):
            for part in dataclasses.fields(default):
                label = part.metadata["label"] + (f" ({unit})" if (unit := part.metadata.get("unit")) else "")
                pair = getattr(value, part.name), getattr(default, part.name)
                yield Figure(f"{field.name}.{part.name}", section, label, (), *pair, part.metadata)
            continue
        for keys, cell, default_cell in _cells((), value, default):
            rules = {**field.metadata, "whole": type(default_cell) is int}
            if keys and keys[0] in rules.get("assumed_rows", ()):
                rules["origin"] = "ours"
            yield Figure(".".join([field.name, *keys]), section, rules["label"], keys, cell, default_cell, rules)


def _cells(keys: tuple[str, ...], value: Any, default: Any) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    if isinstance(default, dict):
        for key in default:
            yield from _cells((*keys, key), value[key], default[key])
    else:
        yield keys, value, default


def to_document(policy: Policy) -> dict[str, Any]:
    document = dataclasses.asdict(policy)
    return document | {name: list(document[name]) for name in _LISTS}


def from_document(document: Mapping[str, Any]) -> Policy:
    """A stored policy. A figure that it lacks, being newer than the document, takes its default."""
    values, defaults = dict(document), Policy()
    for name, value in document.items():
        if dataclasses.is_dataclass(default := getattr(defaults, name)):
            values[name] = dataclasses.replace(default, **value)  # type: ignore[type-var]
        elif isinstance(default, dict):
            values[name] = _filled(value, default)
        elif name in _LISTS:
            values[name] = tuple(_LISTS[name](**member) for member in value)
    return Policy(**values)


def _filled(table: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """A stored table, with the default for each row and cell that it lacks."""
    filled = {**defaults, **table}
    for key, default in defaults.items():
        if isinstance(default, dict):
            filled[key] = _filled(filled[key], default)
    return filled


def amended(policy: Policy, changes: Mapping[str, Any]) -> Policy:
    """The policy with the figures at these paths changed. Raises PolicyError, naming each one that is not valid.

    A list of entries, such as `statutory_rules`, is given whole.
    """
    known = {figure.path: figure for figure in figures(policy)}
    document, problems = to_document(policy), {}
    for path, value in changes.items():
        if path in ENTRY_TYPES:
            document[path] = [dataclasses.asdict(entry) for entry in _read_list(path, value)]
            continue
        if path not in known:
            problems[path] = "There is no such figure."
            continue
        if problem := known[path].problem_with(value):
            problems[path] = problem
            continue
        *parents, last = path.split(".")
        holder = document
        for key in parents:
            holder = holder[key]
        holder[last] = int(value) if known[path].whole else value
    if problems:
        raise PolicyError(problems)
    return checked(from_document(document))


def read_policy(given: Mapping[str, Any]) -> Policy:
    """The defaults, amended by figures given by path or in tables as a document has them, and by any of its lists."""
    paths = dict(_by_path("", {name: value for name, value in given.items() if name not in _LISTS}))
    lists: dict[str, Any] = {name: _read_list(name, given[name]) for name in _LISTS if name in given}
    return amended(checked(Policy(**lists)), paths)


def _read_list(name: str, members: Any) -> tuple[SiteRate | Entry, ...]:
    try:
        if not isinstance(members, list | tuple):
            raise TypeError
        return tuple(_LISTS[name](**member) for member in members)
    except TypeError:
        keys = ", ".join(field.name for field in dataclasses.fields(_LISTS[name]))
        raise PolicyError({name: f"Give a list of {name.partition('_')[2]}, each with {keys}."}) from None


def entries_of(policy: Policy, kind: type[AnyEntry]) -> dict[str, AnyEntry]:
    """The policy's entries of one kind, by their identity."""
    return {entry.identity: entry for entry in getattr(policy, kind.listed_in)}


def _by_path(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _by_path(f"{prefix}{key}.", value)
        else:
            yield f"{prefix}{key}", value


def checked(policy: Policy) -> Policy:
    """The policy, if its figures are in range and agree with one another."""
    problems = {}
    for figure in figures(policy):
        if problem := figure.problem_with(figure.value):
            problems[figure.path] = problem
    for rate in policy.site_rates:
        if problem := _problem_with_rate(rate):
            problems["site_rates"] = problem
    for name, kind in ENTRY_TYPES.items():
        for entry in getattr(policy, name):
            for key, expected in entry.problems().items():
                problems[name] = f"In a {kind.noun}, {key} must be {expected}."
    if not problems:
        problems = dict(_contradictions(policy))
    if problems:
        raise PolicyError(problems)
    return policy


def _contradictions(policy: Policy) -> Iterator[tuple[str, str]]:
    if policy.fail_ratio <= policy.band_high:
        yield "fail_ratio", "This must be above the ratio for lifted high."
    for rating in RATINGS:
        if policy.acceptable_below[rating] > policy.intolerable_above[rating]:
            yield f"acceptable_below.{rating}", "This cannot be above the intolerable level."
        months = policy.grade_months[rating]
        for grade in (1, 2, 3):
            if months[str(grade)] < months[str(grade - 1)]:
                yield f"grade_months.{rating}.{grade}", "A higher grade cannot allow fewer months."
    groups = [(rate.valve_type, rate.severity) for rate in policy.site_rates]
    if len(set(groups)) < len(groups):
        yield "site_rates", "Each site rate needs its own valve type and severity."
    for name in ENTRY_TYPES:
        seen = set()
        for entry in getattr(policy, name):
            if entry.identity in seen:
                yield name, f"{entry.identity} is listed twice."
            seen.add(entry.identity)


def _problem_with_rate(rate: SiteRate) -> str | None:
    for field in dataclasses.fields(SiteRate):
        try:
            validated(field.type, getattr(rate, field.name))
        except Mistakes as mistakes:
            return f"A site rate's {field.name} must be {mistakes.found[0].expected}."
    return None


def differences(old: Policy, new: Policy) -> list[tuple[str, Any, Any]]:
    """What differs between two policies, as (label, old value, new value)."""
    pairs = zip(figures(old), figures(new), strict=True)
    found = [(was.full_label, was.value, now.value) for was, now in pairs if was.value != now.value]
    before = {(rate.valve_type, rate.severity): rate for rate in old.site_rates}
    after = {(rate.valve_type, rate.severity): rate for rate in new.site_rates}
    for group in sorted(before.keys() | after.keys()):
        if before.get(group) != after.get(group):
            label = f"Site rate: {', '.join(group).replace('_', ' ')}"
            found.append((label, rate_text(before.get(group)), rate_text(after.get(group))))
    for kind in ENTRY_TYPES.values():
        found.extend(_entry_differences(entries_of(old, kind), entries_of(new, kind)))
    return found


def _entry_differences(old: dict[str, Entry], new: dict[str, Entry]) -> Iterator[tuple[str, str | None, str | None]]:
    for identity, entry in (old | new).items():
        was, now = old.get(identity), new.get(identity)
        if was != now:
            yield f"{entry.noun.capitalize()}: {entry.title}", was.terms if was else None, now.terms if now else None


def rate_text(rate: SiteRate | None) -> str | None:
    if rate is None:
        return None
    return (
        f"η {rate.eta_years:.4g} years, λ {rate.failure_rate_per_hour:.3g} an hour, from tests to {rate.fitted_through}"
    )
