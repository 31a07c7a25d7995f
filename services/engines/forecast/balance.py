"""The survival model's likelihood, compiled: the log posterior for the fast sampler, and the weights of the cut.

`survival` states the model, and `pymc_models` the same posterior for PyMC.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from services.engines.forecast.priors import VAGUE_GAMMA, VAGUE_SD
from services.engines.numerics.arrays import Floats, Integers
from services.engines.numerics.kernels import kernel

_CANDIDATES = 64
_YEARS_PER_LOGARITHM = 32  # One a year would be most of the cost. So many variances from 1e-9 to 1e9 can be multiplied.
_NEAR_UNDERFLOW = 1e-300
# A sum may go in any order, so that the processor takes several years at once.
_SIDE_BY_SIDE: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}, "_nrt": False}


class Years(NamedTuple):
    """What is known of each year. Flags are 1 or 0.

    A residual is `anchored` to `guess` ± `spread` where the survey saw it, or where nothing else leads to it.
    """

    guess: Any
    spread: Any
    anchored: Any
    landings: Any
    landings_known: Any
    recruits_mean: Any
    recruits_variance: Any


class Unknowns(NamedTuple):
    """The residual goes by year."""

    mean_survival: Any
    survival_sd: Any
    process_sd: Any
    residual: Any


@register_jitable
def _years(rows: Floats) -> Years:
    return Years(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6])


@register_jitable(**_SIDE_BY_SIDE)
def _log_likelihood(unknowns: Unknowns, years: Years, recruits: Floats, recruits_share: float) -> float:
    """Of the steps between years, up to a constant. `recruits_share` is 1 for their mean, and 0 for an exact draw."""
    mean, sd, process_sd, residual = unknowns
    steps = len(residual) - 1
    deviance = 0.0
    for first in range(0, steps, _YEARS_PER_LOGARITHM):
        determinant = 1.0
        for step in range(min(_YEARS_PER_LOGARITHM, steps - first)):
            before = np.uint64(first + step)  # Unsigned, which spares a check for a negative index.
            year = before + np.uint64(1)
            known = years.landings_known[year]
            biomass = recruits[before] + residual[before]
            miss = residual[year] + years.landings[year] - mean * biomass
            from_recruits = recruits_share * (mean**2 + sd**2) * years.recruits_variance[before]
            variance = process_sd**2 + (sd * biomass) ** 2 + from_recruits
            deviance += known * miss**2 / variance
            determinant *= known * variance + (1 - known)
        deviance += np.log(max(determinant, _NEAR_UNDERFLOW))
    return -deviance / 2


@register_jitable
def unknowns_at(position: Any, typical_biomass: float) -> Unknowns:
    """From the fast sampler's coordinates, along the first axis of `position`.

    The data know how far a year misses, and hardly whether survival or process error is to blame. So the coordinates
    are mean survival, the log of that whole sd, the log ratio of its two parts, and the residuals. The change from the
    two log sds has a constant Jacobian.
    """
    whole_sd = np.exp(position[1])
    ratio = np.exp(position[2])
    process_sd = whole_sd / np.sqrt(1 + ratio**2)
    return Unknowns(position[0], ratio * process_sd / typical_biomass, process_sd, position[3:])


@kernel(**_SIDE_BY_SIDE)
def log_posterior(position: Floats, rows: Floats, typical_biomass: float) -> float:
    """`rows` are those of `Years`."""
    unknowns = unknowns_at(position, typical_biomass)
    years = _years(rows)
    total = -(unknowns.mean_survival**2) / (2 * VAGUE_SD**2)
    total -= VAGUE_GAMMA * 2 * np.log(unknowns.survival_sd * unknowns.process_sd)
    total -= VAGUE_GAMMA * (1 / unknowns.survival_sd**2 + 1 / unknowns.process_sd**2)
    for year in range(len(unknowns.residual)):
        total -= years.anchored[year] * ((unknowns.residual[year] - years.guess[year]) / years.spread[year]) ** 2 / 2
    return float(total + _log_likelihood(unknowns, years, years.recruits_mean, 1.0))


@kernel(nogil=True, error_model="numpy")
def cut(draws: Unknowns, rows: Floats, recruits: Floats, rng: np.random.Generator) -> Integers:
    """For each draw (row) of the recruits, the index of a draw from the posterior given exactly those recruits.

    That would take a fit for each. The one fit averages over the recruits and so spans them all: each draw of the
    recruits picks among a few of its draws, in proportion to their importance weights.
    """
    years = _years(rows)
    count = len(draws.mean_survival)
    as_sampled = np.empty(count)
    for index in range(count):
        as_sampled[index] = _log_likelihood(_draw(draws, index), years, years.recruits_mean, 1.0)

    chosen = np.empty(len(recruits), dtype=np.int64)
    for draw in range(len(recruits)):
        best = -np.inf
        for candidate in range(_CANDIDATES):
            index = int(count * rng.random())
            log_weight = _log_likelihood(_draw(draws, index), years, recruits[draw], 0.0) - as_sampled[index]
            # The largest log weight plus Gumbel noise is a draw in proportion to the weights.
            score = log_weight - np.log(rng.standard_exponential())
            if candidate == 0 or score > best:
                chosen[draw] = index
                best = score
    return chosen


@register_jitable
def _draw(draws: Unknowns, index: int) -> Unknowns:
    return Unknowns(
        draws.mean_survival[index], draws.survival_sd[index], draws.process_sd[index], draws.residual[index]
    )
