"""Loads a plant's own list of actions, whole or not at all. Loading it again changes nothing."""

from collections import defaultdict
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db.models import Q

from analyses.actions.defaults import Defaults
from analyses.actions.edits import Edit, store
from analyses.actions.list_files import ListedAction, read_action_list
from analyses.actions.models import Action, State
from analyses.actions.selectors import with_subjects
from analyses.actions.services import apply_values
from analyses.actions.triggers import BAD_NEWS
from analyses.intervals.holds.left_high import left_high_among
from analyses.intervals.policy_versions import current_version
from valves import changelog
from valves.access import Actor
from valves.bulk import batches
from valves.choices import FailureCause, Role
from valves.errors import messages_by_field
from valves.importing.sheets import Source
from valves.models import Event, Site, Valve
from valves.models.valves import tag_key

MOST_PROBLEMS = 20
_LINKS = ("site", "valve", "event", "mode")


@dataclass
class Loaded:
    added: int
    changed: int
    unchanged: int
    notices: list[str]


def load_actions(actor: Actor, site: Site, source: Source, *, date_order: str = "", dry_run: bool = False) -> Loaded:
    """A row changes the action that it is a record of, or else adds one. A blank cell changes nothing."""
    actor.require(Role.ENGINEER, site)
    listed = read_action_list(source.data, date_order)
    with changelog.writing(site):
        load = _Load(actor, site, listed.rows)
        edits, problems = [], []
        for row in listed.rows:
            try:
                edits.append(load.edit_for(row))
            except ValidationError as error:
                for column, messages in messages_by_field(error).items():
                    problems.append(f"Row {row.number}, {column}: {' '.join(messages)}")
        if len(problems) > MOST_PROBLEMS:
            problems[MOST_PROBLEMS:] = [f"And {len(problems) - MOST_PROBLEMS:,} more."]
        if problems:
            raise ValidationError({"file": problems})
        added = sum(edit.old is None for edit in edits)
        changed = sum(edit.changes_anything for edit in edits) - added
        if not dry_run:
            store(actor, edits, f"Loaded from {source.name}")
    return Loaded(added, changed, len(edits) - added - changed, listed.notices + sorted(load.notices))


class _Load:
    """What the rows of one file are matched against."""

    def __init__(self, actor: Actor, site: Site, rows: list[ListedAction]) -> None:
        self.actor, self.site, self.defaults = actor, site, Defaults(site)
        self.notices: set[str] = set()
        self.modes = {mode.name.casefold(): mode for mode in site.failure_modes.order_by("-retired", "-pk")}
        self.valves: dict[str, Valve] = {}
        self.failures: dict[int, list[Event]] = defaultdict(list)
        policy = current_version(site).policy
        for keys in batches({tag_key(row.texts["tag"]) for row in rows if "tag" in row.texts}):
            valves = site.valves.filter(tag_key__in=keys)
            self.valves.update({valve.tag_key: valve for valve in valves})
            events = Event.objects.filter(valve__in=valves, voided=False)
            for event in events.filter(BAD_NEWS | Q(pk__in=left_high_among(events, policy))):
                self.failures[event.valve_id].append(event)
        #: By valve id or failure mode's name, the stored actions that no row has matched yet.
        self.stored: dict[int | str, list[Action]] = defaultdict(list)
        for action in with_subjects(site.actions.order_by("pk")):
            self.stored[_subject_of(action)].append(action)
        self.answered = set(site.actions.values_list("event", flat=True))

    def edit_for(self, row: ListedAction) -> Edit:
        if row.problems:
            raise ValidationError(dict(row.problems))
        new = self._new_action(row)
        unmatched = self.stored[_subject_of(new)]
        if action := _recorded_by(row, unmatched):
            unmatched.remove(action)
        edit = Edit(action or new)
        if not action:
            new.event = self._unanswered_failure(row, new)
        apply_values(self.actor, edit, self._values(row, edit.action))
        edit.action.full_clean(exclude=_LINKS, validate_unique=False, validate_constraints=False)
        return edit

    def _new_action(self, row: ListedAction) -> Action:
        action = Action(site=self.site, owner=self.defaults.owner, due=self.defaults.due(""))
        action.opened_on = row.dates.get("opened_on")
        if tag := row.texts.get("tag"):
            action.valve = self.valves.get(tag_key(tag))
            if not action.valve:
                raise ValidationError({"tag": f"This site has no valve tagged “{tag[:200]}”."})
        elif name := row.texts.get("failure_mode"):
            action.mode = self.modes.get(name.casefold())
            if not action.mode:
                raise ValidationError({"failure_mode": f"This site has no failure mode named “{name[:200]}”."})
        else:
            raise ValidationError({"tag": "The row has no tag."})
        return action

    def _unanswered_failure(self, row: ListedAction, action: Action) -> Event | None:
        for event in self.failures[action.valve_id or 0]:
            if _is_about(row, event) and event.pk not in self.answered:
                self.answered.add(event.pk)
                return event
        return None

    def _values(self, row: ListedAction, action: Action) -> dict[str, object]:
        values: dict[str, object] = {}
        values.update({name: row.texts[name] for name in ("description", "owner", "reference") if name in row.texts})
        if "due" in row.dates:
            values["due"] = row.dates["due"]
        if not action.pk and not ("owner" in values and "due" in values):
            self.notices.add("A new action with no owner or no due date is given the site's default.")
        ended = row.state in (State.DONE, State.WITHDRAWN) or "done_on" in row.dates
        if not action.is_open and not ended:
            self.notices.add("An action that has ended here stays as it is, though the file has it open.")
            return {}

        close_out = row.texts.get("close_out", action.close_out)
        if row.cause:
            values["cause"] = row.cause
        elif words := row.texts.get("cause"):
            self.notices.add(
                "A cause that is not on Valvebook's list is coded Other, and its words join the close-out."
            )
            values["cause"] = action.cause or FailureCause.OTHER.value
            if words not in close_out:
                close_out = f"Cause: {words}\n{close_out}"
        if ended and action.valve_id:
            close_out = close_out or "The list that it was loaded from gives no close-out."
        values["close_out"] = close_out

        if row.state == State.WITHDRAWN:
            values["withdrawn"] = True
        elif ended:
            values["done_on"] = row.dates.get("done_on") or action.done_on or self.defaults.today
            if "done_on" not in row.dates and not action.done_on:
                self.notices.add("An action that is closed with no date is taken as closed today.")
        return values


def _subject_of(action: Action) -> int | str:
    return action.mode.name.casefold() if action.mode else action.valve_id or 0


def _is_about(row: ListedAction, event: Event) -> bool:
    return event.date == row.dates.get("event_date") and row.texts.get("event", event.kind) == event.kind


def _recorded_by(row: ListedAction, actions: list[Action]) -> Action | None:
    """The one with the row's reference; or else, with no other reference, its event; or else its words and day."""
    reference = row.texts.get("reference", "").casefold()
    alike = [action for action in actions if not reference or action.reference.casefold() in ("", reference)]
    same_reference = [action for action in alike if reference and action.reference]
    same_event = [action for action in alike if action.event and _is_about(row, action.event)]
    same_words = [
        action
        for action in alike
        if action.description == row.texts.get("description")
        and row.dates.get("opened_on") in (None, action.opened_on)
        and not (action.event and "event_date" in row.dates)
    ]
    # Several actions of a valve may share a reference, such as a work order.
    same_reference.sort(key=lambda action: action not in same_event and action not in same_words)
    return next(iter(same_reference + same_event + same_words), None)
