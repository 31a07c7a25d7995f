"""Slow work done in the background, for pages that keep asking until it is ready."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from services.engines.errors import NoEstimateError
from services.engines.message import Message

Result = TypeVar("Result")
Report = Callable[[str], None]

ABANDONED_AFTER_S = 15.0
_LONGEST_WAIT_S = 300
GRACE_S = 2.0  # After a cancellation, the time that others who wait for the same job have to ask again.


@dataclass(frozen=True)
class Pending:
    """What a job is doing now."""

    step: str


class AbandonedError(Exception):
    """Raised in a job as it reports a step, if nobody waits for it any more."""


class Jobs(Protocol):
    """Work must be picklable, since it may be done on another machine."""

    def ask(self, key: str, work: Callable[[Report], Any], *, wait_s: float = ...) -> Any: ...

    def cancel(self, key: str) -> None: ...


@dataclass
class _Job(Generic[Result]):
    work: Callable[[Report], Result]
    wanted_until: float = 0
    step: str = Message("Waiting for another calculation")
    outcome: list[Result] = field(default_factory=list)
    error: Exception | None = None
    done: threading.Event = field(default_factory=threading.Event)

    def report(self, step: str) -> None:
        if time.monotonic() > self.wanted_until:
            raise AbandonedError
        self.step = step


class JobQueue(Generic[Result]):
    """One job at a time, the most recently asked for first. A job that nobody asks for any more is dropped."""

    def __init__(self) -> None:
        self._jobs: dict[str, _Job[Result]] = {}
        self._lock = threading.Lock()
        self._running = False

    def ask(self, key: str, work: Callable[[Report], Result], *, wait_s: float = 0.05) -> Result | Pending:
        """Start `work` unless it is under way. Gives its result, raises its error, or says how far it is."""
        with self._lock:
            job = self._jobs.setdefault(key, _Job(work))
            job.wanted_until = time.monotonic() + wait_s + ABANDONED_AFTER_S
            if not self._running:
                self._running = True
                threading.Thread(target=self._run, name="opilio-jobs", daemon=True).start()
        if not job.done.wait(wait_s):
            return Pending(job.step)
        with self._lock:
            if self._jobs.get(key) is job:
                del self._jobs[key]
        if isinstance(job.error, AbandonedError):
            return Pending(job.step)
        if job.error:
            raise job.error
        return job.outcome[0]

    def cancel(self, key: str) -> None:
        """It goes on if someone else still asks for it."""
        with self._lock:
            if job := self._jobs.get(key):
                job.wanted_until = min(job.wanted_until, time.monotonic() + GRACE_S)

    def _run(self) -> None:
        while job := self._next():
            try:
                job.outcome.append(job.work(job.report))
            except Exception as error:  # Raised again for whoever asks.
                job.error = error
            job.done.set()

    def _next(self) -> _Job[Result] | None:
        with self._lock:
            self._jobs = {key: job for key, job in self._jobs.items() if job.wanted_until > time.monotonic()}
            waiting = [job for job in self._jobs.values() if not job.done.is_set()]
            self._running = bool(waiting)
            return max(waiting, key=lambda job: job.wanted_until, default=None)


def wait_for(ask: Callable[[], Result | Pending]) -> Result:
    deadline = time.monotonic() + _LONGEST_WAIT_S
    while isinstance(answer := ask(), Pending):
        if time.monotonic() > deadline:
            raise NoEstimateError(Message("That is taking too long. {step}.", step=answer.step))
        time.sleep(0.1)
    return answer
