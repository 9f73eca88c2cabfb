"""Gives its tag to each row that names its valve only by a number in SAP or Maximo."""

from collections import defaultdict

from valves.external_ids import ID_FIELDS, id_key
from valves.importing.cells.text import CellError, key
from valves.importing.columns import REGISTER
from valves.importing.recognising.kinds import kinds_of
from valves.importing.sheets import Sheet
from valves.importing.writing.run import Run
from valves.models import Site, Valve
from valves.models.valves import tag_key


class _Numbers:
    """One site's valves, with the numbers that they will have once the import's registers are loaded."""

    def __init__(self, site: Site | None, given: list[tuple[str, str, str]]) -> None:
        """``given`` has a tag, a field and its number for each that a register of the import states."""
        self.tags: dict[str, str] = {}
        numbers: dict[tuple[str, str], str] = {}
        for tag, *ids in Valve.objects.filter(site=site).order_by().values_list("tag", *ID_FIELDS) if site else ():
            self.tags[tag_key(tag)] = tag
            numbers.update(zip(((tag_key(tag), field) for field in ID_FIELDS), ids, strict=True))
        for tag, field, number in given:
            self.tags.setdefault(tag_key(tag), tag)
            numbers[tag_key(tag), field] = number
        self._by_number: dict[tuple[str, str], list[str]] = defaultdict(list)
        for (valve, field), number in numbers.items():
            if number:
                self._by_number[field, id_key(number)].append(self.tags[valve])

    def tags_with(self, field: str, number: str) -> list[str]:
        return self._by_number.get((field, id_key(number)), [])

    def tag_of(self, ids: dict[str, str]) -> str | CellError:
        """The first number decides. A second only chooses among valves that share the first."""
        (field, number), *others = ids.items()
        tags = self.tags_with(field, number)
        for other in others:
            if len(tags) > 1:
                tags = [tag for tag in tags if tag in self.tags_with(*other)] or tags
        if len(tags) == 1:
            return tags[0]
        if tags:
            return CellError(f"Several valves have the {field} {number}: {', '.join(sorted(tags)[:5])}. Give the tag.")
        return CellError(f"No valve has the {field} {number}. Load a register that gives it beside the tag.")


def find_tags(run: Run) -> None:
    sheets = [sheet for sheet in run.report.sheets if kinds_of(sheet.kind) and _may_need_finding(sheet)]
    if not sheets:
        return
    sites = _sites_by_name(run)
    given, numbers = _numbers_given(run, sites), {}
    for sheet in sheets:
        for index, tag in enumerate(sheet.values["tag"]):
            name = _site_name(sheet, index, sites)
            if name not in numbers:
                numbers[name] = _Numbers(sites.get(name), given[name])
            if tag is None and (ids := _ids_in(sheet, index)):
                sheet.values["tag"][index] = numbers[name].tag_of(ids)
            elif isinstance(tag, str) and _is_headed_asset(sheet) and tag_key(tag) not in numbers[name].tags:
                found = numbers[name].tags_with("external_id", tag)
                sheet.values["tag"][index] = numbers[name].tag_of({"external_id": tag}) if found else tag


def _may_need_finding(sheet: Sheet) -> bool:
    has_ids = not sheet.values.keys().isdisjoint(ID_FIELDS)
    return _is_headed_asset(sheet) or (has_ids and None in sheet.values["tag"])


def _is_headed_asset(sheet: Sheet) -> bool:
    """Maximo's asset number is the tag at some sites, and another number at others."""
    heading = sheet.heading_of("tag")
    return heading is not None and key(heading.title).startswith("asset")


def _ids_in(sheet: Sheet, index: int) -> dict[str, str]:
    ids = {field: sheet.values[field][index] for field in ID_FIELDS if field in sheet.values}
    return {field: number for field, number in ids.items() if isinstance(number, str)}


def _sites_by_name(run: Run) -> dict[str, Site]:
    """In lower case. The site of rows that name none is under a blank."""
    sites = {site.name.casefold(): site for site in run.actor.sites()}
    if default := run.site or (next(iter(sites.values())) if len(sites) == 1 else None):
        sites[""] = default
    return sites


def _site_name(sheet: Sheet, index: int, sites: dict[str, Site]) -> str:
    name = sheet.values["site"][index] if "site" in sheet.values else None
    if isinstance(name, str):
        return name.casefold()
    return sites[""].name.casefold() if "" in sites else ""


def _numbers_given(run: Run, sites: dict[str, Site]) -> dict[str, list[tuple[str, str, str]]]:
    given = defaultdict(list)
    for sheet in run.report.sheets:
        if REGISTER in kinds_of(sheet.kind) and sheet.heading_of("tag") and not _is_headed_asset(sheet):
            for index, tag in enumerate(sheet.values["tag"]):
                for field, number in _ids_in(sheet, index).items() if isinstance(tag, str) else ():
                    given[_site_name(sheet, index, sites)].append((tag, field, number))
    return given
