"""Which valves a reliability page is about."""

from analyses.intervals.filters import RegisterFilter
from frontend.access import PageRequest
from frontend.lists import Filtering

_SHOWN = ("q", "valve_type", "severity", "fluid", "manufacturer", "unit")
MOST_OPTIONS = 200


def valve_filtering(request: PageRequest) -> Filtering:
    """Unlike the register this includes retired valves, since leaving out those scrapped would flatter the rest."""
    return Filtering(RegisterFilter, request.GET, request.site.valves.all(), _SHOWN, _options(request))


def _options(request: PageRequest) -> dict[str, list[tuple[str, str]]]:
    """A list to choose from for each text filter, unless it has too many values for one."""
    options = {}
    for name, lookup in (("unit", "unit__name"), ("fluid", "fluid"), ("manufacturer", "manufacturer")):
        held = request.site.valves.order_by().values_list(lookup, flat=True).distinct()[: MOST_OPTIONS + 1]
        if len(held) <= MOST_OPTIONS:
            options[name] = [(value, value) for value in sorted(filter(None, {*held, request.GET.get(name)}))]
    return options
