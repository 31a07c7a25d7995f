"""Totals for the study area and its zones."""

import math
from dataclasses import dataclass

import numpy as np

from services.data.survey import FEWEST_TOWS, TOTAL
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.point import KrigedField, krige
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.numerics.parallel import map_on_cores
from services.estimation.by_zone import krige_by_zone, totals_by_zone
from services.estimation.cautions import points_of_method, survey_warnings, verdict_on_kriging
from services.estimation.grids import area_grids
from services.estimation.one_field import krige_as_one_field
from services.estimation.pooling import is_by_zone
from services.estimation.rival_totals import AreaFigure, rivals_of_kriging
from services.estimation.standard_errors import block_se, tows_inside, with_its_error
from services.estimation.variogram import VARIOGRAM_CHOICES, Variogram, variogram_of
from services.runtime.cache import remember
from services.scenario.analysis import Analysis


@dataclass(frozen=True)
class AreaTotal:
    """`tows` counts those inside the zone. For the study area it counts all, since all inform it.

    Two simpler totals stand beside the estimate: by ordinary block kriging, and by the mean of those tows.
    `cautions` must be said wherever the estimate shows. The study area's apply to its zones too.
    `failure` is the one of them for which the estimate gives no risk, if there is one.
    """

    estimate: Estimate
    area_km2: float
    tows: int
    by_block: float
    by_plain_mean: float | None
    cautions: tuple[str, ...]
    failure: str | None


@dataclass(frozen=True)
class Assessment:
    """`warnings` are all that a scientist should know, the areas' cautions and the `points_of_method` among them."""

    year: int
    variogram: Variogram
    areas: dict[str, AreaTotal]
    points_of_method: tuple[str, ...]
    warnings: tuple[str, ...]
    by_zone: bool

    @property
    def total(self) -> Estimate:
        return self.areas[TOTAL].estimate

    @property
    def cautions(self) -> dict[str, tuple[str, ...]]:
        return {name: area.cautions for name, area in self.areas.items()}

    @property
    def failures(self) -> dict[str, str]:
        """The areas whose totals give no risk, each with the reason."""
        return {name: area.failure for name, area in self.areas.items() if area.failure}


def assess(analysis: Analysis) -> Assessment:
    """Each total is the mean of point kriging over the area, with a standard error as `with_its_error` gives it."""
    return remember(analysis.key("assessment"), lambda: _assess(analysis))


def assess_series(analysis: Analysis, *, first_year: int = 0, last_year: float = math.inf) -> dict[int, Assessment]:
    """Every comparable year. A missing year is absent, not zero."""
    years = [year for year in analysis.series_years if first_year <= year <= last_year]
    return dict(zip(years, map_on_cores(assess, [analysis.in_year(year) for year in years]), strict=True))


def missing_years(analysis: Analysis) -> dict[int, str]:
    """The years that were surveyed and have no total of this variable, each with the reason."""
    survey = analysis.survey
    few = Message("it has fewer than {fewest} tows", fewest=FEWEST_TOWS)
    enough = survey.years_with(analysis.variable.name)
    return {year: survey.missing.get(year, few) for year in survey.years if year not in enough}


def no_series(analysis: Analysis) -> NoEstimateError:
    if start := analysis.stock.series_start:
        return NoEstimateError(
            Message("This survey has no year from {series_start} on, where the series starts.", series_start=start)
        )
    return NoEstimateError(Message("No year has the {fewest} tows that an estimate takes.", fewest=FEWEST_TOWS))


def total_of(analysis: Analysis) -> Estimate:
    """The study area's alone, on one core, and not kept: for whole series, and for trying hundreds of methods."""
    if is_by_zone(analysis):
        return _assess(analysis).total
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    block = grids.blocks[TOTAL]
    density = study_area_density(analysis)
    se = remember(
        analysis.key("standard error", on={*VARIOGRAM_CHOICES, "grid_km"}),
        lambda: block_se(analysis, variogram_of(analysis).model),
        on_disk=False,
    )
    uniform = Estimate(float(density.mean()) * block.area_km2, se)
    if analysis.method.errors == "uniform":
        return uniform
    area = AreaFigure(TOTAL, uniform, block.area_km2, block.nodes_km, grids.depth_m[grids.members[TOTAL]], density)
    return with_its_error(analysis, area, rivals_of_kriging(analysis, area))


