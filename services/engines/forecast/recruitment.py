"""Recruitment: the PyMC model of the stages that lead to the fishery.

Sampling its states meets a funnel. So they are integrated out (see `cohorts`), NUTS draws the hyperparameters
alone, and the states are then drawn exactly. As in the paper's code, the chain of cohorts starts from a vague
prior as many years before the first survey as there are stages.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from services.engines.arrays import Floats
from services.engines.forecast.cohorts import draw_states
from services.engines.forecast.sampler import VAGUE_SD, Diagnostics, Effort, compile_model, diagnose, sample, vague_sd
from services.engines.forecast.series import StockSeries
from services.engines.message import Message


@dataclass(frozen=True)
class RecruitmentFit:
    """`stages` has shape (draws, years, stages) from `first_year`, in the units of the series.

    It reaches back before the survey only along cohorts that the survey went on to see, and is NaN elsewhere.
    """

    first_year: int
    stages: Floats
    diagnostics: Diagnostics


def fit_recruitment(series: StockSeries, effort: Effort, seed: int) -> RecruitmentFit:
    """States run as many years ahead as there are stages, and one fewer back."""
    log_mean, precision = (_by_cohort(values) for values in series.log_stages())
    stages = len(log_mean)
    chains, divergences = sample(compiled_model(stages), np.vstack([log_mean, precision]), effort, seed)
    hyper = chains["hyper"]

    to_come = ((0, 0), (0, stages))
    rng = np.random.default_rng(seed)
    states = draw_states(hyper.reshape(-1, hyper.shape[-1]), np.pad(log_mean, to_come), np.pad(precision, to_come), rng)

    named: dict[str, Floats] = {
        Message("Slope into R{stage}", stage=stage + 1): hyper[..., stage] for stage in range(stages - 1)
    }
    named |= {
        Message("Process sd of R{stage}", stage=stage + 1): np.sqrt(hyper[..., stages - 1 + stage])
        for stage in range(stages)
    }
    named |= {
        Message("R{stages} persistence", stages=stages): hyper[..., -2],
        Message("R{stages} intercept", stages=stages): hyper[..., -1],
    }
    return RecruitmentFit(series.first_year - stages + 1, np.exp(_by_year(states)), diagnose(named, divergences))


@cache
def compiled_model(stages: int) -> Any:
    """Compiled once, for a series of any length."""
    import pymc
    import pytensor.tensor as pt

    from services.engines.forecast.cohorts_op import log_likelihood

    with pymc.Model() as model:
        rows = pymc.Data("rows", np.ones((2 * stages, 2 * stages)))
        log_mean, precision = rows[:stages], rows[stages:]
        slope = pymc.Normal("slope", 0, VAGUE_SD, shape=stages - 1, initval=np.ones(stages - 1))
        process_sd = vague_sd("process_sd", np.full(stages, 0.2))
        persistence = pymc.Normal("persistence", 0, VAGUE_SD, initval=0.7)
        # The intercept all but mirrors the persistence, so NUTS moves the step at the series' centre instead.
        centre = (log_mean[-1] * precision[-1]).sum() / precision[-1].sum()
        intercept = pymc.Flat("step_at_centre") + (1 - persistence) * centre
        pymc.Potential("intercept_prior", -0.5 * (intercept / VAGUE_SD) ** 2)
        hyper = pymc.Deterministic("hyper", pt.concatenate([slope, process_sd**2, [persistence, intercept]]))
        pymc.Potential("surveys", log_likelihood(hyper, log_mean, precision))
    return compile_model(model, ["hyper"])


def _by_cohort(by_year: Floats) -> Floats:
    """From (years, stages) to (stages, cohorts), with zeros where a cohort was not surveyed."""
    years, stages = by_year.shape
    by_cohort = np.zeros((stages, years + stages))
    for stage in range(stages):
        by_cohort[stage, stage + 1 : stage + 1 + years] = by_year[:, stage]
    return by_cohort


def _by_year(states: Floats) -> Floats:
    """From (stages, draws, cohorts) to (draws, years, stages). Cohort 0 was never surveyed, and is dropped."""
    stages, draws, cohorts = states.shape
    by_year = np.full((draws, cohorts - 1, stages), np.nan)
    for stage in range(stages):
        age = stages - 1 - stage
        by_year[:, age:, stage] = states[stage, :, 1 : cohorts - age]
    return by_year
