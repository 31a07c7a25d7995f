"""A meeting's load on one server process: followers who ask for the presenter's view, and people who explore.

The people are threads that send what Chromium sent as it went through the same pages. The presenter moves only
quotas, which a follower's browser draws without the server; when a year changes, see the last line.
"""

import json
import random
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import psutil

from benchmarks.measure import Line, duration, seconds_for, within
from benchmarks.people import DASH, Person
from scripts.driving import Server, chromium, new_page, serving, settle

FOLLOWERS = 100
EXPLORERS = 10
SECONDS = 60
_ASK_S = 0.25
_THINK_S = 2.0
_MOVE_S = 2.0
_MOST_GROWTH_MB = 20
_YEARS = (2010, 2011, 2012)
_PRESENTED = {"the risk": "/present?slide=risk", "the rule's test": "/present?slide=rules"}
_PAGES = (
    *("/?", "/outlook?", "/outlook?outlook_tab=rules", "/stock?", "/stock?stock_tab=indicators", "/variograms?"),
    *_PRESENTED.values(),
)


@dataclass
class _Record:
    errors: list[str] = field(default_factory=list)
    answers_s: list[float] = field(default_factory=list)
    lags_s: list[float] = field(default_factory=list)
    shown_at: dict[str, float] = field(default_factory=dict)


def meeting_lines(data: str) -> Iterator[Line]:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(data, {"OPILIO_DATA_DIR": folder, "OPILIO_CACHE_DIR": folder}) as server,
    ):
        steps = _steps(server)
        record = _Record()
        presenter = Person(server, record.errors)
        process = psutil.Process(server.process_id)
        room = json.loads(presenter.ask("POST", "/rooms", '{"view": "/present?"}'))
        over = threading.Event()
        address = f"/rooms/{room['name']}"
        megabytes = []
        with ThreadPoolExecutor(FOLLOWERS + EXPLORERS) as pool:
            people = [
                pool.submit(_follow, Person(server, record.errors), address, record, over) for _ in range(FOLLOWERS)
            ]
            people += [
                pool.submit(_explore, Person(server, record.errors), list(steps.values()), record, over, seed)
                for seed in range(EXPLORERS)
            ]
            for move in range(int(SECONDS / _MOVE_S)):
                record.shown_at[view := f"/present?quota={20_000 + move}"] = time.perf_counter()
                presenter.ask("PUT", address, json.dumps({"view": view}), room["key"])
                time.sleep(_MOVE_S)
                megabytes.append(process.memory_info().rss / 1e6)
            over.set()
            for person in people:
                person.result()

        def change_year(view: str, person: Person) -> None:
            for body in steps[view, _YEARS[-1]]:
                person.fill_panel(body)

        with ThreadPoolExecutor(FOLLOWERS) as pool:

            def all_at_once(view: str) -> None:
                list(pool.map(partial(change_year, view), [Person(server, record.errors) for _ in range(FOLLOWERS)]))

            everyone = {name: seconds_for(partial(all_at_once, view)) for name, view in _PRESENTED.items()}

    work = f"{FOLLOWERS} followers and {EXPLORERS} explorers for {SECONDS} s"
    yield Line(
        f"{work}: errors", str(len(record.errors)), "0", not record.errors, "; ".join(sorted(set(record.errors)))
    )
    yield within(
        "The same: 95% of cached answers",
        float(np.quantile(record.answers_s, 0.95)),
        0.3,
        f"{len(record.answers_s):,} answers",
    )
    yield within(
        "The same: the slowest follower to hear of a move",
        max(record.lags_s),
        1,
        f"median {duration(float(np.median(record.lags_s)))}",
    )
    growth = megabytes[-1] - megabytes[len(megabytes) // 4]
    yield Line(
        "The same: growth in memory after the first quarter",
        f"{growth:.0f} MB",
        f"{_MOST_GROWTH_MB} MB",
        growth <= _MOST_GROWTH_MB,
        f"to {megabytes[-1]:.0f} MB",
    )
    for name, seconds in everyone.items():
        yield within(f"{FOLLOWERS} followers all draw another year of {name}, cached", seconds, 1)


def _steps(server: Server) -> dict[tuple[str, int], list[str]]:
    """What the browser asks as it changes to each year on each page, once all of it is in the cache."""
    steps: dict[tuple[str, int], list[str]] = {}
    sent: list[str] = []
    with chromium() as browser:
        page = new_page(browser)
        page.on("request", lambda request: sent.append(request.post_data or "") if DASH in request.url else None)
        for path in _PAGES:
            page.goto(f"{server.address}{path}&year={_YEARS[-1]}")
            settle(page)
            for year in _YEARS * 2:
                sent.clear()
                page.evaluate("year => opilio.scenario.update({ year })", year)
                page.wait_for_timeout(200)
                settle(page)
                steps[path, year] = list(dict.fromkeys(sent))
    return steps


def _follow(person: Person, address: str, record: _Record, over: threading.Event) -> None:
    seen: Any = None
    over.wait(random.random() * _ASK_S)
    while not over.wait(_ASK_S):
        view = json.loads(person.ask("GET", address)).get("view")
        if view != seen and view in record.shown_at:
            record.lags_s.append(time.perf_counter() - record.shown_at[view])
        seen = view


def _explore(person: Person, steps: list[list[str]], record: _Record, over: threading.Event, seed: int) -> None:
    rng = random.Random(seed)
    while not over.wait(rng.uniform(0, 2 * _THINK_S)):
        record.answers_s.extend(seconds_for(partial(person.fill_panel, body)) for body in rng.choice(steps))
