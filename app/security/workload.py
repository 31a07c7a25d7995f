"""Bounds on the work that links can ask of a server. Commands and notebooks have none."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.estimation.grids import node_count
from services.models.spatiotemporal.inputs import ModelInputs
from services.runtime.turns import BusyError, Lane, computing_in
from services.scenario.analysis import Analysis

MOST_WORK = 40
HEAVY_WORK = 5
MOST_WORK_FOR_LIVE_FORECAST = 2  # A forecast kriges every stage in every year, so that a heavier one is a job.
DOWNLOADS_AT_ONCE = 5
MOST_DENSE_ENTRIES = 10_000_000  # Of the spatiotemporal model: some minutes, and under 1 GB.
_USUAL_NODES = 3100
_USUAL_NEIGHBOURS = 32
_USUAL_TOWS = 400


def work_of(analysis: Analysis) -> float:
    """The time to estimate a year's totals, as a multiple of the standard method's on a survey like the Gulf's."""
    most_tows = max((len(tows.ids) for tows in analysis.survey.tows.values()), default=0)
    # Timed on made-up surveys: 1,000, 3,500 and 7,000 tows a year take about 2.5, 23 and 34 times as long as 330.
    return float(_work_of_method(analysis) * max(most_tows / _USUAL_TOWS, 1) ** 1.25)


def _work_of_method(analysis: Analysis) -> float:
    """The time to krige, as a multiple of the standard method's on the same survey."""
    nodes = node_count(analysis.survey, analysis.method.grid_km)
    neighbours = analysis.method.sectors * analysis.method.neighbours
    return float(max(nodes / _USUAL_NODES, 1) * max(neighbours / _USUAL_NEIGHBOURS, 1) ** 2.5)


def require_bounded_model(inputs: ModelInputs) -> None:
    if inputs.dense_entries > MOST_DENSE_ENTRIES:
        message = Message(
            "That mesh over that many years is too much work for a page. Choose fewer vertices or years, or use the "
            "command line."
        )
        raise OpilioError(message, choice="vertices")


class Workload:
    def __init__(self) -> None:
        self._downloads = threading.BoundedSemaphore(DOWNLOADS_AT_ONCE)

    @contextmanager
    def allowing(self, analysis: Analysis) -> Iterator[None]:
        """Heavy work within this block takes its turn apart from ordinary work, which thus never waits behind it.

        Only a method can be refused as too much. A survey's size is no choice of the link's, and makes it wait.
        """
        if _work_of_method(analysis) > MOST_WORK:
            message = Message(
                "That grid with that many neighbours is too much work for a page. Choose a coarser grid, or use the "
                "command line."
            )
            raise OpilioError(message, choice="grid_km")
        with computing_in(Lane.HEAVY if work_of(analysis) > HEAVY_WORK else Lane.ORDINARY):
            yield

    @contextmanager
    def downloading(self) -> Iterator[None]:
        """Raises `BusyError` if the server is already making as many files as it may."""
        if not self._downloads.acquire(blocking=False):
            raise BusyError
        try:
            yield
        finally:
            self._downloads.release()
