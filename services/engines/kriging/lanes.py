"""A number for kernels that holds one value for each of several nodes, side by side.

A kernel reads as if it served one node, and each of its operations serves LANES nodes at once on the processor's
vector units. Numba's own vectoriser works only along the innermost loop, and ours are too short for that.

A `Lanes` value comes from `load` or `same`. It takes + - * and / with another or with a float, and its comparisons
give flags for `where` and `in_any_lane`. The functions here say in numpy what each operation means. In a compiled
kernel, each is replaced by its instruction from `lane_instructions`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from services.engines.numerics.arrays import Floats
from services.engines.numerics.kernels import Kernel

LANES = 8

Lanes = Any


class _LaneKernel(Kernel):
    @property
    def dispatcher(self) -> Any:
        import services.engines.kriging.lane_instructions  # noqa: F401

        return super().dispatcher


def lane_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that may use lanes. It releases the GIL and makes no arrays: its caller lends it those it needs."""
    return _LaneKernel(function, {"nogil": True, "error_model": "numpy", "_nrt": False})


def lane_step(function: Callable[..., Any]) -> Any:
    """A part of a lane kernel, which is compiled as if it were written there."""
    return _LaneKernel(function, {"inline": "always"})


def lane_rows(count: int) -> Floats:
    """Zeros, shape (count, LANES), to `load` and `store`. No row straddles two lines of the processor's cache."""
    spare = np.zeros((count + 1) * LANES)
    start = -(spare.__array_interface__["data"][0] // spare.itemsize) % LANES
    return spare[start : start + count * LANES].reshape(count, LANES)


def load(rows: Floats, row: int) -> Lanes:
    return rows[row].copy()


def store(rows: Floats, row: int, value: Lanes) -> None:
    rows[row] = value


def same(value: float) -> Lanes:
    return np.full(LANES, value)


def where(flags: Lanes, if_set: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(flags, if_set, otherwise)


def in_any_lane(flags: Lanes) -> bool:
    return bool(flags.any())


def lesser(first: Lanes, second: Lanes) -> Lanes:
    """Where either is NaN, the result must not be used."""
    return np.minimum(first, second)


def greater(first: Lanes, second: Lanes) -> Lanes:
    """Where either is NaN, the result must not be used."""
    return np.maximum(first, second)


def sqrt(value: Lanes) -> Lanes:
    return np.sqrt(value)


def with_last_bits(value: Lanes, mask: int, bits: int) -> Lanes:
    """The value with those of its last binary digits that `mask` covers replaced by `bits`."""
    return (value.view(np.int64) & ~mask | bits).view(np.float64)
