"""How a request waits for work that takes its turn, without holding up the server's other requests.

A page's request carries a ticket from assets/scripts/requests.js. It is held for a moment, and then told in a 202 how
far its work is, and the page sends it again. A program's request has no ticket, and is held until the work is done.
"""

import re
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, NoReturn, TypeVar, cast

from cachetools import TTLCache
from dash.exceptions import PreventUpdate
from flask import Response, after_this_request, jsonify, request

from app.panels.counter import standing_aside
from app.replies import unavailable
from services.runtime.turns import ABANDONED_AFTER_S, MOST_WAITING, BusyError, Lane, Progress, Task, Turns

Result = TypeVar("Result")

MOST_HELD = 112
TICKET = "X-Opilio-Ticket"
IN_ROOM = "X-Opilio-Room"  # "together" from a presenter and those who follow, whose work goes first; or else "alone".

_TICKET = re.compile(r"([\w-]{8,60})\.(\d{1,9})")  # The place on a screen, and the number of the request.
_HOLD_S = 2.0
_HOLD_IN_ROOM_S = 0.4  # A browser has six connections to a server, and its room's messages need one.
_PAUSE_S = 0.25
_PAUSE_FOR_EACH_AHEAD_S = 0.03
_LONGEST_PAUSE_S = 2.0
_NEAR_THE_FRONT = 12


class WaitingRoom:
    def __init__(self) -> None:
        self._turns = Turns()
        self._holds = threading.BoundedSemaphore(MOST_HELD)
        self._tickets: TTLCache[str, tuple[int, Task]] = TTLCache(2 * MOST_WAITING, 2 * ABANDONED_AFTER_S)
        self._lock = threading.Lock()

    def answer(self, work: Callable[[], Result]) -> Result:
        """The result of a callback's work. Its request may end here instead, in a 202 or, if busy, a 503."""
        ticket = _TICKET.fullmatch(request.headers.get(TICKET, ""))
        try:
            return self._look_in(ticket[1], int(ticket[2]), work) if ticket else self.wait_for(work)
        except BusyError as error:
            _reply(unavailable(error))

    def _look_in(self, place: str, number: int, work: Callable[[], Result]) -> Result:
        task = self._task_of(place, number, work)
        near = task.lane is Lane.CACHED or (self._turns.progress(task).ahead or 0) < _NEAR_THE_FRONT
        held = near and self._holds.acquire(blocking=False)
        if held:
            _wait(task, _HOLD_IN_ROOM_S if IN_ROOM in request.headers else _HOLD_S)
            self._holds.release()
        if task.outcome.cancelled() or not task.outcome.done():
            _reply(_not_yet(self._turns.progress(task), held=held))
        with self._lock:
            if self._tickets.get(place, (0, None))[1] is task:
                del self._tickets[place]
        return cast(Result, task.outcome.result())

    def wait_for(self, work: Callable[[], Result]) -> Result:
        """The result of the work, however long its turn takes. Raises `BusyError` if too many requests wait already."""
        if not self._holds.acquire(blocking=False):
            raise BusyError
        try:
            self._turns.add(task := Task(work))
            while not task.outcome.done():
                self._turns.progress(task)
                _wait(task, _PAUSE_S)
        finally:
            self._holds.release()
        if task.outcome.cancelled():  # The whole machine slept.
            raise BusyError
        return cast(Result, task.outcome.result())

    def _task_of(self, place: str, number: int, work: Callable[[], Any]) -> Task:
        """The task that this ticket started. A later request for the same place on a screen cancels it."""
        with self._lock:
            latest, task = self._tickets.get(place, (-1, None))
            if number < latest:
                raise PreventUpdate
            if task is None or number > latest or task.outcome.cancelled():
                if task:
                    task.outcome.cancel()
                task = Task(work, urgent=request.headers.get(IN_ROOM) == "together")
                self._turns.add(task)
            self._tickets[place] = number, task
            return task


def _wait(task: Task, seconds: float) -> None:
    with standing_aside(), suppress(TimeoutError, CancelledError):
        task.outcome.exception(seconds)


def _reply(response: Response) -> NoReturn:
    """End a callback with this response. Dash would print any other exception than its own."""
    after_this_request(lambda _: response)
    raise PreventUpdate


def _not_yet(progress: Progress, *, held: bool) -> Response:
    pause_s = 0 if held else min(_PAUSE_S + _PAUSE_FOR_EACH_AHEAD_S * (progress.ahead or 0), _LONGEST_PAUSE_S)
    response = jsonify(ahead=progress.ahead, seconds=progress.seconds, pause_s=pause_s)
    response.status_code = 202
    return response
