"""Whether a year's tows are kriged as one field, or each zone from its own.

`auto` gives up the one field for either of two reasons:

- The design is uneven. Some part is towed much more or less closely than the rest and also differs plainly from it in
  catch, so that a rich cluster of tows stands for the poor ground around it. Tows outside the study area are such
  a part.
- A zone's own tows reject its figure. Under an even design the total is sound, but one field smooths a rich zone into
  its poor neighbour, and the poor zone's quota would rest on fish that are not there.

Both are judged by the standard method, so that the choice is the same for every way of kriging a year's tows.
"""

import math
from dataclasses import replace

import numpy as np

from services.engines.errors import NoEstimateError, OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.estimation.grids import area_grids
from services.estimation.one_field import krige_as_one_field
from services.estimation.parts import OUTSIDE, parts_of
from services.estimation.searches import part_of_each_tow
from services.runtime.cache import remember
from services.scenario.analysis import Analysis
from services.scenario.kriging_choices import KrigingChoices

FEWEST_OWN_TOWS = 3

_UNEVEN = 1.5  # The ratio of tows per km².
_CONTRAST = 1.5  # The ratio of mean catches.
_PLAINLY = 2.5  # Standard errors.
_TOWS_TO_STAND_ALONE = 15
_SMOOTHED = 1.15  # The ratio between a zone's density in one field and the mean of its own tows.
_UNLIKELY = 0.01


def is_by_zone(analysis: Analysis) -> bool:
    pooling = analysis.method.pooling
    if pooling == "by-zone" and not parts_of(analysis.survey):
        raise OpilioError(
            Message("These zones overlap or leave the study area, so they cannot be kriged apart."), choice="pooling"
        )
    if pooling != "auto" or analysis.stock.published or analysis.hand_set:
        return pooling == "by-zone"
    return bool(why_not_one_field(analysis))


def why_not_one_field(analysis: Analysis) -> str:
    """The reason that the tows reject one field, or an empty string if they do not."""

    def compute() -> str:
        if not parts_of(analysis.survey):
            return ""
        if has_uneven_design(analysis):
            return Message(
                "They reject one field, since ground that differs in catch was also towed more or less closely."
            )
        standard = replace(analysis, method=KrigingChoices())
        for zone in analysis.survey.zones:
            if _rejects_its_figure(standard, zone):
                return Message("The tows of zone {zone} reject the figure that one field gives it.", zone=zone)
        return ""

    return remember(analysis.key("why not one field", on=()), compute, on_disk=False)


def has_uneven_design(analysis: Analysis) -> bool:
    parts = parts_of(analysis.survey) or {}
    part = part_of_each_tow(analysis.survey, analysis.tows.degrees)
    inside = part != OUTSIDE
    whole = sum(polygon.area for polygon in parts.values())
    if _differ(analysis.densities[~inside], analysis.densities[inside]):
        return True
    for name, polygon in parts.items():
        own, others = analysis.densities[part == name], analysis.densities[inside & (part != name)]
        if _differ(own, others):
            closeness = len(own) / polygon.area / (len(others) / (whole - polygon.area))
            if not 1 / _UNEVEN < closeness < _UNEVEN:
                return True
    return False


def _rejects_its_figure(analysis: Analysis, zone: str) -> bool:
    """Whether one field moves the zone notably from the mean of its own tows, and chance does not explain it."""
    part = part_of_each_tow(analysis.survey, analysis.tows.degrees)
    own, others = analysis.densities[part == zone], analysis.densities[(part != OUTSIDE) & (part != zone)]
    if len(own) < _TOWS_TO_STAND_ALONE or not others.any():
        return False
    if not own.any():  # Empty tows have no variance to judge by, and a rare species leaves many by chance.
        return bool((others == 0).mean() ** len(own) < _UNLIKELY)
    grids = area_grids(analysis.survey, None)
    try:
        field = krige_as_one_field(analysis, grids.blocks[zone].nodes_km, grids.depth_m[grids.members[zone]])
    except NoEstimateError:  # The standard variogram cannot be fitted, though the user's may be.
        return False
    pooled = float(np.maximum(field.estimate, 0).mean())
    moved = abs(math.log(pooled / own.mean())) if pooled else math.inf
    relative_error = own.std(ddof=1) / own.mean() / math.sqrt(len(own))
    return moved > math.log(_SMOOTHED) and (moved > _PLAINLY * relative_error or _differ(own, others))


def _differ(first: Floats, second: Floats) -> bool:
    """By Welch's statistic on cube roots, which are nearly normal for skewed catches."""
    if min(len(first), len(second)) < FEWEST_OWN_TOWS:
        return False
    least, most = sorted((first.mean(), second.mean()))
    roots = np.cbrt(first), np.cbrt(second)
    error = math.sqrt(sum(one.var(ddof=1) / len(one) for one in roots))
    return bool(most > _CONTRAST * least and abs(roots[0].mean() - roots[1].mean()) > _PLAINLY * error)
