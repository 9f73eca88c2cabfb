"""The named entries that a site may add to its policy: statutory rules, and costs given once for a unit or a fluid."""

import dataclasses
import re
import unicodedata
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

from annotated_types import Predicate

from analyses.methods.checking import Between, Expected, Mistakes, validated
from analyses.methods.text import count, number


def _is_one_line(text: str) -> bool:
    return 0 < len(text.strip()) <= 200 and not any(unicodedata.category(each) in ("Cc", "Cs") for each in text)


Key = Annotated[
    str, Predicate(re.compile(r"[a-z0-9_]{1,40}").fullmatch), Expected("up to 40 small letters, digits and underscores")
]
Text = Annotated[str, Predicate(_is_one_line), Expected("one line of 1 to 200 characters")]
Months = Annotated[int, Between(1, 600, whole=True)]
Money = Annotated[float, Between(0, 1e12)]


def name_key(name: str) -> str:
    """Names of units and fluids are the same if they differ only in case and outer spaces."""
    return name.strip().casefold()


@dataclass(frozen=True)
class Entry(ABC):
    #: The field of `Policy` that lists entries of this kind, and what one of them is called.
    listed_in: ClassVar[str]
    noun: ClassVar[str]

    @property
    @abstractmethod
    def identity(self) -> str:
        """No two entries of one kind share this."""

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def terms(self) -> str:
        """All that it says, in words."""

    def problems(self) -> dict[str, str]:
        """What each wrong field must be."""
        found = {}
        for field in dataclasses.fields(self):
            try:
                validated(field.type, getattr(self, field.name))
            except Mistakes as mistakes:
                found[field.name] = mistakes.found[0].expected
        return found


@dataclass(frozen=True)
class StatutoryRule(Entry):
    listed_in, noun = "statutory_rules", "statutory rule"

    #: What a valve's `statutory_rule` holds.
    key: Key
    name: Text
    source: Text
    #: The longest time from one test to the next.
    months: Months | None = None
    #: The next test is no later than 31 December of the year after the last.
    each_calendar_year: bool = False
    #: Counted from installation, or the last overhaul or design change that is logged as such. No test resets it.
    replace_months: Months | None = None

    @property
    def identity(self) -> str:
        return self.key

    @property
    def title(self) -> str:
        return self.name

    @property
    def demands(self) -> str:
        parts = []
        if self.months:
            parts.append(f"a test at least every {count(self.months, 'month')}")
        if self.each_calendar_year:
            parts.append("once each calendar year" if self.months else "a test each calendar year")
        if self.replace_months:
            parts.append(f"replacement every {count(self.replace_months, 'month')}")
        return ", and ".join(parts)

    @property
    def terms(self) -> str:
        return f"{self.name} ({self.source}): {self.demands}"

    def problems(self) -> dict[str, str]:
        if self.months is None and not self.each_calendar_year and self.replace_months is None:
            return super().problems() | {"months": "given, unless it has a calendar-year or replacement term"}
        return super().problems()


@dataclass(frozen=True)
class UnitCosts(Entry):
    """For each valve of a process unit that does not give its own."""

    listed_in, noun = "unit_costs", "unit's costs"

    unit: Text
    margin_per_day: Money | None = None
    flare_recovery: bool | None = None

    @property
    def identity(self) -> str:
        return name_key(self.unit)

    @property
    def title(self) -> str:
        return self.unit

    @property
    def terms(self) -> str:
        parts = []
        if self.margin_per_day is not None:
            parts.append(f"margin {number(self.margin_per_day, 12)} a day")
        if self.flare_recovery is not None:
            parts.append("flare gas is recovered" if self.flare_recovery else "no flare recovery")
        return ", ".join(parts)

    def problems(self) -> dict[str, str]:
        if self.margin_per_day is None and self.flare_recovery is None:
            return super().problems() | {"margin_per_day": "given, unless flare recovery is"}
        return super().problems()


@dataclass(frozen=True)
class FluidCost(Entry):
    """For each valve on this fluid that does not give its own."""

    listed_in, noun = "fluid_costs", "fluid's cost"

    fluid: Text
    cost_per_kg: Money

    @property
    def identity(self) -> str:
        return name_key(self.fluid)

    @property
    def title(self) -> str:
        return self.fluid

    @property
    def terms(self) -> str:
        return f"{number(self.cost_per_kg, 12)} a kg"


ENTRY_TYPES: dict[str, type[Entry]] = {kind.listed_in: kind for kind in (StatutoryRule, UnitCosts, FluidCost)}

#: A stored policy that lists no rules has these, so they must never change.
STATUTORY_RULES = (
    StatutoryRule("us_gas_pipeline", "US gas pipeline", "49 CFR 192.739", months=15, each_calendar_year=True),
    StatutoryRule("ammonia_refrigeration", "Ammonia refrigeration", "IIAR 6", replace_months=60),
    StatutoryRule("nbic_boiler", "Boiler under 400 psi", "NBIC", months=12),
    StatutoryRule("uk_steam_boiler", "UK steam boiler", "usual in a PSSR written scheme", months=14),
    StatutoryRule("uk_steam_plant", "UK steam plant", "usual in a PSSR written scheme", months=26),
)
CHECK_THE_LAW = (
    "The rules that come with Valvebook are examples from secondary sources: the site must check its own law."
)
