"""The compiled heart of kriging: covariances, and one small linear system for each node.

Everything that kriging needs from a node's system is the products u' C⁻¹ v, where C is the covariance
among its neighbours and u, v are any of four vectors: ones, their drift, their values, and their covariance
with the node. Written as four more rows under C, those products fall out of its Cholesky elimination.

Two things make that fast. Nodes with the same neighbours differ only in the last row, and share the rest.
And many systems are eliminated side by side, in lanes, so the innermost loops run on the vector units.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from services.engines.arrays import Floats, Integers
from services.engines.variograms.model import SHAPES, VariogramModel

ONES, DRIFT, VALUES, NODE = range(4)
SAME_POSITION_KM = 1e-6

_X, _Y, _DRIFT, _VALUE, _NUGGET, _PRESENT = range(6)
_LANES = 64
_SCRATCH_NUMBERS = 4_000_000
_ARITHMETIC = {"contract", "reassoc", "nsz", "arcp", "nnan"}


class Covariance(NamedTuple):
    """A variogram turned upside down and divided by `scale`, in a form that numba can take."""

    shape: int
    nugget: float
    partial_sill: float
    range_km: float
    slope_per_km: float
    offset: float
    scale: float

    @property
    def at_zero(self) -> float:
        """Between two different tows at one position."""
        return self.partial_sill + self.offset


def covariance_of(model: VariogramModel, points_km: Floats) -> Covariance:
    # A line has no sill. Kriging ignores any constant added to a covariance, and this one keeps it positive definite.
    offset = model.slope_per_km * (math.hypot(*np.ptp(points_km, axis=0)) + 1)
    scale = model.sill + offset
    if scale == 0:
        return Covariance(0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0)
    # A trace of nugget keeps every system solvable. The smooth Gaussian shape needs far more of it.
    trace = 1e-6 if model.shape == "gaussian" else 1e-11
    return Covariance(
        shape=SHAPES.index(model.shape),
        nugget=max(model.nugget / scale, trace),
        partial_sill=model.partial_sill / scale,
        range_km=float(model.range_km or 1),
        slope_per_km=model.slope_per_km / scale,
        offset=offset / scale,
        scale=float(scale),
    )


@njit(nogil=True, cache=True, fastmath=_ARITHMETIC, error_model="numpy")
def to_covariances(squared_km: Floats, covariance: Covariance) -> None:
    """Replace squared distances with covariances, nugget apart. The shapes are scikit-gstat's."""
    shape, _, sill, reach, slope, offset, _ = covariance
    if shape == 0:
        for index in range(len(squared_km)):
            distance = math.sqrt(squared_km[index])
            ratio = min(distance / reach, 1.0)
            squared_km[index] = sill * (1 - ratio * (1.5 - 0.5 * ratio * ratio)) + offset - slope * distance
    else:
        for index in range(len(squared_km)):
            distance = math.sqrt(squared_km[index])
            ratio = distance / reach
            decay = 3 * ratio if shape == 1 else 4 * ratio * ratio
            squared_km[index] = sill * math.exp(-decay) + offset - slope * distance


def covariances_between(first_km: Floats, second_km: Floats, covariance: Covariance) -> Floats:
    """Shape (len(first_km), len(second_km)), nugget apart."""
    from scipy.spatial.distance import cdist

    squared: Floats = cdist(first_km, second_km, "sqeuclidean")
    to_covariances(squared.ravel(), covariance)
    return squared


def mean_covariances(points_km: Floats, nodes_km: Floats, covariance: Covariance) -> Floats:
    """Each point's mean covariance with the nodes, in memory that grows with the nodes alone."""
    means = np.empty(len(points_km))
    _mean_covariances(points_km, np.ascontiguousarray(nodes_km.T), covariance, np.empty(len(nodes_km)), means)
    return means


