"""Forecasts for the dashboard, made in the background.

Compiling the PyMC models holds Python's lock for many seconds, so they live in a process of their own.
"""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

from services.analysis import Analysis
from services.cache import recall
from services.engines.errors import NoEstimateError
from services.engines.forecast.fit import ForecastFit, compile_models, fit_forecast
from services.engines.forecast.series import StockSeries
from services.engines.message import Message
from services.forecasts import Forecast, forecast, forecast_key, require_stages
from services.jobs import JobQueue, Pending, Report
from services.plan import Inputs


class Forecaster:
    def __init__(self, stages: int) -> None:
        self._stages = stages
        self._jobs: JobQueue[Forecast] = JobQueue()
        self._lock = threading.Lock()
        self._process: tuple[ProcessPoolExecutor, Future[None]] | None = None

    def ask(self, analysis: Analysis, inputs: Inputs) -> Forecast | Pending:
        require_stages(inputs, analysis.stock)
        key = forecast_key(analysis, inputs)
        if isinstance(known := recall(key), Forecast):
            return known
        return self._jobs.ask(key, partial(self.wait_for, analysis, inputs))

    def wait_for(self, analysis: Analysis, inputs: Inputs, report: Report = lambda _: None) -> Forecast:
        return forecast(analysis, inputs, report=report, fit=partial(self._fit, report))

    def start(self) -> tuple[ProcessPoolExecutor, Future[None]]:
        """Begin compiling, so that the first forecast need not wait for it."""
        with self._lock:
            if self._process is None:
                pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_serve_quietly)
                self._process = pool, pool.submit(compile_models, self._stages)
            return self._process

    def stop(self) -> None:
        """At once: an orderly shutdown would wait for the compiler."""
        for process in multiprocessing.active_children():
            process.terminate()

    def _fit(self, report: Report, series: StockSeries) -> ForecastFit:
        pool, compiled = self.start()
        try:
            if not compiled.done():
                report(Message("Compiling the forecast model, which can take a minute after a start"))
                compiled.result()
            report(Message("Fitting the forecast"))
            return pool.submit(fit_forecast, series).result()
        except BrokenProcessPool as error:
            with self._lock:
                self._process = None
            raise NoEstimateError(Message("The forecast's process stopped. Reload the page to try again.")) from error


def _serve_quietly() -> None:
    """Give way to the pages, leave Ctrl-C to the server, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)

    def end_with_server() -> None:
        if server := multiprocessing.parent_process():
            server.join()
        os._exit(0)

    threading.Thread(target=end_with_server, daemon=True).start()
