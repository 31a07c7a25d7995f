"""Reasons not to take a kriged total, or its interval, at face value, beyond those of the gate.

A caution says that a figure may be far wrong, and goes wherever that figure goes. A warning says less.
"""

import math
from dataclasses import replace

from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.engines.variograms.fit import fit_variogram
from services.estimation.gate import Verdict, judge
from services.estimation.grids import area_grids
from services.estimation.pooling import FEWEST_OWN_TOWS, is_by_zone, why_not_one_field
from services.estimation.rival_totals import AreaFigure, Rivals
from services.estimation.searches import tows_in_area
from services.estimation.standard_errors import block_se, tows_inside
from services.estimation.stratified import disagreement
from services.estimation.tow_cautions import amount_of, tow_cautions
from services.estimation.variogram import fitting_of, variogram_of
from services.scenario.analysis import Analysis

_RESOLVED_RANGE = 2.0  # Station spacings. Tows say little of any shorter range.
_FAR = 2.0
_MOST_FAR = 0.15  # Station spacings, and a share of the area.
_NOTABLE_SHARE = 0.05
_FEW_TOWS = 50
_NOTABLY_WIDER = 1.03
_LOW_SILL = 0.7  # Of the catches' variance.
_AT_ODDS = 2  # The ratio between a zone's kriged total and that of its own tows.


def verdict_on_kriging(analysis: Analysis, area: AreaFigure, rivals: Rivals, total: Estimate) -> Verdict:
    """The gate's verdict, with the cautions that only kriging calls for. `total` has the error that is shown."""
    if area.name != TOTAL and analysis.stock.published:  # DFO's zones keep the published method, and their risks.
        return Verdict((*_own_tows_caution(analysis, area), *tow_cautions(analysis, area.name, rivals)))
    verdict = judge(analysis, area.name, total, "kriging", rivals)
    if area.name == TOTAL:
        return replace(verdict, cautions=(*verdict.cautions, *_design_cautions(analysis, area)))
    if verdict.at_odds_with_tows:
        return verdict
    return replace(verdict, cautions=(*_own_tows_caution(analysis, area), *verdict.cautions))


def survey_warnings(analysis: Analysis) -> list[str]:
    return [*analysis.survey.cautions, *_outside_warning(analysis), *_thin_warnings(analysis)]


def points_of_method(analysis: Analysis, uniform: Estimate, total: Estimate) -> list[str]:
    """`uniform` is the study area's total with the published method's error, and `total` with the one in use."""
    if is_by_zone(analysis):
        how = Message(
            "In {year}, each zone is kriged from its own tows, with a variogram of its own.", year=analysis.year
        )
        if not analysis.survey.zones:
            return [Message("In {year}, only the tows inside the study area are kriged.", year=analysis.year)]
        if analysis.method.pooling != "auto":
            return [how]
        return [Message("{first} {second}", first=how, second=why_not_one_field(analysis))]
    widened = Message(
        "The {year} tows call for a standard error {ratio:.1f} times the variogram's, and the total has it.",
        year=analysis.year,
        ratio=total.se / (uniform.se or 1),
    )
    of_the_variogram = [*_nugget_warning(analysis, uniform), *_low_sill_warning(analysis)]
    return [
        *([widened] if total.se > uniform.se else of_the_variogram),
        *(_flat_warning(analysis) if analysis.method.errors == "uniform" else ()),
    ]


def _design_cautions(analysis: Analysis, area: AreaFigure) -> list[str]:
    if not (stratified := disagreement(analysis, area.total, area.area_km2)):
        return []
    message = Message(
        "In {year}, the stratified total is {stratified} and the kriged one {kriged}. They differ by more than "
        "their errors allow.",
        year=analysis.year,
        stratified=amount_of(analysis, stratified.mean),
        kriged=amount_of(analysis, area.total.mean),
    )
    return [message]


def _outside_warning(analysis: Analysis) -> list[str]:
    outside = ~tows_in_area(analysis.survey, TOTAL, analysis.tows.degrees)
    if analysis.stock.published or outside.mean() < _NOTABLE_SHARE:
        return []
    facts = {"year": analysis.year, "count": int(outside.sum()), "tows": len(outside)}
    if facts["count"] == 1 and is_by_zone(analysis):
        return [Message("In {year}, 1 of {tows:,} tows lies outside the study area, and is not used.", **facts)]
    if facts["count"] == 1:
        return [Message("In {year}, 1 of {tows:,} tows lies outside the study area, and informs its edge.", **facts)]
    if is_by_zone(analysis):
        return [Message("In {year}, {count:,} of {tows:,} tows lie outside the study area, and are not used.", **facts)]
    return [Message("In {year}, {count:,} of {tows:,} tows lie outside the study area, and inform its edge.", **facts)]


def _own_tows_caution(analysis: Analysis, zone: AreaFigure) -> list[str]:
    own = analysis.densities[tows_inside(analysis, zone.name)]
    facts = {"year": analysis.year, "zone": zone.name, "count": len(own)}
    if len(own) < FEWEST_OWN_TOWS:
        return []
    by_own_tows = float(own.mean()) * zone.area_km2
    if zone.total.mean <= _AT_ODDS * by_own_tows and by_own_tows <= _AT_ODDS * zone.total.mean:
        return []
    return [
        Message(
            "In {year}, zone {zone}'s own {count} tows give {own}, against {kriged} kriged: "
            "its figures owe much to its neighbours' tows.",
            own=amount_of(analysis, by_own_tows),
            kriged=amount_of(analysis, zone.total.mean),
            **facts,
        )
    ]


def _thin_warnings(analysis: Analysis) -> list[str]:
    """Of a stock whose years nobody has judged for us."""
    from scipy.spatial import KDTree

    if analysis.stock.published:
        return []
    tows = analysis.tows
    block = area_grids(analysis.survey, None).blocks[TOTAL]
    found = []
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
    variogram = variogram_of(analysis)
    area_km2 = area_grids(analysis.survey, None).blocks[TOTAL].area_km2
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
