"""The recruitment model's likelihood with its states integrated out, and its log posterior for the fast sampler.

`recruitment` writes the model out: Wade et al. 2014, equation 6, without intercepts as in their Appendix 1.
Here a cohort is the crab that pass through every stage, one stage a year. Surveys come as `log_mean` and `precision`,
each (stages, cohorts), oldest stage first, and zero where there was no survey.

What the surveys say of a log abundance x is carried in information form, as the log density
information × x − precision × x² / 2, plus a constant.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from services.engines.forecast.priors import VAGUE_GAMMA, VAGUE_SD
from services.engines.numerics.arrays import Floats
from services.engines.numerics.kernels import kernel

FIRST_STATE_VARIANCE = VAGUE_SD**2
# The vague first state puts a spike in the likelihood at a persistence of zero. Below this size it is stretched.
SPIKE_WIDTH = 0.05
_TINY_STEP = 1e-30
_NEAR_UNDERFLOW = 1e-200
_PRECISION, _INFORMATION, _EXPONENT, _DETERMINANT, _VARIANCES = range(5)
_SPARE_ROWS = 5
# Making an array, or counting references to one, would take a third of the time of a likelihood.
_NO_NEW_ARRAYS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


class Hyperparameters(NamedTuple):
    """Slopes and process variances go by stage, oldest first. The youngest stage has a variance and no slope."""

    slope: Any
    process_variance: Any
    persistence: Any
    intercept: Any


@register_jitable
def name_hyperparameters(values: Any) -> Hyperparameters:
    """From an array that lists them in that order along its first axis."""
    slopes = (len(values) - 3) // 2
    return Hyperparameters(values[:slopes], values[slopes:-2], values[-2], values[-1])


@register_jitable(error_model="numpy")
def one_step_back(precision: Any, information: Any, slope: Any, variance: Any) -> tuple[Any, Any, Any]:
    """Evidence on x = slope × w + Normal(0, variance) as precision and information on w, and the shrinkage of both."""
    shrinkage = 1 / (1 + precision * variance)
    return slope * slope * precision * shrinkage, slope * information * shrinkage, shrinkage


@register_jitable(**_NO_NEW_ARRAYS)
def _carry_back(hyper: Hyperparameters, log_mean: Floats, survey_precision: Floats, rows: Any) -> None:
    """Write in `rows` what all the surveys of each cohort say of its youngest stage. Cohorts go side by side.

    The rows are the precision, the information, and the constant in two parts: an exponent and a determinant.
    """
    stages, cohorts = log_mean.shape
    for cohort in range(cohorts):
        rows[_PRECISION, cohort] = survey_precision[0, cohort]
        rows[_INFORMATION, cohort] = survey_precision[0, cohort] * log_mean[0, cohort]
        rows[_EXPONENT, cohort] = 0
        rows[_DETERMINANT, cohort] = 1
    for stage in range(1, stages):
        slope = hyper.slope[stage - 1]
        noise = hyper.process_variance[stage - 1]
        for cohort in range(cohorts):
            older = rows[_INFORMATION, cohort]
            precision, information, shrinkage = one_step_back(rows[_PRECISION, cohort], older, slope, noise)
            rows[_PRECISION, cohort] = precision + survey_precision[stage, cohort]
            rows[_INFORMATION, cohort] = information + survey_precision[stage, cohort] * log_mean[stage, cohort]
            rows[_EXPONENT, cohort] += older * older * noise * shrinkage
            rows[_DETERMINANT, cohort] *= shrinkage


@register_jitable(**_NO_NEW_ARRAYS)
def _log_likelihood(hyper: Hyperparameters, log_mean: Floats, survey_precision: Floats, rows: Any) -> Any:
    """A Kalman filter along the cohorts' youngest stage, up to a constant. It takes real or complex numbers."""
    _carry_back(hyper, log_mean, survey_precision, rows)
    noise = hyper.process_variance[-1]
    zero = 0 * hyper.persistence
    total = zero
    determinant = zero + 1
    mean = zero
    variance = zero + FIRST_STATE_VARIANCE
    for cohort in range(rows.shape[1]):
        # A cohort's evidence meets what the earlier cohorts predict, and updates the prediction of the next.
        precision = rows[_PRECISION, cohort]
        information = rows[_INFORMATION, cohort]
        shrinkage = 1 / (1 + precision * variance)
        total += rows[_EXPONENT, cohort] + shrinkage * (
            information * information * variance + 2 * information * mean - precision * mean * mean
        )
        mean = hyper.persistence * (mean + information * variance) * shrinkage + hyper.intercept
        variance = hyper.persistence * hyper.persistence * variance * shrinkage + noise

        determinant *= rows[_DETERMINANT, cohort] * shrinkage
        if determinant.real < _NEAR_UNDERFLOW:  # A logarithm for each cohort would double the cost.
            total += np.log(determinant)
            determinant = zero + 1
    return (total + np.log(determinant)) / 2


