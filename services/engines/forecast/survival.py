"""Survival: residual(y + 1) = S(y + 1) × (recruits(y) + residual(y)) − landings(y + 1) + process error.

Yearly S comes from one normal law and is integrated out, which leaves NUTS the residuals and three
hyperparameters. Nothing flows back to recruitment: as in the paper's code, that feedback is cut.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from services.engines.arrays import Floats, Integers
from services.engines.forecast.sampler import VAGUE_SD, Diagnostics, Effort, compile_model, diagnose, sample, vague_sd
from services.engines.forecast.series import StockSeries
from services.engines.message import Message

RECENT_YEARS = 5
YEARS_PER_COMPILATION = 32
_CANDIDATES = 64
_DATA = ("guess", "spread", "anchored", "landings", "known", "recruits_mean", "recruits_variance")


@dataclass(frozen=True)
class SurvivalFit:
    """One draw for each draw of the recruits: the mean S of the recent years, and the process error's sd."""

    recent_survival: Floats
    process_sd: Floats
    diagnostics: Diagnostics


def fit_survival(series: StockSeries, recruits: Floats, effort: Effort, seed: int) -> SurvivalFit:
    """`recruits` holds draws (draws, years) for the years of the series. A year of unknown landings says nothing."""
    rng = np.random.default_rng(seed)
    seen = series.residual_sd > 0
    guess = np.where(seen, series.residual_mean, series.residual_mean[seen].mean())
    known = 1.0 * ~np.isnan(series.landings)
    known[0] = 0
    data = {
        "guess": guess,
        "spread": np.where(seen, series.residual_sd, guess / 2),
        # A missing residual needs no prior of its own where the year before leads to it.
        "anchored": np.maximum(seen, 1 - known),
        "landings": np.nan_to_num(series.landings),
        "known": known,
        "recruits_mean": recruits.mean(axis=0),
        "recruits_variance": recruits.var(axis=0),
    }
    slots = YEARS_PER_COMPILATION * math.ceil(series.years / YEARS_PER_COMPILATION)
    rows = [np.pad(data[name], (0, slots - series.years), constant_values=name != "known") for name in _DATA]
    chains, divergences = sample(compiled_model(slots), np.array(rows), effort, seed)

    draws = {name: values.reshape(-1, *values.shape[2:]) for name, values in chains.items()}
    draws["residual"] = draws["residual"][:, : series.years]
    chosen = _cut(draws, data, recruits, rng)
    draws = {name: values[chosen] for name, values in draws.items()}
    yearly = _draw_yearly_survival(draws, data, recruits, rng)
    named: dict[str, str] = {
        Message("Long-run survival"): "mean_survival",
        Message("Yearly sd of survival"): "survival_sd",
        Message("Process sd of residual"): "process_sd",
    }
    diagnostics = diagnose({label: chains[name] for label, name in named.items()}, divergences)
    return SurvivalFit(yearly[:, -RECENT_YEARS:].mean(axis=1), draws["process_sd"], diagnostics)


@cache
def compiled_model(slots: int) -> Any:
    """Compiled once for any series that fits in `slots` years. Spare slots are independent of the rest."""
    import pymc
    import pytensor.tensor as pt

    with pymc.Model() as model:
        rows = pymc.Data("rows", np.ones((len(_DATA), slots)))
        data = {name: rows[index] for index, name in enumerate(_DATA)}
        error = pymc.Flat("survey_error", shape=slots)
        pymc.Potential("surveys", -0.5 * (data["anchored"] * error**2).sum())
        unknowns = {
            "residual": pymc.Deterministic("residual", data["guess"] + data["spread"] * error),
            "mean_survival": pymc.Normal("mean_survival", 0, VAGUE_SD, initval=0.7),
            "survival_sd": vague_sd("survival_sd", 0.1),
            "process_sd": vague_sd("process_sd", 3.0),
        }
        pymc.Potential(
            "years", _log_likelihood(unknowns, data, data["recruits_mean"], data["recruits_variance"][:-1], pt)
        )
    return compile_model(model, list(unknowns))


def _balance(
    unknowns: dict[str, Any], data: dict[str, Any], recruits: Any, recruits_variance: Any
) -> tuple[Any, Any, Any]:
    """For each step between years: the biomass before, what mean survival fails to explain, and its variance."""
    mean, sd, process_sd = (unknowns[name][..., None] for name in ("mean_survival", "survival_sd", "process_sd"))
    biomass = recruits[..., :-1] + unknowns["residual"][..., :-1]
    surprise = unknowns["residual"][..., 1:] + data["landings"][1:] - mean * biomass
    return biomass, surprise, process_sd**2 + (sd * biomass) ** 2 + (mean**2 + sd**2) * recruits_variance


def _log_likelihood(
    unknowns: dict[str, Any], data: dict[str, Any], recruits: Any, recruits_variance: Any, array: Any
) -> Any:
    """`array` is numpy or pytensor.tensor."""
    _, surprise, variance = _balance(unknowns, data, recruits, recruits_variance)
    return -0.5 * (data["known"][1:] * (array.log(variance) + surprise**2 / variance)).sum(axis=-1)


def _cut(draws: dict[str, Floats], data: dict[str, Floats], recruits: Floats, rng: np.random.Generator) -> Integers:
    """For each draw of the recruits, the index of a draw from the posterior given exactly those recruits.

    That would take a fit for each. The one fit above averages over the recruits and so spans them all:
    each draw of the recruits picks from a few of its draws by their importance weights.
    """
    sampled = _log_likelihood(draws, data, data["recruits_mean"], data["recruits_variance"][:-1], np)
    best, chosen = np.full(len(recruits), -np.inf), np.zeros(len(recruits), dtype=np.int64)
    for _ in range(_CANDIDATES):
        index = rng.integers(len(sampled), size=len(recruits))
        candidate = {name: values[index] for name, values in draws.items()}
        # The largest log weight plus Gumbel noise is a draw in proportion to the weights.
        score = _log_likelihood(candidate, data, recruits, 0.0, np) - sampled[index] + rng.gumbel(size=len(index))
        chosen, best = np.where(score > best, index, chosen), np.maximum(score, best)
    return chosen


def _draw_yearly_survival(
    draws: dict[str, Floats], data: dict[str, Floats], recruits: Floats, rng: np.random.Generator
) -> Floats:
    biomass, surprise, variance = _balance(draws, data, recruits, 0.0)
    mean, sd = draws["mean_survival"][:, None], draws["survival_sd"][:, None]
    gain = data["known"][1:] * sd**2 * biomass / variance
    yearly: Floats = (
        mean + gain * surprise + sd * np.sqrt(np.maximum(1 - gain * biomass, 0)) * rng.standard_normal(gain.shape)
    )
    return yearly
