"""The design-based index, year by year, beside the kriged totals."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.estimation.biomass import no_series
from services.estimation.gate import judge
from services.estimation.grids import area_grids
from services.estimation.rival_totals import AreaFigure, Rivals, dominant_tows, rivals_of
from services.estimation.stratified import StratifiedYear, has_design, stratified_year
from services.scenario.analysis import Analysis


@dataclass(frozen=True)
class StratifiedIndex:
    """`cautions` are the gate's on each year's total, and are among the `warnings`."""

    years: dict[int, StratifiedYear]
    basis: str
    cautions: dict[int, tuple[str, ...]]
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
    notes = dict.fromkeys(note for year, found in years.items() for note in found.notes(year))
    cautions = {year: _cautions(analysis.in_year(year), found) for year, found in years.items()}
    return StratifiedIndex(
        years, basis, cautions, (*dict.fromkeys(chain(*cautions.values())), *survey.cautions, *notes)
    )


def _cautions(analysis: Analysis, found: StratifiedYear) -> tuple[str, ...]:
    """The gate's cautions. The error stays the design's, since that is what an agency publishes."""
    return judge(analysis, TOTAL, found.total, "stratified", _rivals(analysis, found)).cautions


def _rivals(analysis: Analysis, found: StratifiedYear) -> Rivals:
    """A table of strata has no outlines, so each node takes the mean of its nearest tow's stratum.

    If the total covers other ground than the study area, as when a stratum has no haul, the area's unfished ground
    and depths say nothing of it.
    """
    from scipy.spatial import KDTree

    grids = area_grids(analysis.survey, None)
    block = grids.blocks[TOTAL]
    if not found.covers(block.area_km2):
        return Rivals(missed_ground=None, fished_depths=None, dominant=dominant_tows(analysis))
    depth_m = grids.depth_m[grids.members[TOTAL]]
    listed = ~np.isnan(found.of_each_tow)
    density = found.of_each_tow[listed][KDTree(analysis.tows.positions_km[listed]).query(block.nodes_km)[1]]
    if density.any():
        density *= found.total.mean / block.area_km2 / density.mean()
    figure = AreaFigure(TOTAL, found.total, block.area_km2, block.nodes_km, depth_m, density)
    return rivals_of(analysis, figure, analysis.tows.depth_m[listed])
