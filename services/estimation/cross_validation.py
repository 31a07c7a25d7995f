"""How well each tow is predicted from the others."""

import math
from dataclasses import dataclass

import numpy as np

from services.engines.errors import NoEstimateError
from services.engines.kriging.cross_validation import leave_one_out
from services.engines.kriging.local_errors import LeftOutTows
from services.engines.kriging.point import KrigedField
from services.engines.message import Message
from services.estimation.by_zone import leave_one_out_by_zone
from services.estimation.pooling import is_by_zone
from services.estimation.searches import shared_neighbours
from services.estimation.variogram import variogram_of
from services.runtime.cache import remember
from services.scenario.analysis import Analysis


def cross_validate(analysis: Analysis) -> KrigedField:
    def compute() -> KrigedField:
        model = variogram_of(analysis).model
        pooled = leave_one_out(
            analysis.tows.positions_km,
            analysis.densities,
            model,
            drift=analysis.drift,
            neighbourhood=analysis.neighbourhood,
            search=shared_neighbours,
        )
        return leave_one_out_by_zone(analysis, pooled) if is_by_zone(analysis) else pooled

    return remember(analysis.by_method(errors="local").key("leave one out"), compute, on_disk=False)


@dataclass(frozen=True)
class Scores:
    """An error is predicted less observed. Divided by its own standard error, it should have a spread near 1."""

    tows: int
    bias: float
    rmse: float
    standardised_mean: float
    standardised_sd: float


def scores(analysis: Analysis) -> Scores:
    field = cross_validate(analysis)
    known = np.isfinite(field.estimate)
    if not known.any():
        raise NoEstimateError(Message("No tow has another within the search radius."), choice="radius_km")
    errors = (field.estimate - analysis.densities)[known]
    standardised = LeftOutTows(analysis.densities, field.estimate, field.variance).standardised_errors
    if not len(standardised):  # Every catch is the same.
        standardised = np.zeros(1)
    rmse = math.sqrt((errors**2).mean())
    return Scores(len(errors), float(errors.mean()), rmse, float(standardised.mean()), float(standardised.std()))
