"""A variable's totals by year, from our own kriging or from what DFO published."""

from collections.abc import Mapping

from services.analysis import Analysis
from services.biomass import assess_series
from services.data import published
from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.plan import Inputs


def series_of(analysis: Analysis, variable: str | None, inputs: Inputs, *, since: int = 0) -> dict[int, Estimate]:
    """Up to the analysis's year, and never beyond. A stock that has no such variable has no series."""
    if variable is None:
        return {}
    if inputs == "survey":
        found = assess_series(analysis.of_variable(variable), first_year=since, last_year=analysis.year)
        return {year: assessment.total for year, assessment in found.items()}
    if variable == analysis.stock.fishable:
        figures = published.official_biomass() if inputs == "official" else published.assessed_biomass(TOTAL)
        printed = {year: figure.estimate for year, figure in figures.items()}
    else:
        printed = published.official_residual() if inputs == "official" else published.assessed_stage(variable)
    return {year: estimate for year, estimate in printed.items() if since <= year <= analysis.year}


def landings_t(analysis: Analysis, inputs: Inputs) -> Mapping[int, float]:
    return analysis.survey.landings_t if inputs == "survey" else published.landings_t(inputs)
