import threading
from concurrent.futures import CancelledError
from uuid import uuid4

import pytest

from services.runtime import turns
from services.runtime.cache import remember
from services.runtime.turns import WIDTHS, BusyError, Lane, Task, Turns, computing_in
from tests.works import until

PATIENCE_S = 60


@pytest.fixture
def gate(monkeypatch):
    """Work waits here until the test opens it. However slow the machine, no work overstays or is abandoned."""
    monkeypatch.setattr(turns, "_OVERSTAY_S", 1e6)
    monkeypatch.setattr(turns, "ABANDONED_AFTER_S", 1e6)
    yield (event := threading.Event())
    event.set()


def uncached(lanes, compute, lane=Lane.ORDINARY, *, urgent=False):
    """A task for a result that is not in the cache, once it has found that out."""
    key = uuid4().hex

    def work():
        with computing_in(lane):
            return remember(key, compute, on_disk=False)

    lanes.add(task := Task(work, urgent=urgent))
    until(lambda: task.lane == lane)
    return task


def filled(gate, lane):
    lanes = Turns()
    for _ in range(WIDTHS[lane]):
        uncached(lanes, gate.wait, lane)
    return lanes


def test_a_cached_result_does_not_wait_for_those_who_compute(gate):
    remember(key := uuid4().hex, lambda: "kept", on_disk=False)
    lanes = filled(gate, Lane.ORDINARY)
    waiting = uncached(lanes, lambda: "new")
    lanes.add(cached := Task(lambda: remember(key, lambda: "made again", on_disk=False)))
    assert cached.outcome.result(PATIENCE_S) == "kept"
    assert lanes.progress(waiting).ahead == WIDTHS[Lane.ORDINARY]
    gate.set()
    assert waiting.outcome.result(PATIENCE_S) == "new"


def test_ordinary_work_does_not_wait_for_heavy_work(gate):
    lanes = filled(gate, Lane.HEAVY)
    heavy = uncached(lanes, lambda: "heavy", Lane.HEAVY)
    assert uncached(lanes, lambda: "ordinary").outcome.result(PATIENCE_S) == "ordinary"
    assert not heavy.outcome.done()


def test_work_is_done_in_the_order_in_which_it_came_but_for_the_urgent(gate):
    lanes, done = filled(gate, Lane.HEAVY), []
    tasks = [
        uncached(lanes, lambda name=name: done.append(name) or name, Lane.HEAVY, urgent=name == "presenter")
        for name in ("first", "second", "presenter")
    ]
    assert [lanes.progress(task).ahead for task in tasks] == [2, 3, 1]
    gate.set()
    until(lambda: all(task.outcome.done() for task in tasks))
    assert done == ["presenter", "first", "second"]


def test_work_that_nobody_asks_about_is_never_started(gate):
    lanes, done = filled(gate, Lane.HEAVY), []
    abandoned = uncached(lanes, lambda: done.append("abandoned"), Lane.HEAVY)
    wanted = uncached(lanes, lambda: "wanted", Lane.HEAVY)
    abandoned.wanted_until = 0
    gate.set()
    assert (wanted.outcome.result(PATIENCE_S), done) == ("wanted", [])
    with pytest.raises(CancelledError):
        abandoned.outcome.result()


def test_work_that_runs_long_lets_more_start_beside_it_up_to_twice_the_width(gate, monkeypatch):
    lanes = filled(gate, Lane.HEAVY)
    second, third = (uncached(lanes, gate.wait, Lane.HEAVY) for _ in range(2))
    monkeypatch.setattr(turns, "_OVERSTAY_S", 0)
    assert [lanes.progress(task).ahead for task in (second, third)] == [None, 2]


def test_a_failure_is_raised_for_whoever_asked_and_frees_its_place(gate):
    lanes = Turns()
    failing = uncached(lanes, lambda: 1 / 0, Lane.HEAVY)
    with pytest.raises(ZeroDivisionError):
        failing.outcome.result(PATIENCE_S)
    assert uncached(lanes, lambda: "next", Lane.HEAVY).outcome.result(PATIENCE_S) == "next"


def test_a_full_queue_is_busy(gate, monkeypatch):
    lanes = filled(gate, Lane.HEAVY)
    uncached(lanes, gate.wait, Lane.HEAVY)
    monkeypatch.setattr(turns, "MOST_WAITING", 1)
    with pytest.raises(BusyError):
        lanes.add(Task(list))
