"""The compiled heart of kriging: one small linear system for each set of neighbours.

Everything that kriging needs from a node's system is the products u' C⁻¹ v, where C is the covariance among its
neighbours and u, v are any of four vectors: ones, their drift, their values, and their covariance with the node.
With Cholesky's factor C = L L', each is the plain product of L⁻¹ u and L⁻¹ v. The first three vectors are written
as more rows under C, where the elimination that makes L also turns u into L⁻¹ u.

Two things make that fast. Nodes with the same neighbours share all of it but the fourth vector.
And several systems are eliminated side by side, one in each lane.
"""

import numpy as np

from services.engines.kriging.covariance import Covariance, covariance_at
from services.engines.kriging.lanes import (
    LANES,
    greater,
    lane_kernel,
    lane_rows,
    lane_step,
    load,
    same,
    sqrt,
    store,
    where,
)
from services.engines.kriging.search import NOBODY, NeighbourSets
from services.engines.numerics.arrays import Floats

ONES, DRIFT, VALUES, NODE = range(4)
SAME_POSITION_KM = 1e-6

_X, _Y, _DRIFT, _VALUE, _NUGGET = range(5)
_FIELDS = 5
_SHARES_NUGGET = 3
_ROWS_AT_ONCE = 4
_SMALLEST_PIVOT = 1e-14


def solve_local(tows: Floats, nodes: Floats, sets: NeighbourSets, covariance: Covariance) -> tuple[Floats, Floats]:
    """The products, shape (4, 4, nodes) and filled on and below the diagonal, and each node's zero of drift.

    `tows` has the columns x, y, drift, value and nugget. `nodes` has x, y, drift, and 1 where the node
    shares the nugget of a tow at its position, else 0.
    """
    count = sets.tows.shape[1]
    products = np.empty((4, 4, len(nodes)))
    drift_zero = np.empty(len(nodes))
    gathered = lane_rows(count * _FIELDS)
    system = lane_rows((count + NODE + _ROWS_AT_ONCE) * (count + 1))
    _solve(tows, nodes, sets, covariance, gathered, system, lane_rows(16), products, drift_zero)
    return products, drift_zero


