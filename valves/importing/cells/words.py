"""The words people use for each fixed set of values."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from valves.demand_cases import parse_cases
from valves.importing.cells.text import UnknownValue, is_blank, key, plain
from valves.importing.reading.grid import Cell, shown

_TICKS = {"✓": "yes", "✔": "yes", "☑": "yes", "√": "yes", "✅": "yes", "☐": "no"}


class Vocabulary:
    """Maps spellings to values. Case, spaces, punctuation and the ``fillers`` around a word do not matter."""

    def __init__(self, spellings: Mapping[str | int | bool, str], fillers: str = "") -> None:
        self.names = [("yes" if value else "no") if isinstance(value, bool) else str(value) for value in spellings]
        self._fillers = set(fillers.split())
        self._values = {
            key(spelling): value
            for name, (value, others) in zip(self.names, spellings.items(), strict=True)
            for spelling in filter(None, [name, *others.split(",")])
        }

    def find(self, cell: Cell) -> str | int | bool | None:
        text = _TICKS.get(str(cell)) or re.sub(r"(?<=\d)[.,]0+(e\+?0+)?$", "", plain(cell))
        if re.match(r"-\d|[.,]\d|[<>≤≥]|.*\?", text):
            return None
        if key(text) in self._values:
            return self._values[key(text)]
        words = [word for word in re.findall(r"\d+|[^\W\d_]+", text) if word not in self._fillers]
        if key("".join(words)) in self._values:
            return self._values[key("".join(words))]
        meanings = {self._values.get(key(word)) for word in words}  # "3 - major", but not "3 - severe"
        return meanings.pop() if len(meanings) == 1 and len(set(words)) == len(words) else None

    def parse(self, cell: Cell) -> str | int | bool | None:
        if is_blank(cell):
            return None
        if (value := self.find(cell)) is not None:
            return value
        raise UnknownValue(f"Expected one of: {', '.join(self.names)}.")


FLAG = Vocabulary(
    {True: "y,true,t,x,1,ja,j,oui,si,sim,wahr,vrai", False: "n,false,f,0,none,nil,nein,nee,non,nao,falsch,faux"}
)
VALVE_KIND = Vocabulary(
    {"relief": "psv,prv,tsv,trv,srv,rv,prd,safety", "shutdown": "sdv,esd,esdv,emergency shutdown"}, "valve pressure"
)
STATUS = Vocabulary(
    {
        "in_service": "active,operating,installed,in use,in operation,online",
        "out_of_service": "oos,inactive,idle,mothballed,offline,not in service,not in use",
        "retired": "decommissioned,scrapped,demolished",
    }
)
VALVE_TYPE = Vocabulary(
    {
        "conventional": "conv,spring,spring loaded,spring operated,direct spring,open bonnet,closed bonnet,standard",
        "balanced_bellows": "balanced bellow,bellow,bellows,balanced,bb,bal bellows,balance bellow,balance bellows",
        "pilot": "pilot operated,porv,posv,posrv,poprv",
        "rupture_disk": "rupture disc,bursting disc,bursting disk,burst disc,burst disk,rd",
    },
    "valve type relief safety psv prv",
)
SEVERITY = Vocabulary({"mild": "low,light", "moderate": "medium,med,mod", "severe": "high,harsh"}, "service")
DISCHARGE = Vocabulary(
    {"atmosphere": "atm,atmos,atmospheric,open", "flare": "", "closed": "closed drain,process"},
    "to system header vent hp lp",
)
DAMAGE_CLASS = Vocabulary(dict.fromkeys(["none", "minimal", "minor", "moderate", "severe"], ""), "damage")
CONSEQUENCE = Vocabulary(
    {1: "catastrophic", 2: "severe", 3: "major", 4: "marginal", 5: "negligible"}, "rating category cat class"
)
DRIVER = Vocabulary(
    {
        "people": "safety,personnel,health",
        "business": "production,financial,economic",
        "assets": "asset,equipment",
        "environment": "environmental,env",
        "reputation": "reputational",
    }
)
SIL = Vocabulary({0: "nr,not rated,not required,none,no,non,nil,a", 1: "i", 2: "ii", 3: "iii", 4: "iv"}, "sil")
EVENT = Vocabulary(
    {
        "test": "pop test,pre-pop,pre-pop test,bench test,proof test,tested",
        "overhaul": "overhauled,swap",
        "process_change": "service change,change of service",
        "design_change": "redesign",
        "external_check": "external,visual,visual check,external inspection,visual inspection,walkdown",
        "partial_stroke": "pst,partial stroke test",
        "full_stroke": "fst,full stroke test",
    }
)
METHOD = Vocabulary(
    {
        "bench": "as received,bench as received,shop,workshop",
        "bench_cleaned": "cleaned,after cleaning,bench after cleaning",
        "in_situ": "in place,in line",
        "assisted_lift": "trevitest,trevi,lift assist,hydroset,assisted",
    },
    "test",
)
RESULT = Vocabulary({"pass": "passed,p,ok,sat,satisfactory,good", "fail": "failed,f,nok,not ok,unsat,unsatisfactory"})
# What is written in the as-found column when there is no pressure to write.
FINDING = Vocabulary(
    {
        "not_tested": "na,nt,nd,not done,not performed,not popped,no test,untested,not possible,not applicable",
        "did_not_open": "dno,fto,stuck,stuck shut,stuck closed,no lift,no pop,did not lift,did not pop,failed to open",
        "leaked": "leak,leaks,leaking,passing",
        "plugged": "blocked,choked",
        "pass": "passed,ok",
        "fail": "failed",
    }
)
_AS_LEFT_VERDICTS = {"accepted", "accept", "approved", "certified"}


def parse_result(cell: Cell) -> str | int | None:
    if key(cell) in _AS_LEFT_VERDICTS:
        raise UnknownValue("On a certificate this usually describes the valve as left. Give the as-found pass or fail.")
    return None if FINDING.find(cell) == "not_tested" and not is_blank(cell) else RESULT.parse(cell)


def parse_demand_cases(cell: Cell) -> list[dict[str, Any]] | None:
    """The cases may be separated by bars, semicolons, commas or line breaks."""
    if is_blank(cell):
        return None
    try:
        return parse_cases(re.sub(r"[;\n]|(?<!\d),|,(?!\d)", "|", shown(cell)))
    except ValidationError as error:
        raise UnknownValue(" ".join(error.messages)) from None
