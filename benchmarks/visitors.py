"""Whether a room and the health check answer while 30 visitors each ask for a year that is not in the cache."""

import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice, product

from app.panels.waiting import IN_ROOM
from benchmarks.measure import Line, duration, seconds_for, within
from benchmarks.people import DASH, Person
from scripts.driving import Server, chromium, new_page, serving, settle
from services.data.survey import Survey

VISITORS = 30
_ASK_S = 0.1


def visitor_lines(data: str, survey: Survey) -> Iterator[Line]:
    # There are fewer years than visitors, so those who come to a year again fit its variogram with other lags.
    years = sorted(survey.years_with(survey.stock.fishable), reverse=True)
    methods = ("", *(f"lags={lags}&" for lags in range(20, 20 + VISITORS)))
    *queries, presented = (f"{method}year={year}" for method, year in islice(product(methods, years), VISITORS + 1))
    bodies = _requests_for_a_year(data, years[1])
    errors: list[str] = []

    with _fresh_server(data) as server, ThreadPoolExecutor((VISITORS + 1) * len(bodies)) as pool:

        def fill(body: str, query: str, headers: dict[str, str]) -> float:
            Person(server, errors).fill_panel(body.replace(f"year={years[1]}", query), headers)
            return time.perf_counter()

        person = Person(server, errors)
        room = json.loads(person.ask("POST", "/rooms", '{"view": "/present?"}'))
        address = f"/rooms/{room['name']}"
        quick = {
            "`/healthz`": partial(person.ask, "GET", "/healthz"),
            "a move": partial(person.ask, "PUT", address, '{"view": "/present?slide=map"}', room["key"]),
            "a follower's look": partial(person.ask, "GET", address),
        }
        waits: dict[str, list[float]] = {name: [] for name in quick}
        start = time.perf_counter()
        panels = [pool.submit(fill, body, query, {}) for query in queries for body in bodies]
        presenters = [pool.submit(fill, body, presented, {IN_ROOM: "together"}) for body in bodies]
        while not all(panel.done() for panel in panels + presenters):
            for name, ask in quick.items():
                waits[name].append(seconds_for(ask))
            time.sleep(_ASK_S)

    slowest = ", ".join(f"{name} {duration(max(seconds))}" for name, seconds in waits.items())
    every = [one for seconds in waits.values() for one in seconds]
    yield within(
        f"`/healthz` and a room, while {VISITORS} visitors each ask for an uncached year: the slowest answer",
        max(every),
        1,
        f"{slowest}; median {duration(statistics.median(every))} of {len(every)}",
    )
    last, presenter = (duration(max(one.result() for one in group) - start) for group in (panels, presenters))
    served = f"the presenter, who asks last, is served in {presenter}, and the last visitor in {last}"
    yield Line("The same: errors", str(len(errors)), "0", not errors, "; ".join([served, *sorted(set(errors))]))


@contextmanager
def _fresh_server(data: str) -> Iterator[Server]:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(data, {"OPILIO_DATA_DIR": folder, "OPILIO_CACHE_DIR": folder}) as server,
    ):
        yield server


def _requests_for_a_year(data: str, year: int) -> list[str]:
    """What Chromium sends as the Quota page changes to that year. Its server's cache is then dropped."""
    sent: list[str] = []
    with _fresh_server(data) as server, chromium() as browser:
        page = new_page(browser)
        page.goto(server.address)
        settle(page)
        page.on("request", lambda request: sent.append(request.post_data or "") if DASH in request.url else None)
        page.evaluate("year => opilio.scenario.update({ year })", year)
        page.wait_for_timeout(200)
        settle(page)
    return list(dict.fromkeys(sent))
