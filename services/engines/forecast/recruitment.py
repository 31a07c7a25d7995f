"""The recruitment model: Wade et al. 2014, equation 6, without intercepts as in their Appendix 1.

Stage R1 joins the fishery next season, R2 the season after, and so on. For year i and stage j,

    ln R(j, i + 1) = α(j) × ln R(j + 1, i) + ε(j)       for R1 to R3
    ln R(4, i + 1) = α(4) × ln R(4, i) + β(4) + ε(4)    an AR(1) for the youngest stage
    ε(j) ~ Normal(0, σ(j)²)

and each survey sees ln R with a normal error, known from its kriging. α(j) is `slope`, α(4) `persistence`, β(4)
`intercept`, and σ(j)² `process_variance`. Another stock may have more or fewer stages.

Sampling the states ln R meets a funnel. Given the hyperparameters the model is linear and Gaussian, so the states are
integrated out (`cohorts`), a sampler draws the hyperparameters alone, and the states are then drawn exactly (`states`).
As in the paper's code, the chain of cohorts starts from a vague prior as many years before the first survey as there
are stages.
"""

from dataclasses import dataclass

import numpy as np

from services.engines.forecast import cohorts, metropolis, nuts, pymc_models
from services.engines.forecast.diagnostics import Diagnostics, diagnose
from services.engines.forecast.posterior import RecruitmentDraws
from services.engines.forecast.series import StockSeries
from services.engines.forecast.states import draw_states
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.numerics.parallel import map_on_cores


@dataclass(frozen=True)
class RecruitmentFit:
    """`stages` holds draws (years, draws) for each stage, oldest first, in the units of the series.

    Every stage ends in the same year. Each reaches back before the survey along the cohorts that the survey went on
    to see, so a younger stage starts a year earlier.
    """

    stages: list[Floats]
    draws: RecruitmentDraws
    diagnostics: Diagnostics


def fit_recruitment(series: StockSeries, effort: metropolis.Effort | nuts.Effort, seed: int) -> RecruitmentFit:
    """States run as many years ahead as there are stages."""
    log_mean, precision = (by_cohort(values) for values in series.log_stages())
    stages = len(log_mean)
    if isinstance(effort, nuts.Effort):
        drawn, divergences = nuts.sample(
            pymc_models.recruitment(stages), np.vstack([log_mean, precision]), effort, seed
        )
        chains = drawn["hyper"]
        diagnostics = diagnose(by_name(drawn["hyper"]), divergences)
    else:
        chains = sample_fast(log_mean, precision, effort, seed)
        diagnostics = diagnose(by_name(chains), None)

    to_come = ((0, 0), (0, stages))
    rng = np.random.default_rng(seed)
    draws = chains.reshape(-1, chains.shape[-1])
    states = draw_states(draws, np.pad(log_mean, to_come), np.pad(precision, to_come), rng)
    # Cohort 0 was never surveyed, and the last cohorts reach the older stages only after the last year.
    logs = [states[stage, 1 : series.years + stages + 1 + stage] for stage in range(stages)]
    slope, process_variance, persistence, intercept = cohorts.name_hyperparameters(draws.T)
    onward = RecruitmentDraws(
        slope, np.sqrt(process_variance), persistence, intercept, np.array([log[-1] for log in logs])
    )
    return RecruitmentFit(map_on_cores(np.exp, logs), onward, diagnostics)


def sample_fast(log_mean: Floats, precision: Floats, effort: metropolis.Effort, seed: int) -> Floats:
    """Draws of the hyperparameters, shape (chains, draws, hyperparameters)."""
    stages = len(log_mean)
    level = (log_mean * precision).sum(axis=1) / precision.sum(axis=1)
    guess = cohorts.Hyperparameters(
        level[:-1] / level[1:], np.full(stages, np.log(0.15)), np.arcsinh(0.5 / cohorts.SPIKE_WIDTH), 0
    )
    scale = cohorts.Hyperparameters(np.full(stages - 1, 0.01), np.full(stages, 0.4), 0.3, 0.1)
    turns = cohorts.Hyperparameters([1] * (stages - 1), [1] * stages, 2, 1)
    coordinates = metropolis.Coordinates(np.hstack(guess), np.hstack(scale), np.hstack(turns))
    rows = cohorts.stacked(log_mean, precision)
    positions = metropolis.sample(cohorts.log_posterior, rows, level[-1], coordinates, effort, seed)
    slope, log_sd, *autoregressive = cohorts.name_hyperparameters(np.moveaxis(positions, -1, 0))
    return np.stack([*slope, *np.exp(2 * log_sd), *cohorts.autoregression(*autoregressive, level[-1])], axis=-1)


def by_name(chains: Floats) -> dict[str, Floats]:
    """Each hyperparameter's draws, under the name that a reader sees."""
    hyper = cohorts.name_hyperparameters(np.moveaxis(chains, -1, 0))
    stages = len(hyper.process_variance)
    named: dict[str, Floats] = {}
    for stage, slope in enumerate(hyper.slope, start=1):
        named[Message("Slope into R{stage}", stage=stage)] = slope
    for stage, variance in enumerate(hyper.process_variance, start=1):
        named[Message("Process sd of R{stage}", stage=stage)] = np.sqrt(variance)
    named[Message("R{stages} persistence", stages=stages)] = hyper.persistence
    named[Message("R{stages} intercept", stages=stages)] = hyper.intercept
    return named


def by_cohort(by_year: Floats) -> Floats:
    """From (years, stages) to (stages, cohorts), with zeros where a cohort was not surveyed."""
    years, stages = by_year.shape
    shifted = np.zeros((stages, years + stages))
    for stage in range(stages):
        shifted[stage, stage + 1 : stage + 1 + years] = by_year[:, stage]
    return shifted
