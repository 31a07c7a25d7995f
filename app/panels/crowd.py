"""When a presenter changes the year, a hundred screens ask for the same panels at once. Each is made once."""

import hashlib
import threading
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cachetools import TTLCache
from flask import Response, g, has_request_context, request

from app.panels.counter import standing_aside
from app.panels.dashboard import Dashboard, Filler, Unfinished
from services.engines.errors import OpilioError
from services.runtime.turns import OutOfTurn, has_turn, require_turn
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

_MOST_KEPT = 8
_MOST_BYTES_KEPT = 8_000_000
_KEPT_S = 30
_WAIT_FOR_THE_FIRST_S = 1.0


@dataclass(frozen=True)
class _Sent:
    scenario: Link
    grounds: tuple[str, ...]
    content: bytes


def shared(filler: Filler) -> Filler:
    """Only for a panel that rests on nothing but the survey, the official series and the scenario.

    An unfinished answer or a failure is not kept, but those already waiting get it too, or they would go one by one.
    """
    answers = TTLCache(_MOST_KEPT, _KEPT_S)
    lock = threading.Lock()

    def answer(analysis: Analysis, scenario: Link) -> Any:
        grounds = _grounds(analysis, scenario)
        ours = Future[Any]()
        with lock:
            coming, computes = answers.setdefault(grounds, (ours, has_turn()))
        if coming is ours:
            try:
                ours.set_result(filler(analysis, scenario))
            except (Exception, OutOfTurn) as error:  # Raised below, for each who waits.
                ours.set_exception(error)
            if ours.exception() or isinstance(ours.result(), Unfinished):
                with lock:
                    answers.pop(grounds, None)
        elif computes and not coming.done():
            require_turn()
        if not isinstance(coming.result(), Unfinished):
            allow_resending(analysis, scenario)
        return coming.result()

    return answer


def allow_resending(analysis: Analysis, scenario: Link) -> None:
    """Say that this request's answer rests on nothing but the request, the survey and the official series."""
    if has_request_context():
        g.shared_answer = scenario, _grounds(analysis, scenario)


def resend_shared_answers(dashboard: Dashboard) -> None:
    """Writing a shared answer as JSON is most of its cost, so the very same request gets the very same bytes."""
    sent = TTLCache(_MOST_BYTES_KEPT, _KEPT_S, getsizeof=lambda one: len(one.content))
    under_way: dict[bytes, threading.Event] = {}
    lock = threading.Lock()

    def wait_for_the_first() -> None:
        """A crowd's requests all come before the first of them is answered."""
        ours = threading.Event()
        with lock:
            first = ours if _asked() in sent else under_way.setdefault(_asked(), ours)
        if first is ours:
            g.first_to_ask = _asked(), ours
        else:
            with standing_aside():
                first.wait(_WAIT_FOR_THE_FIRST_S)

    @dashboard.app.server.teardown_request
    def let_the_others_go(_: BaseException | None) -> None:
        asked, done = g.pop("first_to_ask", (None, None))
        if done:
            with lock:
                if under_way.get(asked) is done:
                    del under_way[asked]
            done.set()

    @dashboard.app.server.before_request
    def send_again() -> Response | None:
        if request.path != "/_dash-update-component":
            return None
        wait_for_the_first()
        with lock:
            before = sent.get(_asked())
        with suppress(OpilioError):  # The survey has gone, which the panel will say.
            if before and before.grounds == _grounds(dashboard.analysis(before.scenario), before.scenario):
                return Response(before.content, mimetype="application/json")
        return None

    @dashboard.app.server.after_request
    def keep(response: Response) -> Response:
        if "shared_answer" in g and response.status_code == 200:
            scenario, grounds = g.shared_answer
            with lock, suppress(ValueError):  # One answer can be too large for the whole store.
                sent[_asked()] = _Sent(scenario, grounds, response.get_data())
        return response


def _grounds(analysis: Analysis, scenario: Link) -> tuple[str, ...]:
    return analysis.survey.fingerprint, analysis.survey.name, repr(analysis.official.added), scenario.to_query()


def _asked() -> bytes:
    return hashlib.sha256(request.get_data()).digest()
