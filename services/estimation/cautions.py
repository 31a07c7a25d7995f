"""Reasons not to take a total, or its interval, at face value.

A caution says that a figure may be far wrong, and goes wherever that figure goes. A warning says less.
"""

import math
from dataclasses import replace

from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.message import Message, joined
from services.engines.variograms.fit import fit_variogram
from services.estimation.grids import area_grids
from services.estimation.pooling import is_by_zone, why_not_one_field
from services.estimation.rival_totals import KrigedArea, Rivals, dominant_tows
from services.estimation.searches import tows_in_area
from services.estimation.standard_errors import block_se, tows_inside
from services.estimation.stratified import disagreement
from services.estimation.variogram import fitting_of, variogram_of
from services.scenario.analysis import Analysis

_RESOLVED_RANGE = 2.0  # Station spacings. Tows say little of any shorter range.
_FAR = 2.0
_MOST_FAR = 0.15  # Station spacings, and a share of the area.
_NOTABLE_SHARE = 0.05
_FEW_TOWS = 50
_FEW_TOWS_IN_A_ZONE = 3
_NOTABLY_WIDER = 1.03
_LOW_SILL = 0.7  # Of the catches' variance.
_AT_ODDS = 2  # The ratio between a zone's kriged total and that of its own tows.


def cautions_of(analysis: Analysis, area: KrigedArea, rivals: Rivals) -> tuple[str, ...]:
    if area.name == TOTAL:
        found = [*coverage_warning(analysis), *dominant_tows_caution(analysis), *_design_cautions(analysis, area)]
    else:
        found = _own_tows_caution(analysis, area)
    return (*found, *_unseen_ground_cautions(analysis, area, rivals))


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


def dominant_tows_caution(analysis: Analysis) -> list[str]:
    if (dominant := dominant_tows(analysis)) is None:
        return []
    facts = {
        "year": analysis.year,
        "tows": joined(dominant.ids),
        "share": dominant.share,
        "without": _amount(analysis, dominant.without.mean),
    }
    if len(dominant.ids) == 1:
        return [
            Message(
                "In {year}, tow {tows} alone is {share:.0%} of the summed density, and the other tows give about "
                "{without}. Check its catch and swept area.",
                **facts,
            )
        ]
    return [
        Message(
            "In {year}, tows {tows} are {share:.0%} of the summed density, and the other tows give about {without}. "
            "Check their catches and swept areas.",
            **facts,
        )
    ]


def _design_cautions(analysis: Analysis, area: KrigedArea) -> list[str]:
    found = analysis.survey.cautions_on(analysis.variable.name, [analysis.year])
    if stratified := disagreement(analysis, area.uniform, area.area_km2):
        message = Message(
            "In {year}, the stratified total is {stratified} and the kriged one {kriged}. They differ by more than "
            "their errors allow.",
            year=analysis.year,
            stratified=_amount(analysis, stratified.mean),
            kriged=_amount(analysis, area.uniform.mean),
        )
        found.append(message)
    unknown = int(analysis.survey.tows[analysis.year].unknown(analysis.variable.name).sum())
    if unknown > _NOTABLE_SHARE * (analysis.densities > 0).sum():
        message = Message(
            "In {year}, this variable has no value for {count:,} of the tows, as when a catch is counted and not "
            "weighed. If each caught some, the total is too low.",
            year=analysis.year,
            count=unknown,
        )
        found.append(message)
    return found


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


def _own_tows_caution(analysis: Analysis, zone: KrigedArea) -> list[str]:
    own = analysis.densities[tows_inside(analysis, zone.name)]
    facts = {"year": analysis.year, "zone": zone.name, "count": len(own)}
    if len(own) == 0:
        return [Message("Zone {zone} has no tows in {year}, so its figures come from its neighbours' tows.", **facts)]
    if len(own) < _FEW_TOWS_IN_A_ZONE:
        return [
            Message(
                "Zone {zone} has too few tows in {year} ({count}), so its figures come mostly from its neighbours'.",
                **facts,
            )
        ]
    by_own_tows = float(own.mean()) * zone.area_km2
    if zone.uniform.mean <= _AT_ODDS * by_own_tows and by_own_tows <= _AT_ODDS * zone.uniform.mean:
        return []
    return [
        Message(
            "In {year}, zone {zone}'s own {count} tows give {own}, against {kriged} kriged: "
            "its figures owe much to its neighbours' tows.",
            own=_amount(analysis, by_own_tows),
            kriged=_amount(analysis, zone.uniform.mean),
            **facts,
        )
    ]


def _unseen_ground_cautions(analysis: Analysis, area: KrigedArea, rivals: Rivals) -> list[str]:
    place = Message("the study area") if area.name == TOTAL else Message("zone {name}", name=area.name)
    found: list[str] = []
    if (rival := rivals.missed_ground) and tows_inside(analysis, area.name).any():
        found.append(
            Message(
                "In {year}, {share:.0%} of {place} was not fished. That part held {earlier:.0%} of its catch in "
                "earlier years. If it still does, {place} holds about {total}.",
                year=analysis.year,
                share=rival.share,
                place=place,
                earlier=rival.earlier_share,
                total=_amount(analysis, rival.total.mean),
            )
        )
    if rival := rivals.beyond_the_depths:
        found.append(
            Message(
                "In {year}, {share:.0%} of {place} is deeper or shallower than every tow, so the trend with depth is "
                "extrapolated. Without that, {place} holds about {total}.",
                year=analysis.year,
                share=rival.share,
                place=place,
                total=_amount(analysis, rival.total.mean),
            )
        )
    return found


def _amount(analysis: Analysis, total: float) -> str:
    """To three figures."""
    rounded = float(f"{total:.3g}")
    if analysis.variable.unit == "t":
        return Message("{tonnes:,.10g} t", tonnes=rounded)
    return Message("{count:,.12g} individuals", count=rounded)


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
