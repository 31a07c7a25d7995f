"""The fast sampler: adaptive Metropolis, one coordinate at a time, compiled with numba.

Our log posteriors cost under a microsecond and their coordinates are nearly independent, so many plain steps beat
the few clever ones of NUTS. Step sizes adapt during the warm-up alone, which leaves the kept draws a Markov chain.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numba import NumbaExperimentalFeatureWarning, float64, int64, types

from services.engines.forecast.diagnostics import CHAINS
from services.engines.numerics.arrays import Floats, Integers
from services.engines.numerics.kernels import Kernel, kernel
from services.engines.numerics.parallel import map_on_cores

# A numba function of a position, the rows of its data, and the number about which the model centres its coordinates.
# Each chain has its own copy of the rows, so a model may bring spare ones to work in.
LogPosterior = Callable[[Floats, Floats, float], float]

_WARM_UP_ROUNDS = 8
_WANTED_ACCEPTANCE = 0.3
_LONG_JUMP_SHARE = 0.1
_LONG_JUMP = 4.0

warnings.filterwarnings("ignore", "First-class function type", NumbaExperimentalFeatureWarning)


@dataclass(frozen=True)
class Effort:
    """A sweep gives each coordinate its turns to move."""

    draws_per_chain: int
    sweeps_per_draw: int
    warm_up_sweeps: int


@dataclass(frozen=True)
class Coordinates:
    """For each coordinate of a posterior: a guess at it, its rough posterior sd, and its turns in a sweep."""

    guess: Floats
    scale: Floats
    turns: Integers


def sample(model: Kernel, rows: Floats, centre: float, coordinates: Coordinates, effort: Effort, seed: int) -> Floats:
    """Draws, shape (chains, draws, coordinates), from a `model` that is a LogPosterior.

    Chains start scattered more widely than the posterior, so that R-hat can tell whether they have met.
    """
    run = _compiled_run()
    log_posterior = model.dispatcher
    turns = coordinates.turns
    sweep = np.concatenate([np.flatnonzero(turns > taken) for taken in range(turns.max())])
    round_length = effort.warm_up_sweeps // _WARM_UP_ROUNDS

    def chain(rng: np.random.Generator) -> Floats:
        own_rows = rows.copy(order="C")
        position = rng.normal(coordinates.guess, 2 * coordinates.scale)
        steps = 2 * coordinates.scale

        def advance(draws: int, order: Integers) -> Floats:
            path = np.empty((draws, len(position)))
            run(log_posterior, own_rows, centre, position, steps, order, rng.random((draws * len(order), 3)), path)
            return path

        for finished in range(_WARM_UP_ROUNDS):
            acceptance = 1 - (np.diff(advance(round_length, sweep), axis=0) == 0).mean(axis=0) ** (1 / turns)
            steps *= np.exp(3 * (acceptance - _WANTED_ACCEPTANCE) / np.sqrt(finished + 1))
        return advance(effort.draws_per_chain, np.tile(sweep, effort.sweeps_per_draw))

    return np.array(map_on_cores(chain, np.random.default_rng(seed).spawn(CHAINS)))


@kernel(nogil=True, error_model="numpy", _nrt=False)
def _run(
    log_posterior: LogPosterior,
    rows: Floats,
    centre: float,
    position: Floats,
    steps: Floats,
    order: Integers,
    uniforms: Floats,
    path: Floats,
) -> None:
    """Move `position` on, and write it in each row of `path` after a move of each coordinate in `order`.

    A move takes three `uniforms`: for its jump, for whether that is long, and for whether it is accepted.
    """
    current = log_posterior(position, rows, centre)
    move = 0
    for draw in range(len(path)):
        for turn in range(len(order)):
            coordinate = order[turn]
            # A jump is never tiny, which would waste its turn (Yang and Rodríguez 2013). An occasional long one
            # crosses the plateau that a vague prior leaves under a small standard deviation.
            uniform = uniforms[move, 0] - 0.5
            jump = steps[coordinate] * (2 * uniform + math.copysign(0.5, uniform))
            if uniforms[move, 1] < _LONG_JUMP_SHARE:
                jump *= _LONG_JUMP
            least_gain = np.log(1 - uniforms[move, 2])
            before = position[coordinate]
            position[coordinate] = before + jump
            proposed = log_posterior(position, rows, centre)
            if proposed - current > least_gain:
                current = proposed
            else:
                position[coordinate] = before
            move += 1
        for coordinate in range(len(position)):
            path[draw, coordinate] = position[coordinate]


@cache
def _compiled_run() -> Any:
    """With the log posterior typed as a function, one compiled chain serves every model, and numba can keep it."""
    vector = float64[::1]
    table = float64[:, ::1]
    log_posterior = types.FunctionType(float64(vector, table, float64))
    signature = types.void(log_posterior, table, float64, vector, vector, int64[::1], table, table)
    return _run.dispatcher.compile(signature)
