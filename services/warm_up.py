"""Paying for imports and compilation as the server starts, and not at a user's first click."""

import numpy as np

from services.cluster.connection import redis_url
from services.data.survey import Survey
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.point import krige
from services.engines.variograms.model import VariogramModel
from services.forecaster import Forecaster
from services.grids import area_grids, map_grid


def warm_up(survey: Survey, forecaster: Forecaster) -> None:
    model = VariogramModel(1.0, 1.0, 10.0)
    points, values = np.random.default_rng(0).uniform(0, 20, (40, 2)), np.ones(40)
    krige(points, values, points[:1], model)
    krige_blocks(points, values, list(area_grids(survey, None).blocks.values())[-1:], model)
    map_grid(survey)
    model.semivariance([1.0])
    if survey.stock.stages and not redis_url():  # Else the workers make the forecasts.
        forecaster.start()
