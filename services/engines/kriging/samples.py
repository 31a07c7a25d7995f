"""Tows made ready for kriging."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from services.engines.errors import NoEstimateError
from services.engines.numerics.arrays import Floats, Integers, as_column, as_positions


@dataclass(frozen=True)
class Samples:
    """One entry for each distinct position, from west to east. Tows that share one are averaged, so they count equally.

    `sample_of_tow` gives each input tow's entry, or -1 where a missing number left it out.
    """

    positions_km: Floats
    values: Floats
    drift: Floats
    tows: Integers
    sample_of_tow: Integers

    @property
    def missing(self) -> int:
        return int((self.sample_of_tow < 0).sum())


def gather_samples(points_km: ArrayLike, values: ArrayLike, drift: ArrayLike | None = None) -> Samples:
    points = as_positions("points_km", points_km)
    observed = as_column("values", values, len(points))
    covariate = np.zeros(len(points)) if drift is None else as_column("drift", drift, len(points))
    usable = np.isfinite(points).all(axis=1) & np.isfinite(observed) & np.isfinite(covariate)
    if not usable.any():
        raise NoEstimateError("Kriging needs at least one tow with a position and a value.")

    distinct, group, tows = _distinct_positions(points[usable].tobytes())
    sample_of_tow = np.full(len(points), -1)
    sample_of_tow[usable] = group
    return Samples(
        positions_km=distinct.copy(),
        values=np.bincount(group, observed[usable]) / tows,
        drift=np.bincount(group, covariate[usable]) / tows,
        tows=tows.copy(),
        sample_of_tow=sample_of_tow,
    )


@lru_cache(maxsize=8)  # One total takes the same tows four times.
def _distinct_positions(points_km: bytes) -> tuple[Floats, Integers, Integers]:
    """Also which of them each tow is at, and how many tows each has."""
    as_complex = np.frombuffer(points_km, dtype=np.complex128)
    distinct, group, tows = np.unique(as_complex, return_inverse=True, return_counts=True)
    return np.column_stack([distinct.real, distinct.imag]), group, tows
