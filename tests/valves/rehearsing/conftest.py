import pytest

from analyses.intervals.verification import verify
from valves.importing import loading
from valves.rehearsing import rehearsal


class Meanwhile:
    """Runs one piece of work after each rehearsal, and counts the rehearsals."""

    def __init__(self, monkeypatch):
        self.work, self.rehearsals = [], 0
        published = rehearsal.Rehearsal.published

        def after_other_work(*arguments):
            self.rehearsals += 1
            if self.work:
                self.work.pop(0)()
            return published(*arguments)

        monkeypatch.setattr(loading, "FEW_ROWS", 0)
        monkeypatch.setattr(rehearsal.Rehearsal, "published", after_other_work)

    def __call__(self, *work):
        self.work += work


@pytest.fixture
def meanwhile(monkeypatch, db):
    yield Meanwhile(monkeypatch)
    assert verify(lambda name: None) == []
