"""Taking turns at a server's cores, so that no number of visitors keeps them from its quick routes.

Nobody can tell beforehand whether a page's results are in the cache. So all work starts in a lane for cached results.
At the first result that is not, it is unwound, and starts again when its turn comes in a lane that computes.
Unwinding costs little, since all before it was cached, and it means that no work waits for a turn with a lock in hand.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from services.engines.errors import NoEstimateError
from services.engines.message import Message

MOST_WAITING = 1000
ABANDONED_AFTER_S = 6.0
# Work that runs for longer lets other work start beside it, up to twice its lane's width.
_OVERSTAY_S = 3.0


class Lane(IntEnum):
    CACHED = 0
    ORDINARY = 1
    HEAVY = 2


WIDTHS = {Lane.CACHED: 3, Lane.ORDINARY: 3, Lane.HEAVY: 1}

_lane_in = ContextVar[Lane | None]("the lane that this work is in", default=None)
_lane_to_compute = ContextVar("the lane in which this work may compute", default=Lane.ORDINARY)


class BusyError(NoEstimateError):
    """The server has no room for more work now. The same request may succeed later."""

    def __init__(
        self, message: str = Message("The server is busy with other heavy work. Try again in a moment.")
    ) -> None:
        super().__init__(message)


class OutOfTurn(BaseException):
    """Unwinds work that must wait for a turn in `lane`. It is no `Exception`, so no handler of failures takes it."""

    def __init__(self, lane: Lane) -> None:
        super().__init__(lane)
        self.lane = lane


def has_turn() -> bool:
    """Whether the caller may compute now. Commands, notebooks and jobs are in no lane, and always may."""
    lane = _lane_in.get()
    return lane is None or lane >= _lane_to_compute.get()


def require_turn() -> None:
    """Call this before computing, or waiting for, anything slow."""
    if not has_turn():
        raise OutOfTurn(_lane_to_compute.get())


@contextmanager
def computing_in(lane: Lane) -> Iterator[None]:
    """Whatever is not cached within this block takes its turn in `lane`."""
    token = _lane_to_compute.set(lane)
    try:
        yield
    finally:
        _lane_to_compute.reset(token)


class Task:
    """Work that waits for its turn or runs, in the context of whoever asked for it. `urgent` work goes first."""

    def __init__(self, work: Callable[[], Any], *, urgent: bool = False) -> None:
        self.urgent = urgent
        self.outcome = Future[Any]()
        self.lane = Lane.CACHED
        self.wanted_until = time.monotonic() + ABANDONED_AFTER_S
        self._work = work
        self._context = copy_context()

    def attempt(self) -> Any:
        context = self._context.copy()
        context.run(_lane_in.set, self.lane)
        return context.run(self._work)


@dataclass(frozen=True)
class Progress:
    """A task either waits behind so many others, or has run for `seconds`."""

    ahead: int | None
    seconds: float


class Turns:
    """The lanes of one server process. Each does a few tasks at once, in the order in which they came."""

    def __init__(self) -> None:
        self._waiting: dict[Lane, list[Task]] = {lane: [] for lane in Lane}
        self._running: dict[Lane, dict[Task, float]] = {lane: {} for lane in Lane}
        self._lock = threading.Lock()

    def add(self, task: Task) -> None:
        with self._lock:
            self._drop_abandoned()
            if sum(map(len, self._waiting.values())) >= MOST_WAITING:
                raise BusyError
            self._queue(task)

    def progress(self, task: Task) -> Progress:
        """How far the task is. One that nobody has asked about for some seconds is cancelled before its turn."""
        with self._lock:
            now = time.monotonic()
            task.wanted_until = now + ABANDONED_AFTER_S
            self._start_more(task.lane)
            waiting = self._waiting[task.lane]
            if task in waiting:
                return Progress(waiting.index(task) + len(self._running[task.lane]), 0)
            return Progress(None, now - self._running[task.lane].get(task, now))

    def _queue(self, task: Task) -> None:
        waiting = self._waiting[task.lane]
        waiting.insert(sum(other.urgent for other in waiting) if task.urgent else len(waiting), task)
        self._start_more(task.lane)

    def _drop_abandoned(self) -> None:
        now = time.monotonic()
        for waiting in self._waiting.values():
            for task in waiting:
                if task.wanted_until < now:
                    task.outcome.cancel()
            waiting[:] = [task for task in waiting if not task.outcome.cancelled()]

    def _start_more(self, lane: Lane) -> None:
        while self._waiting[lane] and self._has_room(lane):
            self._drop_abandoned()
            if self._waiting[lane]:
                task = self._waiting[lane].pop(0)
                self._running[lane][task] = time.monotonic()
                threading.Thread(target=self._run, args=(task,), name="opilio-turn", daemon=True).start()

    def _has_room(self, lane: Lane) -> bool:
        starts = self._running[lane].values()
        recent = sum(time.monotonic() - start < _OVERSTAY_S for start in starts)
        return recent < WIDTHS[lane] and len(starts) < 2 * WIDTHS[lane]

    def _run(self, task: Task) -> None:
        lane = task.lane
        with suppress(InvalidStateError):  # It was cancelled as it ran.
            try:
                task.outcome.set_result(task.attempt())
            except OutOfTurn as unwound:
                next_lane = unwound.lane
            except Exception as error:  # Raised again for whoever asks.
                task.outcome.set_exception(error)
        with self._lock:
            del self._running[lane][task]
            if not task.outcome.done():
                task.lane = next_lane
                self._queue(task)
            self._start_more(lane)
