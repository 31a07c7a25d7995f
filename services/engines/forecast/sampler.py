"""Running NUTS on a PyMC model, and judging whether it converged."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from services.engines.arrays import Floats
from services.engines.message import Message
from services.engines.parallel import CORES

CHAINS = 4
MOST_R_HAT = 1.01
FEWEST_EFFECTIVE_DRAWS = 400
VAGUE_SD = 100.0
_VAGUE_GAMMA = 1e-4


@dataclass(frozen=True)
class Parameter:
    """`effective_draws` is the bulk effective sample size."""

    name: str
    mean: float
    sd: float
    r_hat: float
    effective_draws: float


@dataclass(frozen=True)
class Diagnostics:
    parameters: tuple[Parameter, ...]
    divergences: int
    draws: int

    @property
    def worst_r_hat(self) -> float:
        return float(np.max([parameter.r_hat for parameter in self.parameters]))

    @property
    def fewest_effective_draws(self) -> float:
        return float(np.min([parameter.effective_draws for parameter in self.parameters]))

    @property
    def faults(self) -> list[str]:
        """Empty when the fit converged. A diagnostic that is not a number is a fault."""
        checks = {
            Message("R-hat reaches {worst_r_hat:.3f}", worst_r_hat=self.worst_r_hat): self.worst_r_hat <= MOST_R_HAT,
            Message(
                "only {fewest_effective_draws:.0f} effective draws", fewest_effective_draws=self.fewest_effective_draws
            ): self.fewest_effective_draws >= FEWEST_EFFECTIVE_DRAWS,
            Message(
                "{divergences} of {draws:,} draws diverged", divergences=self.divergences, draws=self.draws
            ): self.divergences == 0,
        }
        return [fault for fault, passed in checks.items() if not passed]

    @property
    def summary(self) -> str:
        return Message(
            "Forecast fit: R-hat at most {r_hat:.3f}, effective sample size at least {draws:,.0f}, "
            "{count} divergences.",
            r_hat=self.worst_r_hat,
            draws=self.fewest_effective_draws,
            count=self.divergences,
        )

    def __add__(self, other: "Diagnostics") -> "Diagnostics":
        return Diagnostics(
            self.parameters + other.parameters, self.divergences + other.divergences, self.draws + other.draws
        )


@dataclass(frozen=True)
class Effort:
    draws_per_chain: int
    warm_up: int
    target_accept: float


def diagnose(chains: Mapping[str, Floats], divergences: int) -> Diagnostics:
    """Each array is (chains, draws) in the order sampled: shuffled or thinned draws would hide a fault."""
    import arviz

    parameters = tuple(
        Parameter(name, float(draws.mean()), float(draws.std()), float(arviz.rhat(draws)), float(arviz.ess(draws)))
        for name, draws in chains.items()
    )
    return Diagnostics(parameters, divergences, next(iter(chains.values())).size)


def compile_model(model: Any, outputs: Sequence[str]) -> Any:
    import nutpie

    with warnings.catch_warnings(action="ignore"):
        return nutpie.compile_pymc_model(model, var_names=outputs)


def sample(compiled: Any, rows: Floats, effort: Effort, seed: int) -> tuple[dict[str, Floats], int]:
    """Draws by name, shape (chains, draws, ...), and the number of divergences.

    A model takes all its data as the rows of one array, because nutpie's time to compile grows with each array.
    """
    import nutpie

    trace = nutpie.sample(
        compiled.with_data(rows=rows),
        draws=effort.draws_per_chain,
        tune=effort.warm_up,
        target_accept=effort.target_accept,
        chains=CHAINS,
        cores=min(CORES, CHAINS),
        seed=seed,
        progress_bar=False,
        save_warmup=False,
    )
    draws = {name: values.to_numpy() for name, values in trace.posterior.items()}
    return draws, int(trace.sample_stats["diverging"].sum())


def vague_sd(name: str, typical: Any) -> Any:
    """A standard deviation whose precision has the paper's Gamma(0.0001, 0.0001) prior.

    On the usual log scale the posterior is a plateau between two cliffs: the prior's near sd 0.01, and the data's
    above `typical`. NUTS diverges at both, so it moves on a scale that stretches them into slopes.
    """
    import pymc
    import pytensor.tensor as pt

    knee = typical / 2
    start = np.log(np.expm1(_VAGUE_GAMMA / (knee * np.sinh(typical / knee)) ** 2))
    moved = pymc.Flat(f"{name}_stretched", initval=start, shape=np.shape(typical))
    unbent = (_VAGUE_GAMMA / pt.softplus(moved)) ** 0.5 / knee
    sd = knee * pt.arcsinh(unbent)
    log_prior = -2 * _VAGUE_GAMMA * pt.log(sd) - _VAGUE_GAMMA / sd**2  # Of log sd.
    log_jacobian = 3 * pt.log(unbent) - pt.log(sd) - pt.log1p(unbent**2) / 2 - pt.softplus(-moved)
    pymc.Potential(f"{name}_prior", (log_prior + log_jacobian).sum())
    return pymc.Deterministic(name, sd)
