"""Whether a year's tows are kriged as one field, or each zone from its own.

One field lets a closely towed, rich zone stand for the poor ground around it. So `auto` gives it up when some part is
towed much more or less closely than the rest and also differs plainly from it in catch. Tows outside the study area are
such a part. Under an even design the total is sound however the zones differ, and the one field stays.
"""

import math

import numpy as np

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.estimation.parts import OUTSIDE, parts_of
from services.estimation.searches import part_of_each_tow
from services.runtime.cache import remember
from services.scenario.analysis import Analysis

FEWEST_OWN_TOWS = 3

_UNEVEN = 1.5  # The ratio of tows per km².
_CONTRAST = 1.5  # The ratio of mean catches.
_PLAINLY = 2.5  # Standard errors.


def is_by_zone(analysis: Analysis) -> bool:
    pooling = analysis.method.pooling
    if pooling == "by-zone" and not parts_of(analysis.survey):
        raise OpilioError(
            Message("These zones overlap or leave the study area, so they cannot be kriged apart."), choice="pooling"
        )
    if pooling != "auto" or analysis.stock.published or analysis.hand_set:
        return pooling == "by-zone"
    return remember(analysis.key("rejects pooling", on=()), lambda: _rejects_pooling(analysis), on_disk=False)


def _rejects_pooling(analysis: Analysis) -> bool:
    if not (parts := parts_of(analysis.survey)):
        return False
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


def _differ(first: Floats, second: Floats) -> bool:
    """By Welch's statistic on cube roots, which are nearly normal for skewed catches."""
    if min(len(first), len(second)) < FEWEST_OWN_TOWS:
        return False
    least, most = sorted((first.mean(), second.mean()))
    roots = np.cbrt(first), np.cbrt(second)
    error = math.sqrt(sum(one.var(ddof=1) / len(one) for one in roots))
    return bool(most > _CONTRAST * least and abs(roots[0].mean() - roots[1].mean()) > _PLAINLY * error)
