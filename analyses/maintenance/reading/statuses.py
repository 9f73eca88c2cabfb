"""Whether a status means that the work is open, done or cancelled."""

import re

from analyses.maintenance.listing import State
from analyses.maintenance.reading.headers import Column
from valves.importing.cells.text import key, plain, spellings_of
from valves.importing.cells.words import FLAG
from valves.importing.reading.grid import Cell

#: Where one row has several statuses, the first of these that it has counts.
PRECEDENCE = (State.CANCELLED.value, State.DONE.value, State.OPEN.value)
#: For each column of yes and no: the answer that says something, and what it says.
FLAGS = {
    Column.IS_DONE: (True, State.DONE),
    Column.IS_CANCELLED: (True, State.CANCELLED),
    Column.IS_ACTIVE: (False, State.CANCELLED),
}


def _by_word(words: dict[State, str]) -> dict[str, str]:
    states = {}
    for state, text in words.items():
        states.update(dict.fromkeys(spellings_of(text.lower().split(",")), state.value))
    return states


#: SAP's system statuses, in English and German. A cell holds several, among others that say nothing of this.
_SAP_CODES = _by_word(
    {
        State.CANCELLED: "DLFL,DLT,NCMP,INAK,LKD,LÖVM,LÖKZ,NDUR,SPER",
        State.DONE: "TECO,CLSD,CNF,TABG,ABGS,RÜCK",
        State.OPEN: "CRTD,REL,PREL,PCNF,EROF,FREI,TFRE,TRÜC",
    }
)
#: Maximo's statuses of work orders and PMs, their descriptions, and the statuses of SAP's maintenance calls.
_WORDS = _by_word(
    {
        State.CANCELLED: "CAN,cancel,canceled,cancelled,inactive,draft,not ready,skipped,ignored,locked,blocked,"
        "deleted,storniert,inaktiv,entwurf,ignoriert,übersprungen,gesperrt",
        State.DONE: "COMP,CLOSE,HISTEDIT,complete,completed,closed,confirmed,done,technically completed,erledigt,"
        "tech completed,abgeschlossen,geschlossen",
        State.OPEN: "WAPPR,APPR,WSCH,WMATL,WPCOND,INPRG,waiting on approval,waiting for approval,approved,"
        "waiting to be scheduled,waiting on material,waiting on plant cond,waiting on plant condition,in progress,"
        "active,open,created,released,planned,scheduled,hold,on hold,called,fixed,save to call,new start,cycle start,"
        "manual,manual call,aktiv,offen,terminiert,wartet,abgerufen,fixiert,neustart,zyklusstart,manuell",
    }
)
_WORD = "|".join(sorted(_WORDS, key=len, reverse=True))


def state_of(cell: Cell) -> str | None:
    """None for a status that is not known, such as a site's own."""
    word = key(cell)
    # A call has its scheduling type before its status, at times with no gap: "Scheduled, Hold", "NewStartCalled".
    if known := re.fullmatch(f"({_WORD})({_WORD})?({_WORD})?", word):
        return overall([_WORDS[part] for part in known.groups() if part])
    codes = re.findall(r"\w+", plain(cell))
    if all(len(code) <= len("LOEVM") for code in codes):
        return overall([_SAP_CODES[code] for code in map(key, codes) if code in _SAP_CODES])
    return None


def state_of_flag(column: Column, cell: Cell) -> str | None:
    answer, state = FLAGS[column]
    return state.value if FLAG.parse(cell) == answer else None


def overall(states: list[str]) -> str | None:
    return min(states, key=PRECEDENCE.index, default=None)