@kernel(error_model="numpy")
def log_likelihood_and_gradient(hyper: Floats, log_mean: Floats, precision: Floats) -> Floats:
    """For NUTS: the value, then the gradient. A tiny imaginary step gives each derivative to full precision."""
    result = np.empty(len(hyper) + 1)
    stepped = np.empty(len(hyper), dtype=np.complex128)
    spare = np.empty((_SPARE_ROWS, log_mean.shape[1]), dtype=np.complex128)
    for moved in range(len(hyper)):
        for index in range(len(hyper)):
            stepped[index] = complex(hyper[index], _TINY_STEP * (index == moved))
        value = _log_likelihood(name_hyperparameters(stepped), log_mean, precision, spare)
        result[0] = value.real
        result[moved + 1] = value.imag / _TINY_STEP
    return result


@register_jitable
def autoregression(stretched_persistence: Any, step_at_centre: Any, centre: float) -> tuple[Any, Any]:
    """The persistence and intercept at the fast sampler's last two coordinates.

    The first stretches the spike at zero into a plateau. The second is the expected step from a cohort at the centre of
    the series, since the intercept itself all but mirrors the persistence.
    """
    persistence = SPIKE_WIDTH * np.sinh(stretched_persistence)
    return persistence, step_at_centre + (1 - persistence) * centre


def stacked(log_mean: Floats, precision: Floats) -> Floats:
    """The rows that `log_posterior` takes."""
    return np.vstack([log_mean, precision, np.zeros((_SPARE_ROWS, log_mean.shape[1]))])


@kernel(**_NO_NEW_ARRAYS)
def log_posterior(position: Floats, rows: Floats, centre: float) -> float:
    """`position` holds the slopes, each log process sd, and the coordinates of `autoregression`."""
    stages = (len(rows) - _SPARE_ROWS) // 2
    spare = rows[2 * stages :]
    slope, log_sd, stretched_persistence, step_at_centre = name_hyperparameters(position)
    persistence, intercept = autoregression(stretched_persistence, step_at_centre, centre)
    log_jacobian = np.log(SPIKE_WIDTH**2 + persistence**2) / 2
    log_prior = -(persistence**2 + intercept**2) / (2 * VAGUE_SD**2)
    for stage in range(stages - 1):
        log_prior -= slope[stage] ** 2 / (2 * VAGUE_SD**2)
    variance = spare[_VARIANCES, :stages]
    for stage in range(stages):
        variance[stage] = np.exp(2 * log_sd[stage])
        log_prior -= VAGUE_GAMMA * (2 * log_sd[stage] + 1 / variance[stage])
    hyper = Hyperparameters(slope, variance, persistence, intercept)
    return float(log_prior + log_jacobian + _log_likelihood(hyper, rows[:stages], rows[stages : 2 * stages], spare))