@njit(nogil=True, cache=True, fastmath=_ARITHMETIC, error_model="numpy")
def _mean_covariances(points: Floats, nodes: Floats, covariance: Covariance, scratch: Floats, means: Floats) -> None:
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        for node in range(len(scratch)):
            scratch[node] = (nodes[0, node] - x) ** 2 + (nodes[1, node] - y) ** 2
        to_covariances(scratch, covariance)
        total = 0.0
        for node in range(len(scratch)):
            total += scratch[node]
        means[point] = total / len(scratch)


def solve_local(tows: Floats, nodes: Floats, neighbours: Integers, covariance: Covariance) -> tuple[Floats, Floats]:
    """The products, shape (4, 4, nodes) and filled on and below the diagonal, and each node's zero of drift.

    `tows` has the columns x, y, drift, value and nugget. `nodes` has x, y, drift, and 1 where the node
    shares the nugget of a tow at its position, else 0.
    """
    # A sum of random 64-bit labels names a set of neighbours, whatever their order.
    labels = np.random.default_rng(0).integers(2**64, size=len(tows) + 1, dtype=np.uint64)
    names = labels[neighbours].sum(axis=1)
    _, leaders, group, sizes = np.unique(names, return_index=True, return_inverse=True, return_counts=True)
    members = np.argsort(group, kind="stable")
    largest_first = np.argsort(-sizes, kind="stable")
    starts, sizes = (np.cumsum(sizes) - sizes)[largest_first], sizes[largest_first]

    count = neighbours.shape[1]
    cells = (count + 4) * (count + 5) // 2
    lanes = max(1, min(_LANES, _SCRATCH_NUMBERS // cells))
    products, gathered, system = np.zeros((4, 4, len(nodes))), np.empty((6, count, lanes)), np.empty((cells, lanes))
    _solve(tows, nodes, neighbours, members, starts, sizes, covariance, gathered, system, system.ravel(), products)
    return products, tows[neighbours[leaders, 0], _DRIFT][group]


@njit(inline="always")
def _cell(row: int, column: int) -> int:
    """Position in a lower triangle stored row by row. Unsigned, which spares each loop a test for negatives."""
    return uint64(row * (row + 1) // 2 + column)


@njit(nogil=True, cache=True, fastmath=_ARITHMETIC, error_model="numpy")
def _solve(
    tows: Floats,
    nodes: Floats,
    neighbours: Integers,
    members: Integers,
    starts: Integers,
    sizes: Integers,
    covariance: Covariance,
    gathered: Floats,
    system: Floats,
    flat_system: Floats,
    products: Floats,
) -> None:
    """Group g is the nodes members[starts[g] : starts[g] + sizes[g]]. Each group takes a lane."""
    _, count, lanes = gathered.shape
    last_row = (count + NODE) * (count + NODE + 1) // 2 * lanes
    node_of = np.empty(lanes, dtype=np.int64)
    for first in range(0, len(starts), lanes):
        for turn in range(sizes[first]):
            for lane in range(lanes):  # A lane with nothing left to do repeats its last node.
                group = min(first + lane, len(starts) - 1)
                node_of[lane] = members[starts[group] + min(turn, sizes[group] - 1)]
            if turn == 0:
                _gather(tows, neighbours, node_of, gathered)
                _write_distances(gathered, system)
                to_covariances(flat_system[: count * (count + 1) // 2 * lanes], covariance)
                _write_tow_rows(gathered, system)
                _eliminate(system, count, np.int64(0), count + NODE)

            for i in range(count):
                for lane in range(lanes):
                    east = gathered[_X, i, lane] - nodes[node_of[lane], 0]
                    north = gathered[_Y, i, lane] - nodes[node_of[lane], 1]
                    system[_cell(count + NODE, i), lane] = east * east + north * north
            to_covariances(flat_system[last_row : last_row + count * lanes], covariance)
            _write_node_row(nodes, node_of, gathered, system)
            _eliminate(system, count, count + NODE, count + NODE + 1)
            _read_products(node_of, count, system, products)


@njit(inline="always")
def _gather(tows: Floats, neighbours: Integers, node_of: Integers, gathered: Floats) -> None:
    for lane in range(len(node_of)):
        for slot in range(neighbours.shape[1]):
            tow = neighbours[node_of[lane], slot]
            for column in range(_PRESENT):
                gathered[column, slot, lane] = tows[max(tow, 0), column]
            gathered[_PRESENT, slot, lane] = tow >= 0


@njit(inline="always")
def _write_distances(gathered: Floats, system: Floats) -> None:
    _, count, lanes = gathered.shape
    for i in range(count):
        for j in range(i + 1):
            cell = _cell(i, j)
            for lane in range(lanes):
                east, north = (
                    gathered[_X, i, lane] - gathered[_X, j, lane],
                    gathered[_Y, i, lane] - gathered[_Y, j, lane],
                )
                system[cell, lane] = east * east + north * north


@njit(inline="always")
def _write_tow_rows(gathered: Floats, system: Floats) -> None:
    """Drift is measured from the first neighbour's, so a level drift is exactly zero."""
    _, count, lanes = gathered.shape
    for i in range(count):
        for lane in range(lanes):
            present = gathered[_PRESENT, i, lane]
            system[_cell(i, i), lane] += gathered[_NUGGET, i, lane]
            system[_cell(count + ONES, i), lane] = present
            system[_cell(count + DRIFT, i), lane] = present * (gathered[_DRIFT, i, lane] - gathered[_DRIFT, 0, lane])
            system[_cell(count + VALUES, i), lane] = present * gathered[_VALUE, i, lane]
            if not present:  # An empty slot is correlated with nothing, so it gets no weight.
                for j in range(i):
                    system[_cell(i, j), lane] = 0


@njit(inline="always")
def _write_node_row(nodes: Floats, node_of: Integers, gathered: Floats, system: Floats) -> None:
    _, count, lanes = gathered.shape
    for lane in range(lanes):
        x, y, shares_nugget = nodes[node_of[lane], 0], nodes[node_of[lane], 1], nodes[node_of[lane], 3]
        for i in range(count):
            if not gathered[_PRESENT, i, lane]:
                system[_cell(count + NODE, i), lane] = 0
            elif abs(gathered[_X, i, lane] - x) + abs(gathered[_Y, i, lane] - y) <= SAME_POSITION_KM:
                system[_cell(count + NODE, i), lane] += shares_nugget * gathered[_NUGGET, i, lane]


@njit(inline="always")
def _read_products(node_of: Integers, count: int, system: Floats, products: Floats) -> None:
    for lane in range(len(node_of)):
        node = node_of[lane]
        for i in range(4):
            for j in range(i + 1):
                products[i, j, node] = -system[_cell(count + i, count + j), lane]


@njit(nogil=True, cache=True, fastmath=_ARITHMETIC, error_model="numpy")
def _eliminate(system: Floats, count: int, first_row: int, end_row: int) -> None:
    """Cholesky steps on the first `count` columns of some rows. A pivot is left as its reciprocal."""
    lanes = system.shape[1]
    one, two, three = uint64(1), uint64(2), uint64(3)
    for i in range(first_row, end_row):
        for j in range(i + 1):
            cell, pivot, done = _cell(i, j), _cell(j, j), min(j, count)
            if j >= count:
                for lane in range(lanes):
                    system[cell, lane] = 0
            for k in range(0, done - 3, 4):  # Four terms a pass: memory, not arithmetic, is the limit.
                a, b = _cell(i, k), _cell(j, k)
                for lane in range(lanes):
                    system[cell, lane] -= (
                        system[a, lane] * system[b, lane]
                        + system[a + one, lane] * system[b + one, lane]
                        + system[a + two, lane] * system[b + two, lane]
                        + system[a + three, lane] * system[b + three, lane]
                    )
            for k in range(done - done % 4, done):
                a, b = _cell(i, k), _cell(j, k)
                for lane in range(lanes):
                    system[cell, lane] -= system[a, lane] * system[b, lane]
            if i == j < count:
                for lane in range(lanes):
                    system[pivot, lane] = 1 / math.sqrt(max(system[pivot, lane], 1e-14))
            elif j < count:
                for lane in range(lanes):
                    system[cell, lane] *= system[pivot, lane]
