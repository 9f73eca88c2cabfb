import pytest

from analyses.jobs import registry
from analyses.jobs.queueing import enqueue
from valves.access import Actor


@pytest.fixture
def job_that(site, monkeypatch):
    """`job_that(handler)` is a queued job that this function does."""

    def queued(handler, queue="bulk"):
        kind = f"test-{id(handler)}"
        monkeypatch.setitem(registry._handlers, kind, handler)
        return enqueue(Actor.system(), site, kind, "A job", {}, queue)

    return queued
