"""The recruitment model's states, given its hyperparameters: their likelihood, and exact draws of them.

Each cohort passes from the youngest stage to the fishery, one stage a year. On the log scale a stage is a slope
times the one before it, plus noise, and the youngest is AR(1) from cohort to cohort. That is linear and Gaussian.

Surveys come as `log_mean` and `precision`, each (stages, cohorts), oldest stage first, zero where not surveyed.
Hyperparameters come in one vector: the slopes, the process variances, the AR(1) persistence and its intercept.
What the surveys say of a state x is carried as the log density `pull × x − precision × x² / 2`, plus a constant.
"""

from typing import Any

import numpy as np
from numba import njit
from numba.extending import register_jitable

from services.engines.arrays import Floats

FIRST_STATE_VARIANCE = 100.0**2
_TINY_STEP = 1e-30


@register_jitable
def _one_stage_back(precision: Any, pull: Any, slope: Any, variance: Any) -> tuple[Any, Any, Any]:
    """Evidence on a stage as evidence on the one before it, with the share that survives the process noise."""
    kept = 1 / (1 + precision * variance)
    return slope * slope * precision * kept, slope * pull * kept, kept


@register_jitable
def _log_likelihood(hyper: Any, log_mean: Floats, precision: Floats) -> Any:
    """A Kalman filter along the cohorts, up to a constant."""
    stages, cohorts = log_mean.shape
    persistence, intercept = hyper[-2], hyper[-1]
    total, mean, variance = 0j, 0j, FIRST_STATE_VARIANCE + 0j
    for cohort in range(cohorts):
        known, pull, all_kept = 0j, 0j, 1 + 0j
        for stage in range(stages):
            known += precision[stage, cohort]
            pull += precision[stage, cohort] * log_mean[stage, cohort]
            if stage < stages - 1:
                noise, older_pull = hyper[stages - 1 + stage], pull
                known, pull, kept = _one_stage_back(known, pull, hyper[stage], noise)
                total += older_pull * older_pull * noise * kept
                all_kept *= kept
        kept = 1 / (1 + known * variance)
        total += np.log(all_kept * kept) + kept * (pull * pull * variance + 2 * pull * mean - known * mean * mean)
        mean = persistence * kept * (mean + pull * variance) + intercept
        variance = persistence * persistence * kept * variance + hyper[-3]
    return total / 2


@njit(cache=True, error_model="numpy")
def log_likelihood_and_gradient(hyper: Floats, log_mean: Floats, precision: Floats) -> Floats:
    """The value, then the gradient. A tiny imaginary step gives each derivative to full precision."""
    result = np.empty(len(hyper) + 1)
    stepped = np.empty(len(hyper), dtype=np.complex128)
    for moved in range(len(hyper)):
        for index in range(len(hyper)):
            stepped[index] = complex(hyper[index], _TINY_STEP * (index == moved))
        value = _log_likelihood(stepped, log_mean, precision)
        result[0], result[moved + 1] = value.real, value.imag / _TINY_STEP
    return result


def draw_states(hyper: Floats, log_mean: Floats, precision: Floats, rng: np.random.Generator) -> Floats:
    """One path for each row of `hyper`, shape (stages, draws, cohorts)."""
    stages, cohorts = log_mean.shape
    slope, variance = hyper.T[: stages - 1], hyper.T[stages - 1 : -2]
    persistence, intercept = hyper.T[-2:]
    known, pull = (np.repeat(values[:, :, None], len(hyper), axis=2) for values in (precision, precision * log_mean))

    # Evidence flows to the youngest stage and on to the first cohort...
    for stage in range(stages - 1):
        passed_known, passed_pull, _ = _one_stage_back(known[stage], pull[stage], slope[stage], variance[stage])
        known[stage + 1] += passed_known
        pull[stage + 1] += passed_pull
    for cohort in range(cohorts - 1, 0, -1):
        shifted_pull = pull[-1, cohort] - known[-1, cohort] * intercept
        passed_known, passed_pull, _ = _one_stage_back(known[-1, cohort], shifted_pull, persistence, variance[-1])
        known[-1, cohort - 1] += passed_known
        pull[-1, cohort - 1] += passed_pull

    # ...and draws flow back the other way.
    def draw(where: Any, expected: Any, noise: Any) -> Any:
        total = known[where] + 1 / noise
        return (pull[where] + expected / noise) / total + rng.standard_normal(total.shape) / np.sqrt(total)

    states = np.empty_like(known)
    states[-1, 0] = draw((-1, 0), 0.0, FIRST_STATE_VARIANCE)
    for cohort in range(1, cohorts):
        states[-1, cohort] = draw((-1, cohort), persistence * states[-1, cohort - 1] + intercept, variance[-1])
    for stage in reversed(range(stages - 1)):
        states[stage] = draw(stage, slope[stage] * states[stage + 1], variance[stage])
    return states.transpose(0, 2, 1)
