"""Reasons not to take a total, or its interval, at face value."""

import math
from dataclasses import replace

from services.analysis import Analysis
from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.kriging.block import krige_blocks
from services.engines.message import Message
from services.engines.variograms.fit import fit_variogram
from services.engines.variograms.model import VariogramModel
from services.grids import area_grids
from services.variograms import fitting_of, variogram_of

_RESOLVED_RANGE = 2.0  # Station spacings. Tows say little of any shorter range.
_FAR, _MOST_FAR = 2.0, 0.15  # Station spacings, and a share of the area.
_FEW_TOWS = 50
_NOTABLY_WIDER = 1.03
_LOW_SILL = 0.7  # Of the catches' variance.


def doubts(analysis: Analysis, total: Estimate) -> list[str]:
    return [
        *analysis.survey.cautions,
        *coverage_warning(analysis),
        *_thin_warnings(analysis),
        *_nugget_warning(analysis, total),
        *_low_sill_warning(analysis),
        *_flat_warning(analysis),
    ]


def block_se(analysis: Analysis, model: VariogramModel) -> float:
    block = area_grids(analysis.survey, analysis.method.grid_km).blocks[TOTAL]
    return krige_blocks(analysis.tows.positions_km, analysis.densities, [block], model)[0].se * block.area_km2


def coverage_warning(analysis: Analysis) -> list[str]:
    start = analysis.survey.stock.series_start
    message = Message(
        "Before {start} the survey covered too little of the study area. The {year} totals reach far beyond the tows, "
        "and should not be used for advice.",
        start=start,
        year=analysis.year,
    )
    return [message] if analysis.year < start else []


def _thin_warnings(analysis: Analysis) -> list[str]:
    """Of a stock whose years nobody has judged for us."""
    from scipy.spatial import KDTree

    if analysis.stock.published:
        return []
    tows, block, found = analysis.tows, area_grids(analysis.survey, None).blocks[TOTAL], []
    spacing_km = math.sqrt(block.area_km2 / len(tows.ids))
    if (far := float((KDTree(tows.positions_km).query(block.nodes_km)[0] > _FAR * spacing_km).mean())) > _MOST_FAR:
        found.append(
            Message(
                "In {year}, {share:.0%} of the study area lies far from any tow, "
                "so the total reaches beyond what was seen.",
                year=analysis.year,
                share=far,
            )
        )
    if len(tows.ids) < _FEW_TOWS:
        found.append(
            Message(
                "The {count} tows of {year} are too few to know the variogram, so the interval is rough.",
                count=len(tows.ids),
                year=analysis.year,
            )
        )
    return list(found)


def _nugget_warning(analysis: Analysis, total: Estimate) -> list[str]:
    """A range near the station spacing trades against the nugget, and the less nugget, the narrower the interval."""
    variogram, area_km2 = variogram_of(analysis), area_grids(analysis.survey, None).blocks[TOTAL].area_km2
    resolved_km = _RESOLVED_RANGE * math.sqrt(area_km2 / len(analysis.tows.ids))
    if not variogram.model.partial_sill or variogram.model.range_km >= resolved_km:
        return []
    rival = fit_variogram(variogram.empirical, replace(fitting_of(analysis.fitted()), shortest_range_km=resolved_km))
    wider = block_se(analysis, rival) / total.se
    message = Message(
        "The {year} tows cannot tell a nugget from a short range ({range:.0f} km). "
        "A longer range would widen the interval by {wider:.0%}, so it may be too narrow.",
        year=analysis.year,
        range=variogram.model.range_km,
        wider=wider - 1,
    )
    return [message] if wider >= _NOTABLY_WIDER else []


def _flat_warning(analysis: Analysis) -> list[str]:
    model = variogram_of(analysis).model
    message = Message(
        "The {year} variogram is flat, as if no place differed from another. "
        "That makes the zones' intervals too narrow, and their risks too sure.",
        year=analysis.year,
    )
    return [message] if model.is_flat and model.nugget > 0 else []


def _low_sill_warning(analysis: Analysis) -> list[str]:
    """Robust estimators discount the large catches, which are most of the variance and part of the total."""
    variogram = variogram_of(analysis)
    if variogram.empirical.variance == 0 or (analysis.method.estimator == "matheron" and not analysis.hand_set):
        return []
    share = float(variogram.model.semivariance(variogram.empirical.lags.reach_km)) / variogram.empirical.variance
    message = Message(
        "This variogram rises to only {share:.0%} of the variance of the {year} catches, so the interval is "
        "probably too narrow and the risks too sure.",
        share=share,
        year=analysis.year,
    )
    return [message] if share < _LOW_SILL else []