def study_area_density(analysis: Analysis) -> Floats:
    """At the nodes of the study area's block."""
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    if is_by_zone(analysis):
        nodes = grids.members[TOTAL]
        return _densities(analysis, krige_by_zone(analysis, grids.nodes_km[nodes], grids.depth_m[nodes]).estimate)
    return _densities(analysis, _krige_study_area(analysis).estimate)


def krige_at(analysis: Analysis, nodes_km: Floats, depth_m: Floats) -> KrigedField:
    if is_by_zone(analysis):
        return krige_by_zone(analysis, nodes_km, depth_m)
    return krige(
        analysis.tows.positions_km,
        analysis.densities,
        nodes_km,
        variogram_of(analysis).model,
        drift=analysis.drift,
        node_drift=None if analysis.drift is None else depth_m,
        neighbourhood=analysis.neighbourhood,
    )


def _assess(analysis: Analysis) -> Assessment:
    tows = analysis.tows
    variogram = variogram_of(analysis)
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    estimates, field_warnings = _krige_every_area(analysis)
    density = _densities(analysis, estimates)
    if by_zone := is_by_zone(analysis):
        totals = {name: (part.uniform, part.by_block) for name, part in totals_by_zone(analysis).items()}
    else:
        blocks = list(grids.blocks.values())
        block_means = krige_blocks(tows.positions_km, analysis.densities, blocks, variogram.model)
        totals = {
            name: (
                Estimate(float(density[nodes].mean()), mean.se).scaled(block.area_km2),
                max(mean.density, 0) * block.area_km2,
            )
            for (name, nodes), block, mean in zip(grids.members.items(), blocks, block_means, strict=True)
        }

    areas = {}
    for name, block in grids.blocks.items():
        nodes = grids.members[name]
        uniform, by_block = totals[name]
        kriged = AreaFigure(name, uniform, block.area_km2, block.nodes_km, grids.depth_m[nodes], density[nodes])
        rivals = rivals_of_kriging(analysis, kriged)
        inside = analysis.densities[tows_inside(analysis, name)]
        estimate = with_its_error(analysis, kriged, rivals)
        verdict = verdict_on_kriging(analysis, kriged, rivals, estimate)
        areas[name] = AreaTotal(
            estimate=estimate,
            area_km2=block.area_km2,
            tows=len(inside),
            by_block=by_block,
            by_plain_mean=float(inside.mean()) * block.area_km2 if len(inside) else None,
            cautions=verdict.cautions,
            failure=verdict.failure,
        )
    cautions = [caution for area in areas.values() for caution in area.cautions]
    of_method = (*points_of_method(analysis, totals[TOTAL][0], areas[TOTAL].estimate), *field_warnings)
    warnings = (*cautions, *survey_warnings(analysis), *of_method)
    return Assessment(analysis.year, variogram, areas, of_method, warnings, by_zone)


def _krige_every_area(analysis: Analysis) -> tuple[Floats, tuple[str, ...]]:
    """At all the nodes of `area_grids`, with the warnings. On the usual grid, every variable shares one search."""
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    if is_by_zone(analysis) or analysis.method.grid_km or analysis.neighbourhood != Neighbourhood():
        field = krige_at(analysis, grids.nodes_km, grids.depth_m)
        return field.estimate, field.warnings
    study_area = _krige_study_area(analysis)
    finer = np.ones(len(grids.nodes_km), dtype=bool)
    finer[grids.members[TOTAL]] = False
    estimates = np.empty(len(finer))
    estimates[grids.members[TOTAL]] = study_area.estimate
    estimates[finer] = krige_as_one_field(analysis, grids.nodes_km[finer], grids.depth_m[finer]).estimate
    return estimates, study_area.warnings


def _krige_study_area(analysis: Analysis) -> KrigedField:
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    return krige_as_one_field(analysis, grids.blocks[TOTAL].nodes_km, grids.depth_m[grids.members[TOTAL]])


def _densities(analysis: Analysis, estimates: Floats) -> Floats:
    """Negative estimates count as none. A node out of every tow's reach cannot: nothing is known of it."""
    if (unreached := np.isnan(estimates)).any():
        message = Message(
            "In {year}, {count:,} nodes have no tow within {radius:g} km, so there is no total. Widen the radius.",
            year=analysis.year,
            count=int(unreached.sum()),
            radius=analysis.neighbourhood.radius_km,
        )
        raise NoEstimateError(message, choice="radius_km")
    return np.maximum(estimates, 0)
