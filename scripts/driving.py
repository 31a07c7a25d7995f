"""Starting the dashboard and driving it in Chromium, for tests, benchmarks and the manual's pictures."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

LAPTOP = (1366, 768)
PATIENCE_S = 240  # Enough to compile the forecast model on a slow machine.

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# A panel says that it has its answer a moment before Dash has passed that on to its map, and Plotly has drawn it.
_UNFINISHED = '.panel:not([aria-busy="false"]), .dash-graph--pending, .chart > .plot:not(:has(.main-svg))'
_SETTLED = """(waitingFor) => document.querySelector('.panel, .failure')
    && !document.querySelector('._dash-loading-callback')
    && ![...document.querySelectorAll(waitingFor)].some((element) => element.checkVisibility())"""


@dataclass(frozen=True)
class Server:
    address: str
    process_id: int


@contextmanager
def serving(data: str | Path, environment: Mapping[str, str] | None = None) -> Iterator[Server]:
    """`opilio serve` on a free port of this machine."""
    command = [sys.executable, "-m", "app", "serve", "--no-browser", "--port", "0", "--data", str(data)]
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(
            command, cwd=Path(__file__).parents[1], env={**os.environ, **(environment or {})}, stderr=log
        )
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not (address := re.search(r"http://\S+(?=/\n)", said := Path(log.name).read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start: {said}")
                time.sleep(0.02)
            yield Server(address[0], process.pid)
        finally:
            process.terminate()
            process.wait()


@contextmanager
def chromium() -> Iterator[Browser]:
    """The one that OPILIO_CHROMIUM names, or else the one on the PATH, or else Playwright's own."""
    with sync_playwright() as playwright:
        path = os.environ.get("OPILIO_CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


def new_page(browser: Browser, size: tuple[int, int] = LAPTOP, locale: str = "en-CA") -> Page:
    return browser.new_page(viewport={"width": size[0], "height": size[1]}, locale=locale)


def settle(page: Page, *, with_jobs: bool = True) -> None:
    """Wait until every panel in sight is drawn for the current scenario and, `with_jobs`, has nothing still to come."""
    waiting_for = _UNFINISHED + ", .pending" * with_jobs
    page.wait_for_function(_SETTLED, arg=waiting_for, timeout=1000 * PATIENCE_S)
