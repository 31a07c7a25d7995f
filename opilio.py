"""Opilio's public Python calls.

survey = opilio.load_survey("my-survey")
opilio.estimate(survey, year="all")
opilio.risk(survey, quota=[800, 1000])

model = opilio.VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)
field = opilio.krige(points_km, values, nodes_km, model, drift=depths, node_drift=node_depths)
"""

from services.data.survey import Survey
from services.engines.errors import OpilioError
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.point import KrigedField, krige
from services.engines.variograms.model import VariogramModel
from services.fetching import fetch
from services.notebook import (
    OpilioWarning,
    check,
    coverage_index,
    estimate,
    forecast,
    load_survey,
    mortality,
    population,
    risk,
    tows,
    two_survey_index,
)

__all__ = [
    "KrigedField",
    "Neighbourhood",
    "OpilioError",
    "OpilioWarning",
    "Survey",
    "VariogramModel",
    "check",
    "coverage_index",
    "estimate",
    "fetch",
    "forecast",
    "krige",
    "load_survey",
    "mortality",
    "population",
    "risk",
    "tows",
    "two_survey_index",
]
