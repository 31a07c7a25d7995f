"""Slow work done in the background, for pages that keep asking until it is ready.

Pages ask `background.Background`. It hands the work to one of two back ends: `local`, a thread of this process, or
`celery`, the workers that share a Redis. Either may run it `apart`, in a process of its own.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from services.engines.message import Message
from services.runtime.turns import BusyError

Result = TypeVar("Result")
Report = Callable[[str], None]

ABANDONED_AFTER_S = 15.0
GRACE_S = 2.0  # After a cancellation, the time that others who wait for the same job have to ask again.
_LONGEST_WAIT_S = 300


@dataclass(frozen=True)
class Pending:
    """What a job is doing now."""

    step: str


class AbandonedError(Exception):
    """Raised in a job as it reports a step, if nobody waits for it any more."""


class Jobs(Protocol):
    """A back end. Work must be picklable, since it may be done on another machine."""

    def ask(self, key: str, work: Callable[[Report], Any], *, wait_s: float = ...) -> Any:
        """Start `work` unless it is under way. Gives its result, raises its error, or says how far it is."""

    def cancel(self, key: str) -> None:
        """The job goes on if someone else still asks for it."""


def wait_for(ask: Callable[[], Result | Pending]) -> Result:
    """Ask again and again until the answer comes, as a download must."""
    deadline = time.monotonic() + _LONGEST_WAIT_S
    while isinstance(answer := ask(), Pending):
        if time.monotonic() > deadline:
            raise BusyError(Message("That is taking too long. {step}.", step=answer.step))
        time.sleep(0.1)
    return answer
