"""Slow work done in the background, for pages that keep asking until it is ready."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from services.engines.message import Message

Result = TypeVar("Result")
Report = Callable[[str], None]

_ABANDONED_AFTER_S = 15.0


@dataclass(frozen=True)
class Pending:
    """What a job is doing now."""

    step: str


@dataclass
class _Job(Generic[Result]):
    work: Callable[[Report], Result]
    asked_at: float = field(default_factory=time.monotonic)
    step: str = Message("Waiting for another calculation")
    outcome: list[Result] = field(default_factory=list)
    error: Exception | None = None
    done: threading.Event = field(default_factory=threading.Event)

    def report(self, step: str) -> None:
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
            job.asked_at = time.monotonic()
            if not self._running:
                self._running = True
                threading.Thread(target=self._run, name="opilio-jobs", daemon=True).start()
        if not job.done.wait(wait_s):
            return Pending(job.step)
        with self._lock:
            self._jobs.pop(key, None)
        if job.error:
            raise job.error
        return job.outcome[0]

    def _run(self) -> None:
        while job := self._next():
            try:
                job.outcome.append(job.work(job.report))
            except Exception as error:  # Raised again for whoever asks.
                job.error = error
            job.done.set()

    def _next(self) -> _Job[Result] | None:
        with self._lock:
            oldest = time.monotonic() - _ABANDONED_AFTER_S
            self._jobs = {key: job for key, job in self._jobs.items() if job.asked_at > oldest}
            waiting = [job for job in self._jobs.values() if not job.done.is_set()]
            self._running = bool(waiting)
            return max(waiting, key=lambda job: job.asked_at, default=None)
