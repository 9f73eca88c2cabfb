"""A valve names one of its site's statutory rules. It may be given by key or by name, and is stored by key."""

from collections.abc import Sequence

from valves.errors import Problem
from valves.judging import judge_of
from valves.models import Site
from valves.services.cleaning import Checked


def _loosely(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def check_rules(site: Site, valves: Sequence[Checked]) -> None:
    """Only a rule that is newly given is looked up, so one that the policy has lost stops no other edit."""
    given = {}
    for position, valve in enumerate(valves):
        if valve.new["statutory_rule"] not in ("", valve.old and valve.old["statutory_rule"]):
            given[position] = valve
    if not given:
        return
    rules = judge_of(site).statutory_rules()
    keys = {_loosely(name): key for key, name in rules.items()} | {_loosely(key): key for key in rules}
    for position, valve in given.items():
        text = valve.new["statutory_rule"]
        if key := text if text in rules else keys.get(_loosely(text)):
            valve.new["statutory_rule"] = key
        else:
            message = f"The site's policy has no rule “{text}”. Its rules are: {', '.join(rules) or 'none'}."
            valve.problems.append(Problem(position, "statutory_rule", message))
