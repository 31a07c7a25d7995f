"""Paying for imports and compilation as the server starts, and not at a user's first click."""

import gc
import multiprocessing
import threading

import numpy as np
import shapely

from services.data.survey import Survey
from services.engines.forecast.fit import FEWEST_YEARS, fit_forecast
from services.engines.forecast.series import StockSeries
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.grid import fill_polygon
from services.engines.kriging.point import krige
from services.engines.numerics.arrays import Floats
from services.engines.variograms.empirical import empirical_variogram
from services.engines.variograms.fit import fit_variogram
from services.engines.variograms.model import VariogramModel
from services.engines.variograms.pairs import Lags
from services.estimation.grids import area_grids, map_grid
from services.runtime.cache import cache_key, keep, recall

# The first page of a later start comes from the cache, and would have to share the cores with the warm-up.
_WAIT_FOR_FIRST_PAGE_S = 3


def compile_beside() -> bool:
    """At the first start ever, other processes compile the kriging and the sampler while this one reads the survey.

    Numba compiles one function at a time in a process, and they all share their machine code through its cache.
    """
    key = cache_key("kernels compiled")
    if recall(key):
        return False
    keep(key, True)
    for run in (_run_kriging, _run_sampler):
        multiprocessing.get_context("spawn").Process(target=run, name="opilio-compile", daemon=True).start()
    return True


def start_warming_up(survey: Survey, *, first_ever: bool) -> None:
    timer = threading.Timer(0 if first_ever else _WAIT_FOR_FIRST_PAGE_S, _warm_up, (survey,))
    timer.daemon = True
    timer.start()


def _warm_up(survey: Survey) -> None:
    fit_variogram(empirical_variogram(*_made_up_tows(), Lags(2, 8)))
    area_grids(survey, None)
    _ = map_grid(survey).depth_m
    _run_kriging()
    _run_sampler()
    # What is left has come to stay, and each search of it for garbage would hold up an answer for a fifth of a second.
    gc.collect()
    gc.freeze()


def _run_kriging() -> None:
    points, values = _made_up_tows()
    model = VariogramModel(1.0, 1.0, 10.0)
    krige(points, values, points[:1], model)
    krige_blocks(points, values, [fill_polygon(shapely.box(0, 0, 20, 20), 5, (0, 0))], model)


def _made_up_tows() -> tuple[Floats, Floats]:
    rng = np.random.default_rng(0)
    return rng.uniform(0, 20, (40, 2)), rng.uniform(size=40)


def _run_sampler() -> None:
    years = 3 * FEWEST_YEARS
    stages = np.random.default_rng(0).uniform(30, 50, (years, 2))
    residual = np.full(years, 20.0)
    fit_forecast(StockSeries(2000, stages, stages / 10, residual, residual / 10, residual))
