"""`?check=STATE` narrows a filter of the register, or a turnaround's scope, by the state of the visual check."""

from collections.abc import Sequence

from django.http import Http404

from analyses.rounds.due import with_start
from analyses.rounds.filters import in_states
from frontend.access import PageRequest
from frontend.planning.scope import Selection

#: For each value of `check`: its label, and the states that it stands for.
CHECK_CHOICES = {
    "due": ("Overdue or due soon", ["overdue", "due_soon"]),
    "overdue": ("Overdue", ["overdue"]),
    "due_soon": ("Due soon", ["due_soon"]),
    "in_date": ("In date", ["in_date"]),
}


class CheckSelection(Selection):
    def __init__(self, request: PageRequest, shown: Sequence[str]) -> None:
        super().__init__(request, shown)
        self.check = request.GET.get("check", "")
        self.check_choices = [(value, label) for value, (label, _) in CHECK_CHOICES.items()]
        if self.check and self.check not in CHECK_CHOICES:
            raise Http404
        self.filtering.rows = with_start(self.filtering.rows)
        if self.check:
            self.filtering.rows = in_states(self.filtering.rows, [request.site], CHECK_CHOICES[self.check][1])

    def query(self) -> str:
        """The query string that gives these valves again."""
        query = self.filtering.query.copy()
        if self.check:
            query["check"] = self.check
        if self.turnaround:
            query["turnaround"] = str(self.turnaround.pk)
        return query.urlencode()

    def name(self) -> str:
        parts = [self.turnaround.name] if self.turnaround else []
        if self.check:
            parts.append(f"Visual check: {CHECK_CHOICES[self.check][0].lower()}")
        parts += [f"{chip.label}: {chip.text}" for chip in self.filtering.in_use()]
        return " · ".join(parts) or "Every valve"
