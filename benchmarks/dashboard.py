"""The dashboard as a user meets it: a real server, and Chromium on the same cores."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.measure import Line, duration, seconds_for, within
from scripts.driving import Server, chromium, new_page, serving, settle
from services.catalogue.surveys import open_survey
from services.data.survey import Survey

# An answer that takes seconds comes in several requests, all but the last of which get a 202.
_SLOWEST_ANSWER = """() => {
    const entries = performance.getEntriesByType('resource');
    const firstWait = Math.min(...entries.filter((one) => one.responseStatus === 202).map((one) => one.requestStart));
    return Math.max(...entries.map((one) => one.responseStart - Math.min(one.requestStart, firstWait))) / 1000;
}"""
_STEPS = 120
_IDLE_PERCENT = 5
_CHANGE = """(choices) => new Promise((done) => {
    performance.clearResourceTimings();
    new MutationObserver(done).observe(document.getElementById('advice-panel'), { attributeFilter: ['data-for'] });
    opilio.scenario.update(choices);
}).then(() => null)"""


def dashboard_lines(data: str) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        # Empty folders for results and for compiled code make the first start a first one ever.
        fresh = {"OPILIO_CACHE_DIR": folder, "OPILIO_DATA_DIR": folder, "NUMBA_CACHE_DIR": f"{folder}/numba"}
        yield within("Start to all three risks, the first time ever", _start(browser, data, fresh), 20)
        starts = sorted(_start(browser, data, fresh) for _ in range(5))
        yield within("Start to all three risks", starts[2], 5, f"from {duration(starts[0])} to {duration(starts[-1])}")
        with serving(data, fresh) as server:
            yield from _use(new_page(browser), server, open_survey(data))


def _start(browser: Browser, data: str, environment: dict[str, str]) -> float:
    """Seconds until the Quota page is drawn whole."""
    page = new_page(browser)
    start = time.perf_counter()
    with serving(data, environment) as server:
        page.goto(server.address)
        for drawn in (".answer .upper", "#risk-curves .trace"):
            page.wait_for_function("(drawn) => document.querySelector(drawn)", arg=drawn, timeout=120_000)
        settle(page)
        seconds = time.perf_counter() - start
        page.close()
    return seconds


def _use(page: Page, server: Server, survey: Survey) -> Iterator[Line]:
    page.goto(server.address)
    settle(page)
    at_once = _dragging(page).measured
    _wait_until_idle(server)
    page.goto(server.address)
    settle(page)
    dragging = _dragging(page)
    yield replace(dragging, beside=f"{dragging.beside}; while the server warms up, {at_once}")

    latest = max(survey.tows)
    changes: dict[str, list[dict[str, object]]] = {
        "A left-out tow": [{"exclude": f"{latest}:{tow}"} for tow in survey.tows[latest].ids[:7]],
        "A variogram set by hand": [{"exclude": None, "range_km": km} for km in range(30, 65, 5)],
        "A new way of fitting every year's variogram": [{"range_km": None, "lags": lags} for lags in range(20, 25)],
        "A new year": [{"lags": None, "year": year} for year in range(2012, 2019)],
    }
    for name, steps in changes.items():
        on_server, to_paint = zip(*(_change(page, step) for step in steps), strict=True)
        yield within(f"{name} to all three risks: server", statistics.median(on_server), 0.5)
        yield within("The same, to paint", statistics.median(to_paint), 1)

    for path in ("/stock", "/outlook", "/variograms"):
        page.goto(server.address + path)
        settle(page)
    yield _followed(page, server)

    parent = psutil.Process(server.process_id)
    megabytes = sum(_megabytes(process) for process in (parent, *parent.children()))
    yield Line("Memory, after all of the above", f"{megabytes:,.0f} MB", "600 MB", megabytes <= 600)


def _wait_until_idle(server: Server) -> None:
    """For some seconds after a start, the server keeps a core busy with loading its kernels."""
    process = psutil.Process(server.process_id)
    while process.cpu_percent(interval=1) > _IDLE_PERCENT:
        pass


def _dragging(page: Page) -> Line:
    """A redraw is all that the browser's main thread does for a step: script, style, layout and paint."""
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable")

    def busy_seconds() -> float:
        metrics = devtools.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    before = busy_seconds()
    seconds = seconds_for(lambda: page.evaluate(Path(__file__).with_name("redraw.js").read_text(), _STEPS))
    redraw = (busy_seconds() - before) / _STEPS
    page.dispatch_event("body", "pointerup")
    measured = f"{duration(redraw)}, {len(requests)} requests"
    holds = redraw <= 0.016 and not requests
    return Line("Dragging a quota slider", measured, "16 ms, none", holds, f"{_STEPS / seconds:.0f} frames a second")


def _followed(presenter: Page, server: Server) -> Line:
    presenter.goto(f"{server.address}/present?year=2012&slide=risk")
    presenter.get_by_role("button", name="Room").click()
    link = presenter.locator(".room-link").inner_text()
    follower = new_page(cast(Browser, presenter.context.browser))
    follower.goto(link)
    settle(follower)

    def move(quota_t: int) -> None:
        presenter.evaluate("quota => opilio.scenario.update({ quota })", quota_t)
        follower.wait_for_function(
            "text => document.querySelector('h1 .quota')?.textContent.startsWith(text)", arg=f"{quota_t:,}"
        )

    move(10_000)
    slowest = max(seconds_for(partial(move, quota_t)) for quota_t in range(20_000, 30_000, 1000))
    follower.close()
    return within("A follower shows the presenter's quota, slowest of 10", slowest, 1)


def _change(page: Page, choices: dict[str, object]) -> tuple[float, float]:
    def change() -> None:
        page.evaluate(_CHANGE, choices)
        settle(page)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    seconds = seconds_for(change)
    return page.evaluate(_SLOWEST_ANSWER), seconds


def _megabytes(process: psutil.Process) -> float:
    """Pages that processes share count once, where the system can tell."""
    memory = process.memory_full_info()
    return float(getattr(memory, "pss", memory.rss)) / 1e6
