"""Kriging each part of the study area from its own tows, with a variogram of its own."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.indices.design_based import sum_of
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.cross_validation import leave_one_out
from services.engines.kriging.grid import fill_polygon
from services.engines.kriging.local_errors import LeftOutTows, own_tows_total
from services.engines.kriging.point import KrigedField, krige
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats
from services.engines.variograms.empirical import empirical_variogram
from services.engines.variograms.fit import fit_variogram
from services.engines.variograms.model import VariogramModel
from services.estimation.grids import area_grids, depths_at
from services.estimation.parts import OUTSIDE, part_of_each, parts_of
from services.estimation.pooling import FEWEST_OWN_TOWS
from services.estimation.searches import part_of_each_tow
from services.estimation.variogram import fitting_of, kept_in_variogram, lags_of, variogram_of
from services.runtime.cache import remember
from services.scenario.analysis import Analysis

_TOWS_FOR_A_VARIOGRAM = 30


@dataclass(frozen=True)
class _Field:
    """One part's `tows`, among the year's. A part with too few of its own has `borrowed` them all."""

    tows: Flags
    model: VariogramModel
    drift: Floats | None
    borrowed: bool = False


class PartTotal(NamedTuple):
    """With the error of block kriging, and with one that fits the tows; and the total by block kriging."""

    uniform: Estimate
    local: Estimate
    by_block: float


def krige_by_zone(analysis: Analysis, nodes_km: Floats, depth_m: Floats) -> KrigedField:
    """A node outside every part, as on a map's rim, goes with the nearest node that is inside one."""
    from scipy.spatial import KDTree

    part = part_of_each(_parts(analysis), analysis.survey.projection.to_degrees(nodes_km))
    if (beyond := part == OUTSIDE).any():
        part[beyond] = part[~beyond][KDTree(nodes_km[~beyond]).query(nodes_km[beyond])[1]]
    estimate, variance = np.empty((2, len(nodes_km)))
    for name, field in _fields(analysis).items():
        if (nodes := part == name).any():
            estimate[nodes], variance[nodes] = _krige(analysis, field, nodes_km[nodes], depth_m[nodes])
    return KrigedField(estimate, variance)


def leave_one_out_by_zone(analysis: Analysis, pooled: KrigedField) -> KrigedField:
    """A tow in no part that has its own field keeps its `pooled` prediction."""
    estimate, variance = pooled.estimate.copy(), pooled.variance.copy()
    for field in _fields(analysis).values():
        if not field.borrowed:
            left_out = _left_out(analysis, field)
            estimate[field.tows], variance[field.tows] = left_out.predicted, left_out.variance
    return replace(pooled, estimate=estimate, variance=variance)


def totals_by_zone(analysis: Analysis) -> dict[str, PartTotal]:
    """Each part's, and their sum under TOTAL."""

    def compute() -> dict[str, PartTotal]:
        totals = {name: _total(analysis, name, field) for name, field in _fields(analysis).items()}
        uniform, local, by_block = zip(*totals.values(), strict=True)
        return totals | {TOTAL: PartTotal(sum_of(uniform), sum_of(local), sum(by_block))}

    return remember(analysis.key("totals by zone"), compute, on_disk=False)


def _total(analysis: Analysis, name: str, field: _Field) -> PartTotal:
    survey = analysis.survey
    grids = area_grids(survey, analysis.method.grid_km)
    if (block := grids.blocks.get(name)) is None:
        rest = survey.projection.polygon_km(_parts(analysis)[name])
        block = fill_polygon(rest, min(grids.step_km, (rest.area / 200) ** 0.5), rest.bounds[:2])
    density = _krige(analysis, field, block.nodes_km, depths_at(survey, block.nodes_km))[0]
    if np.isnan(density).any():
        message = Message(
            "In {year}, part of zone {zone} has no tow within the radius. Widen it.", year=analysis.year, zone=name
        )
        raise NoEstimateError(message, choice="radius_km")
    values = analysis.densities[field.tows]
    mean = float(np.maximum(density, 0).mean())
    if not values.std():
        exact = Estimate(mean * block.area_km2, 0)
        return PartTotal(exact, exact, exact.mean)
    (by_block,) = krige_blocks(analysis.tows.positions_km[field.tows], values, [block], field.model)
    uniform = Estimate(mean, by_block.se).scaled(block.area_km2)
    if field.borrowed:  # It is then known no better than by a single tow.
        local = Estimate(uniform.mean, max(uniform.se, uniform.mean * float(values.std() / values.mean())))
    else:
        local = own_tows_total(uniform, block.area_km2, _left_out(analysis, field))
    return PartTotal(uniform, local, max(by_block.density, 0) * block.area_km2)


def _parts(analysis: Analysis) -> dict[str, shapely.Geometry]:
    return parts_of(analysis.survey) or {}


def _fields(analysis: Analysis) -> dict[str, _Field]:
    def compute() -> dict[str, _Field]:
        part = part_of_each_tow(analysis.survey, analysis.tows.degrees)
        return {name: _field(analysis, part == name) for name in _parts(analysis)}

    return remember(analysis.key("fields by zone"), compute, on_disk=False)


def _field(analysis: Analysis, own: Flags) -> _Field:
    """Too few tows for a variogram are taken as independent, and get no drift."""
    if own.sum() < FEWEST_OWN_TOWS:
        return _Field(np.ones_like(own), variogram_of(analysis).model, analysis.drift, borrowed=True)
    lags = lags_of(analysis)
    kept = own & kept_in_variogram(analysis)
    if kept.sum() >= _TOWS_FOR_A_VARIOGRAM and analysis.densities[kept].std():
        with suppress(NoEstimateError):
            empirical = empirical_variogram(
                analysis.tows.positions_km[kept], analysis.densities[kept], lags, analysis.method.estimator
            )
            if (model := fit_variogram(empirical, fitting_of(analysis))).semivariance(lags.reach_km) > 0:
                return _Field(own, model, None if analysis.drift is None else analysis.drift[own])
    return _Field(own, VariogramModel(float(analysis.densities[own].var(ddof=1)), 0, lags.width_km), None)


def _krige(analysis: Analysis, field: _Field, nodes_km: Floats, depth_m: Floats) -> tuple[Floats, Floats]:
    values = analysis.densities[field.tows]
    if not values.std():
        return np.full(len(nodes_km), values[0]), np.zeros(len(nodes_km))
    # A zone's own tows span few depths, so the trend with depth is not carried beyond them.
    node_drift = None if field.drift is None else np.clip(depth_m, field.drift.min(), field.drift.max())
    positions_km = analysis.tows.positions_km[field.tows]
    found = krige(
        positions_km,
        values,
        nodes_km,
        field.model,
        drift=field.drift,
        node_drift=node_drift,
        neighbourhood=analysis.neighbourhood,
    )
    return found.estimate, found.variance


def _left_out(analysis: Analysis, field: _Field) -> LeftOutTows:
    values = analysis.densities[field.tows]
    if not values.std():
        return LeftOutTows(values, values, np.zeros(len(values)))
    positions_km = analysis.tows.positions_km[field.tows]
    found = leave_one_out(positions_km, values, field.model, drift=field.drift, neighbourhood=analysis.neighbourhood)
    return LeftOutTows(values, found.estimate, found.variance)
