"""The checks that every estimator's total passes before it reaches a page or a risk.

1. Its interval is finite and holds it.
2. It agrees with the means of its tows (`plain_means`).
3. It does not rest on ground or depths that were not fished, or on one huge catch (`rival_totals`, `tow_cautions`).

Each failed check is a caution. A total fails badly if it fails the first, or fails the second and is three times the
plain mean or under a third of it. It is still shown, but gives no risk.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

from services.data.survey import place_of
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.estimation.plain_means import plain_total_at_odds
from services.estimation.rival_totals import Rivals
from services.estimation.searches import tows_in_area
from services.estimation.tow_cautions import amount_of, tow_cautions
from services.scenario.analysis import Analysis

Estimator = Literal["kriging", "stratified", "spatiotemporal"]

_FAR_OFF = 3  # The ratio of a total to the plain mean's.
# Errors over the total. Beyond it a lognormal's upper limit falls as its error grows, and at last lies below the total.
_WIDEST = 7

_NAMES: dict[Estimator, str] = {
    "kriging": Message("kriging"),
    "stratified": Message("the stratified mean"),
    "spatiotemporal": Message("the spatiotemporal model"),
}
_WHAT_TO_TRY: dict[Estimator, str] = {
    "kriging": Message(
        "Try ordinary kriging, a fitted variogram or each zone apart, and check that the outline follows the tows."
    ),
    "stratified": Message("Check the strata's areas, and the stratum of each haul."),
    "spatiotemporal": Message("Try another family or a finer mesh, or take the biomass from kriging."),
}


@dataclass(frozen=True)
class Verdict:
    """What must be said of a total. `failure` is the one of its `cautions` for which it gives no risk, if any."""

    cautions: tuple[str, ...] = ()
    failure: str | None = None
    at_odds_with_tows: bool = False


def judge(analysis: Analysis, area: str, total: Estimate, estimator: Estimator, rivals: Rivals) -> Verdict:
    """All the checks on an area's total in the analysis's year. `total` has the error that is shown."""
    verdict = judge_figure(analysis, area, total, estimator)
    return replace(verdict, cautions=(*verdict.cautions, *tow_cautions(analysis, area, rivals)))


def judge_figure(analysis: Analysis, area: str, total: Estimate, estimator: Estimator) -> Verdict:
    """The first two checks, which are those that a total can fail badly."""
    facts = {"year": analysis.year, "estimator": _NAMES[estimator], "place": place_of(area)}
    if not _has_an_interval(analysis, area, total):
        fault = Message("In {year}, {estimator} gives {place} no usable 95% interval.", **facts)
        return _failed(fault, estimator)
    plain = plain_total_at_odds(analysis, area, total.mean, from_strata=estimator == "stratified")
    if plain is None:
        return Verdict()
    fault = Message(
        "In {year}, {estimator} gives {place} {total}, which is {ratio:,g} times the {plain} that the plain mean of "
        "its tows gives.",
        total=amount_of(analysis, total.mean),
        ratio=float(f"{total.mean / plain:.2g}"),
        plain=amount_of(analysis, plain),
        **facts,
    )
    if plain / _FAR_OFF < total.mean < plain * _FAR_OFF:
        caution = Message("{first} {second}", first=fault, second=_WHAT_TO_TRY[estimator])
        return Verdict((caution,), at_odds_with_tows=True)
    return replace(_failed(fault, estimator), at_odds_with_tows=True)


def _has_an_interval(analysis: Analysis, area: str, total: Estimate) -> bool:
    if not (math.isfinite(total.mean) and math.isfinite(total.se)) or total.mean < 0:
        return False
    if total.mean == 0:
        return True
    if total.se == 0:  # That is right only if every catch is the same.
        own = analysis.densities[tows_in_area(analysis.survey, area, analysis.tows.degrees)]
        return len(set(own.tolist())) < 2
    return total.se <= _WIDEST * total.mean


def _failed(fault: str, estimator: Estimator) -> Verdict:
    failure = Message("{fault} No risk rests on that figure. {remedy}", fault=fault, remedy=_WHAT_TO_TRY[estimator])
    return Verdict((failure,), failure)
