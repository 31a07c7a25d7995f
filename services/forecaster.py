"""Forecasts for the dashboard, made in the background.

Compiling the PyMC models holds Python's lock for many seconds, so they live in a process of their own.
"""

import multiprocessing
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache, partial
from typing import Any, cast

from services.analysis import Analysis
from services.cache import recall
from services.engines.errors import NoEstimateError
from services.engines.forecast.fit import ForecastFit, compile_models, fit_forecast
from services.engines.forecast.series import StockSeries
from services.engines.message import Message
from services.forecasts import Forecast, forecast, forecast_key, require_stages
from services.jobs import Pending, Report, Result
from services.plan import Inputs
from services.processes import SPAWN, serve_quietly
from services.queues import new_jobs


class Forecaster:
    def __init__(self, stages: int) -> None:
        self._stages = stages
        self._jobs = new_jobs()
        self._lock = threading.Lock()
        self._process: tuple[ProcessPoolExecutor, Future[None]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Sent to a worker, it becomes that worker's own."""
        return _of_this_process, (self._stages,)

    def ask(self, analysis: Analysis, inputs: Inputs) -> Forecast | Pending:
        require_stages(inputs, analysis.stock)
        key = forecast_key(analysis, inputs)
        if isinstance(known := recall(key), Forecast):
            return known
        return cast(Forecast | Pending, self._jobs.ask(key, partial(self.wait_for, analysis, inputs)))

    def wait_for(self, analysis: Analysis, inputs: Inputs, report: Report = lambda _: None) -> Forecast:
        return forecast(analysis, inputs, report=report, fit=partial(self.fit, report))

    def run(self, function: Callable[..., Result], *arguments: object) -> Result:
        """In the sampler's process, which keeps what it has compiled."""
        try:
            return self.start()[0].submit(function, *arguments).result()
        except BrokenProcessPool as error:
            with self._lock:
                self._process = None
            raise NoEstimateError(
                Message("The calculation's process stopped. Reload the page to try again.")
            ) from error

    def fit(self, report: Report, series: StockSeries) -> ForecastFit:
        if not (compiled := self.start()[1]).done():
            report(Message("Compiling the forecast model, which can take a minute after a start"))
            compiled.exception()  # It waits. A failure shows again in the fit.
        report(Message("Fitting the forecast"))
        return self.run(fit_forecast, series)

    def start(self) -> tuple[ProcessPoolExecutor, Future[None]]:
        """Begin compiling, so that the first forecast need not wait for it."""
        with self._lock:
            if self._process is None:
                pool = ProcessPoolExecutor(1, SPAWN, initializer=serve_quietly)
                self._process = pool, pool.submit(compile_models, self._stages)
            return self._process

    def stop(self) -> None:
        """At once: an orderly shutdown would wait for the compiler."""
        for process in multiprocessing.active_children():
            process.terminate()


@cache
def _of_this_process(stages: int) -> Forecaster:
    return Forecaster(stages)
