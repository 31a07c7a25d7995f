"""The dashboard as a user meets it: a real server, and Chromium on the same cores."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import cast

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.measure import Line, duration, seconds_for, within
from scripts.driving import Server, chromium, new_page, serving, settle

_SLOWEST_ANSWER = """() => Math.max(...performance.getEntriesByType('resource')
    .map((entry) => entry.responseStart - entry.requestStart)) / 1000"""


def dashboard_lines(data: str) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        # Empty folders for results and for compiled code make the first start a first one ever.
        fresh = {
            "OPILIO_CACHE_DIR": folder,
            "OPILIO_DATA_DIR": folder,
            "NUMBA_CACHE_DIR": f"{folder}/numba",
            "PYTENSOR_FLAGS": f"cxx=,base_compiledir={folder}/pytensor",
        }
        usable, complete = _start(browser, data, fresh)
        yield within(
            "Start to a usable page, the first time ever", usable, 20, f"the forecast follows at {duration(complete)}"
        )
        starts = sorted(_start(browser, data, fresh)[0] for _ in range(5))
        yield within("Start to a usable page", starts[2], 5, f"from {duration(starts[0])} to {duration(starts[-1])}")
        with serving(data, fresh) as server:
            yield from _use(new_page(browser), server)


def _start(browser: Browser, data: str, environment: dict[str, str]) -> tuple[float, float]:
    """Seconds until the Quota page is drawn, and until it has its forecast too."""
    page, start = new_page(browser), time.perf_counter()
    with serving(data, environment) as server:
        page.goto(server.address)
        page.wait_for_function("() => document.querySelector('#answer .exploitation')", timeout=120_000)
        settle(page, with_jobs=False)
        usable = time.perf_counter() - start
        settle(page)
        complete = time.perf_counter() - start
        page.close()
    return usable, complete


def _use(page: Page, server: Server) -> Iterator[Line]:
    for path in ("/stock?year=2012", "/?year=2012"):
        page.goto(server.address + path)
        settle(page)
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    redraw = statistics.median(page.evaluate(Path(__file__).with_name("redraw.js").read_text())) / 1000
    holds = redraw <= 0.05 and not requests
    yield Line("Dragging a quota slider", f"{duration(redraw)}, {len(requests)} requests", "50 ms, none", holds)

    page.goto(f"{server.address}/variograms?window=2")
    settle(page)
    on_server, to_paint = zip(*(_change(page, year) for year in range(2003, 2012)), strict=True)
    yield within("A new year or variogram, uncached: server", statistics.median(on_server), 0.3)
    yield within("A new year or variogram, uncached: to paint", statistics.median(to_paint), 1)

    yield _followed(page, server)

    parent = psutil.Process(server.process_id)
    sizes = [_megabytes(process) for process in (parent, *parent.children())]
    beside = f"server {sizes[0]:,.0f} MB, sampler {sum(sizes[1:]):,.0f} MB"
    yield Line("Memory, after all of the above", f"{sum(sizes):,.0f} MB", "1 GB", sum(sizes) <= 1000, beside)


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


def _change(page: Page, year: int) -> tuple[float, float]:
    def change() -> None:
        page.evaluate("year => { performance.clearResourceTimings(); opilio.scenario.update({ year }) }", year)
        page.wait_for_function("year => document.querySelector('h1').textContent.includes(year)", arg=year)
        settle(page)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    seconds = seconds_for(change)
    return page.evaluate(_SLOWEST_ANSWER), seconds


def _megabytes(process: psutil.Process) -> float:
    """Pages that the two processes share count once, where the system can tell."""
    memory = process.memory_full_info()
    return float(getattr(memory, "pss", memory.rss)) / 1e6
