"""The menu, the tabs of a valve, and what every page's frame needs."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Exists, QuerySet
from django.http import HttpRequest
from django.urls import reverse

from analyses.maintenance.models import MaintenanceList
from analyses.rounds.usage import shows_checks, uses_rounds
from frontend.access import PageRequest
from valves.choices import Role, ValveKind
from valves.models import Site, Valve
from valves.services.sign_off import waiting_tests


class Entry(NamedTuple):
    label: str
    url_name: str
    role: Role = Role.VIEWER
    #: For a part that a site may never use: the site's rows that show it does. With none, the entry is under "More".
    used: Callable[[Site], QuerySet[Any]] | None = None


class Tab(NamedTuple):
    label: str
    url_name: str
    #: For a tab that most valves have no use for: whether this one has.
    wanted: Callable[[Valve], bool] | None = None


class Link(NamedTuple):
    label: str
    url: str
    current: bool


class Menu(NamedTuple):
    groups: dict[str, list[Link]]
    #: The parts that the site has not used yet.
    more: list[Link]


MENU = {
    "": [Entry("Dashboard", "dashboard")],
    "Record": [
        Entry("Register", "register"),
        Entry("Log a test", "log-test", Role.TECHNICIAN),
        Entry("Test campaign", "campaign", Role.TECHNICIAN),
        Entry("Field rounds", "checks-due", used=uses_rounds),
        Entry("History", "events"),
        Entry("Sign-offs", "sign-offs", used=waiting_tests),
        Entry("Serials", "serials"),
        Entry("Import", "imports", Role.TECHNICIAN),
        Entry("Data quality", "quality"),
    ],
    "Decide": [
        Entry("Review queue", "review"),
        Entry("Held dates", "held-dates"),
        Entry("Deferrals", "deferrals"),
        Entry("Actions", "actions", used=lambda site: site.actions.all()),
        Entry("Policy", "policies"),
    ],
    "Plan": [
        Entry("Turnarounds", "turnarounds"),
        Entry("Workload", "workload"),
        Entry("What-if", "what-if"),
        Entry("Risk ranking", "risk-ranking"),
        Entry("SAP and Maximo", "reconcile", used=lambda site: MaintenanceList.objects.filter(site=site)),
    ],
    "Learn": [
        Entry("Fleet reliability", "reliability"),
        Entry("Was extending safe?", "extensions"),
        Entry("Failure modes", "failure-modes"),
        Entry("Workbench", "workbench"),
    ],
    "Audit": [Entry("Reports", "reports"), Entry("Change log", "changes"), Entry("Jobs", "jobs")],
    "Administer": [
        Entry("People", "people", Role.ADMINISTRATOR),
        Entry("Site settings", "site-settings", Role.ADMINISTRATOR),
        Entry("Site fields", "own-fields", Role.ADMINISTRATOR),
        Entry("System", "system", Role.ADMINISTRATOR),
    ],
}
VALVE_TABS = [
    Tab("Recommendation", "valve"),
    Tab("Calculation", "valve-calculation"),
    Tab("Details", "valve-details"),
    Tab("Visual checks", "valve-checks", wanted=shows_checks),
    Tab("Decisions", "valve-decisions"),
    Tab("Actions", "valve-actions", wanted=lambda valve: valve.actions.exists()),
    Tab("Change log", "valve-changes"),
]
KIND_TABS = {
    ValveKind.RELIEF: [Tab("Testing trade-off", "valve-trade-off"), Tab("Risk to people", "valve-people")],
    ValveKind.SHUTDOWN: [Tab("Stroke testing", "valve-strokes")],
}


@cache
def _url_of(entry: Entry) -> str:
    return reverse(entry.url_name)


def _unused(site: Site, entries: Iterable[Entry]) -> set[Entry]:
    """Those of the entries whose part the site does not use, found in one query."""
    questions = {entry: Exists(entry.used(site)) for entry in entries if entry.used}
    if not questions:
        return set()
    answers = Site.objects.filter(pk=site.pk).values_list(*questions.values()).get()
    return {entry for entry, is_used in zip(questions, answers, strict=True) if not is_used}


def _menu(request: PageRequest) -> Menu:
    """The entries that the user's role opens."""
    urls: dict[Entry, str] = {}
    for entries in MENU.values():
        for entry in entries:
            if request.actor.may(entry.role, request.site):
                urls[entry] = _url_of(entry)
    current = _nearest_above(request.path, urls.values())
    unused = _unused(request.site, urls)
    menu = Menu({}, [])
    for group, entries in MENU.items():
        for entry in entries:
            if entry not in urls:
                continue
            link = Link(entry.label, urls[entry], urls[entry] == current)
            if entry in unused and not link.current:
                menu.more.append(link)
            else:
                menu.groups.setdefault(group, []).append(link)
    return menu


def _nearest_above(path: str, urls: Iterable[str]) -> str:
    """The longest of these that the path starts with. The dashboard, at `/`, is above nothing but itself."""
    above = [url for url in urls if path == url or (url != "/" and path.startswith(url))]
    return max(above, key=len, default="")


def valve_tabs(request: HttpRequest, valve: Valve) -> list[Link]:
    # The tabs of the valve's own kind follow its calculation.
    entries = VALVE_TABS[:2] + KIND_TABS[ValveKind(valve.kind)] + VALVE_TABS[2:]
    tabs = []
    for entry in entries:
        url = reverse(entry.url_name, args=[valve.pk])
        if entry.wanted is None or url == request.path or entry.wanted(valve):
            tabs.append(Link(entry.label, url, url == request.path))
    return tabs


def frame(request: Any) -> dict[str, Any]:
    """The context of every template. `may.engineer` and its like say whether to offer an action."""
    if not hasattr(request, "site"):
        return {}
    return {
        "site": request.site,
        "sites": request.sites,
        "today": request.site.today(),
        "menu": cache(lambda: _menu(request)),
        "may": {role.name.lower(): request.actor.may(role, request.site) for role in Role},
    }
