"""The design-based index, year by year, beside the kriged totals."""

from contextlib import suppress
from dataclasses import dataclass

from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.estimation.biomass import no_series
from services.estimation.stratified import StratifiedYear, has_design, stratified_year
from services.scenario.analysis import Analysis


@dataclass(frozen=True)
class StratifiedIndex:
    years: dict[int, StratifiedYear]
    basis: str
    warnings: tuple[str, ...]


def stratified_index(analysis: Analysis) -> StratifiedIndex:
    """A year with no haul in any stratum is absent."""
    survey = analysis.survey
    if not analysis.series_years:
        raise no_series(analysis)
    years = {}
    for year in analysis.series_years:
        with suppress(NoEstimateError):
            years[year] = stratified_year(analysis.in_year(year))
    years = years or {analysis.year: stratified_year(analysis)}  # It fails, and says why.
    basis = Message("The survey has no strata or zones, so this is the plain mean of the tows in the study area.")
    if survey.stratum_areas_km2:
        basis = Message("The strata and their areas are those of the survey's own table.")
    elif has_design(survey):
        basis = Message("The zones serve as strata.")
    notes = (note for year, found in years.items() for note in found.notes(year))
    return StratifiedIndex(years, basis, (*survey.cautions, *survey.cautions_on(analysis.variable.name, years), *notes))