@lane_kernel
def _solve(
    tows: Floats,
    nodes: Floats,
    sets: NeighbourSets,
    covariance: Covariance,
    gathered: Floats,
    system: Floats,
    found: Floats,
    products: Floats,
    drift_zero: Floats,
) -> None:
    """Each set of neighbours takes a lane, and its nodes take turns in it. Cell (i, j) is `system[i * stride + j]`."""
    for first in range(0, len(sets.tows), LANES):
        lanes = LANES if first + LANES <= len(sets.tows) else len(sets.tows) - first
        count = 1
        for lane in range(lanes):
            if sets.counts[first + lane] > count:
                count = sets.counts[first + lane]
        for lane in range(lanes):
            for slot in range(count):
                tow = sets.tows[first + lane, slot]
                for field in range(_FIELDS):
                    gathered[slot * _FIELDS + field, lane] = np.nan if tow == NOBODY else tows[np.uint32(tow), field]
        _write_system(gathered, count, covariance, system)
        _eliminate(system, count)

        for turn in range(sets.sizes[first]):
            for lane in range(lanes):
                if turn < sets.sizes[first + lane]:
                    node = sets.nodes[sets.starts[first + lane] + turn]
                    for field in range(4):
                        found[field, lane] = nodes[node, field]
            _write_node_row(gathered, count, found, covariance, system)
            _eliminate_node_row(system, count)
            _multiply_rows(system, count, NODE if turn else ONES, found)
            for lane in range(lanes):
                if turn < sets.sizes[first + lane]:
                    node = sets.nodes[sets.starts[first + lane] + turn]
                    drift_zero[node] = gathered[_DRIFT, lane]
                    for i in range(4):
                        for j in range(i + 1):
                            products[i, j, node] = found[4 + i * (i + 1) // 2 + j, lane]


@lane_step
def _stride(count: int) -> int:
    """An odd length for the rows, or those of 32 neighbours would all compete for one part of the processor's cache."""
    return count | 1


@lane_step
def _write_system(gathered: Floats, count: int, covariance: Covariance, system: Floats) -> None:
    """An empty slot, whose numbers are NaN, is correlated with nothing and so gets no weight.

    Drift is measured from the first neighbour's, so a level drift is exactly zero.
    """
    stride = _stride(count)
    for i in range(count):
        x = load(gathered, i * _FIELDS + _X)
        y = load(gathered, i * _FIELDS + _Y)
        present = x < np.inf
        for j in range(i):
            east = load(gathered, j * _FIELDS + _X) - x
            north = load(gathered, j * _FIELDS + _Y) - y
            store(system, i * stride + j, where(present, covariance_at(east * east + north * north, covariance), 0.0))
        variance = covariance.partial_sill + covariance.offset + load(gathered, i * _FIELDS + _NUGGET)
        drift = load(gathered, i * _FIELDS + _DRIFT) - load(gathered, _DRIFT)
        store(system, i * stride + i, where(present, variance, 1.0))
        store(system, (count + ONES) * stride + i, where(present, 1.0, 0.0))
        store(system, (count + DRIFT) * stride + i, where(present, drift, 0.0))
        store(system, (count + VALUES) * stride + i, where(present, load(gathered, i * _FIELDS + _VALUE), 0.0))


@lane_step
def _eliminate(system: Floats, count: int) -> None:
    """Cholesky's L[i, j] = (C[i, j] - Σ L[i, k] L[j, k]) / L[j, j], column by column. A pivot is left as 1 / L[j, j].

    Four rows go at once, because reading L[j, k] costs more than the arithmetic. The last four may run on into
    spare rows.
    """
    stride = _stride(count)
    for j in range(count):
        per_pivot = same(0.0)
        for i in range(j, count + NODE, _ROWS_AT_ONCE):
            row = i * stride
            first = load(system, row + j)
            second = load(system, row + stride + j)
            third = load(system, row + 2 * stride + j)
            fourth = load(system, row + 3 * stride + j)
            for k in range(j):
                shared = load(system, j * stride + k)
                first = first - shared * load(system, row + k)
                second = second - shared * load(system, row + stride + k)
                third = third - shared * load(system, row + 2 * stride + k)
                fourth = fourth - shared * load(system, row + 3 * stride + k)
            if i == j:
                per_pivot = 1.0 / sqrt(greater(first, _SMALLEST_PIVOT))
            store(system, row + j, first * per_pivot)
            store(system, row + stride + j, second * per_pivot)
            store(system, row + 2 * stride + j, third * per_pivot)
            store(system, row + 3 * stride + j, fourth * per_pivot)
        store(system, j * stride + j, per_pivot)


@lane_step
def _write_node_row(gathered: Floats, count: int, node: Floats, covariance: Covariance, system: Floats) -> None:
    stride = _stride(count)
    for i in range(count):
        east = load(gathered, i * _FIELDS + _X) - load(node, _X)
        north = load(gathered, i * _FIELDS + _Y) - load(node, _Y)
        squared = east * east + north * north
        nugget = load(node, _SHARES_NUGGET) * load(gathered, i * _FIELDS + _NUGGET)
        to_node = covariance_at(squared, covariance) + where(squared <= SAME_POSITION_KM**2, nugget, 0.0)
        store(system, (count + NODE) * stride + i, where(squared < np.inf, to_node, 0.0))


@lane_step
def _eliminate_node_row(system: Floats, count: int) -> None:
    """Forward substitution, which turns the node's covariances c into L⁻¹ c."""
    stride = _stride(count)
    row = (count + NODE) * stride
    for j in range(count):
        solved = load(system, row + j) * load(system, j * stride + j)
        store(system, row + j, solved)
        for i in range(j + 1, count):
            store(system, row + i, load(system, row + i) - solved * load(system, i * stride + j))


@lane_step
def _multiply_rows(system: Floats, count: int, first_vector: int, found: Floats) -> None:
    stride = _stride(count)
    for i in range(first_vector, NODE + 1):
        for j in range(i + 1):
            total = same(0.0)
            for k in range(count):
                total = total + load(system, (count + i) * stride + k) * load(system, (count + j) * stride + k)
            store(found, 4 + i * (i + 1) // 2 + j, total)
