"""Curves from which the browser reads a risk or a biomass as the quota moves.

Each has a knot wherever its figure, as it is written, changes. So what is read between two knots is written just as
the server's own figure would be, and the screen cannot differ from a file by a rounding.
"""

import math
from collections.abc import Iterable

import numpy as np

from services.engines.message import half_up
from services.engines.numerics.arrays import Floats
from services.engines.risk.chances import CriticalCatches, NextYear

Curve = dict[str, list[float]]

_FIGURES = 3
_SMALLEST_SHARE = 0.01  # Of the unfished biomass. Below it there are no more knots, and the curve is straight.


def risk_curve(catches: CriticalCatches) -> Curve:
    """It steps up at each quota where the written percentage does."""
    catch_t = catches.catch_t
    risks = np.arange(len(catch_t) + 1) / len(catch_t)
    written = np.where(risks < 0.01, 0, np.where(risks > 0.99, 100, np.floor(100 * half_up(risks) + 0.5)))
    steps = [draw for draw in np.flatnonzero(np.diff(written)) if 0 < catch_t[draw] < math.inf]
    quotas = [0.0, *np.repeat(catch_t[steps], 2).tolist()]
    values = [float(catches.risk(0)), *(float(risks[draw + passed]) for draw in steps for passed in (0, 1))]
    return {"quotas": quotas, "values": values}


def biomass_curve(next_year: NextYear, also_at_t: Iterable[float]) -> Curve | None:
    """Next year's mean biomass. `also_at_t` are the biomasses at which the sentence changes its verb."""
    corners_t = np.unique(np.maximum(np.append(next_year.survivors_t, 0), 0))
    if (biomass_t := next_year.mean_biomass_t(corners_t)) is None:
        return None
    most, least = biomass_t[0], biomass_t[-1]
    crossed = np.append(_halves(max(least, _SMALLEST_SHARE * most), most), list(also_at_t))
    values = np.unique([most, least, *crossed[(crossed > least) & (crossed < most)]])[::-1]
    return {"quotas": np.interp(values, biomass_t[::-1], corners_t[::-1]).round(4).tolist(), "values": values.tolist()}


def _halves(least: float, most: float) -> Floats:
    """The values at which a number of three figures rounds the other way, in the decades from `least` to `most`."""
    if least <= 0:
        return np.empty(0)
    decades = np.arange(math.floor(math.log10(least)), math.floor(math.log10(most)) + 1)
    return np.outer(10.0 ** (decades - _FIGURES + 1), np.arange(10 ** (_FIGURES - 1), 10**_FIGURES) + 0.5).ravel()
