"""Exact draws of every cohort's log abundance at every stage, given draws of the hyperparameters.

Shapes and the information form are those of `cohorts`. Each array's last axis runs over the draws.
"""

from typing import Any

import numpy as np

from services.engines.forecast.cohorts import FIRST_STATE_VARIANCE, name_hyperparameters, one_step_back
from services.engines.numerics.arrays import Floats


def draw_states(draws: Floats, log_mean: Floats, survey_precision: Floats, rng: np.random.Generator) -> Floats:
    """One path for each row of `draws`, shape (stages, cohorts, draws)."""
    stages, cohorts = log_mean.shape
    youngest = stages - 1
    hyper = name_hyperparameters(np.ascontiguousarray(draws.T))
    precision = np.repeat(survey_precision[:, :, None], len(draws), axis=2)
    information = np.repeat((survey_precision * log_mean)[:, :, None], len(draws), axis=2)

    # Evidence flows to the youngest stage, and on to the first cohort...
    for cohort in reversed(range(cohorts)):
        for stage in range(youngest):
            passed_precision, passed_information, _ = one_step_back(
                precision[stage, cohort], information[stage, cohort], hyper.slope[stage], hyper.process_variance[stage]
            )
            precision[stage + 1, cohort] += passed_precision
            information[stage + 1, cohort] += passed_information
        if cohort > 0:
            less_intercept = information[youngest, cohort] - precision[youngest, cohort] * hyper.intercept
            passed_precision, passed_information, _ = one_step_back(
                precision[youngest, cohort], less_intercept, hyper.persistence, hyper.process_variance[youngest]
            )
            precision[youngest, cohort - 1] += passed_precision
            information[youngest, cohort - 1] += passed_information

    # ...and draws flow back the other way.
    def draw(stage: int, cohort: int, expected: Any, noise: Any) -> Any:
        variance = noise / (1 + precision[stage, cohort] * noise)
        mean = variance * (information[stage, cohort] + expected / noise)
        return mean + np.sqrt(variance) * rng.standard_normal(len(draws))

    states = information  # Each state takes the place of the evidence that it is drawn from, which is large.
    for cohort in range(cohorts):
        if cohort == 0:
            states[youngest, 0] = draw(youngest, 0, 0.0, FIRST_STATE_VARIANCE)
        else:
            expected = hyper.persistence * states[youngest, cohort - 1] + hyper.intercept
            states[youngest, cohort] = draw(youngest, cohort, expected, hyper.process_variance[youngest])
        for stage in reversed(range(youngest)):
            expected = hyper.slope[stage] * states[stage + 1, cohort]
            states[stage, cohort] = draw(stage, cohort, expected, hyper.process_variance[stage])
    return states
