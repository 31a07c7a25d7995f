"""Pairs of tows, sorted into lags."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers

MOST_PAIRS = 20_000_000


@dataclass(frozen=True)
class Lags:
    """`centred` lags lie about multiples of the width, so that the first is half as wide as the rest."""

    width_km: float
    count: int
    centred: bool = False

    @property
    def reach_km(self) -> float:
        return self.width_km * (self.count - self.centred / 2)

    def holding(self, distances_km: Floats) -> Integers:
        return np.clip(np.ceil(distances_km / self.width_km + self.centred / 2) - 1, 0, self.count - 1).astype(np.int64)


@dataclass(frozen=True)
class Pairs:
    """In order of lag. `first` and `second` index the tows; the second lies `east_km` and `north_km` from the first."""

    first: Integers
    second: Integers
    lag: Integers
    distance_km: Floats
    difference: Floats
    east_km: Floats
    north_km: Floats

    @property
    def bearing(self) -> Floats:
        """From 0 to 180 degrees east of north."""
        return np.asarray(np.degrees(np.arctan2(self.east_km, self.north_km)) % 180)

    def of_values(self, values: Floats) -> Self:
        """The same pairs, with the differences in another variable."""
        return replace(self, difference=abs(values[self.second] - values[self.first]))

    def where(self, kept: Flags) -> Self:
        return type(self)(*(column[kept] for column in vars(self).values()))

    def among(self, tows: Flags) -> Self:
        return self.where(tows[self.first] & tows[self.second])

    def along(self, bearing: float, tolerance: float) -> Self:
        return self.where((self.bearing - bearing + tolerance) % 180 < 2 * tolerance)


def find_pairs(points_km: Floats, values: Floats, lags: Lags) -> Pairs:
    """A tow with a missing number is in no pair, and pairs beyond the last lag are ignored."""
    from scipy.spatial import KDTree

    known = np.flatnonzero(np.isfinite(values) & np.isfinite(points_km).all(axis=1))
    tree = KDTree(points_km[known])
    if len(known) ** 2 > 2 * MOST_PAIRS and tree.count_neighbors(tree, lags.reach_km) > 2 * MOST_PAIRS:
        message = Message(
            "These lags hold more than {most:,} pairs of tows. Make them fewer or narrower.", most=MOST_PAIRS
        )
        raise NoEstimateError(message, choice="lag_km")
    first, second = (known[ends] for ends in tree.query_pairs(lags.reach_km, output_type="ndarray").T)
    x, y = np.ascontiguousarray(points_km.T)
    distances = np.hypot(x[second] - x[first], y[second] - y[first])
    lag = lags.holding(distances).astype(np.min_scalar_type(lags.count))  # Small integers sort fastest.
    order = np.argsort(lag, kind="stable")
    # Reordering a long column costs more than making it again from the few tows.
    first = first[order]
    second = second[order]
    return Pairs(
        first=first,
        second=second,
        lag=lag[order].astype(np.int64),
        distance_km=distances[order],
        difference=abs(values[second] - values[first]),
        east_km=x[second] - x[first],
        north_km=y[second] - y[first],
    )
