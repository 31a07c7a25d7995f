"""The search for each node's neighbours. It depends on positions alone, so one search serves every variogram.

A candidate is known by one number, its key: its squared distance, with its index written over the last binary
digits. So sorting keys sorts by distance, and a tie (to 13 digits, with 500 tows) goes to the lower index,
whatever the order of the search.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from services.engines.kriging.lanes import (
    LANES,
    Lanes,
    greater,
    in_any_lane,
    lane_kernel,
    lane_rows,
    lane_step,
    lesser,
    load,
    same,
    store,
    where,
    with_last_bits,
)
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.numerics.arrays import Floats, Integers

NOBODY = -1
_NODES_PER_TILE = 8 * LANES
_FEW_TOWS = 1000
_RANKED_OF_MANY = 800
_MARGIN_KM = 1e-6  # More than rounding can move a distance.
_LEAST_KEY = 1e-300  # Some processors take still smaller numbers for zero.
_X, _Y, _SKIPPED, _OFF_CENTRE = range(4)


class NeighbourSets(NamedTuple):
    """The distinct sets of neighbours, the most used first and then the largest, so that sets side by side are alike.

    Row s of `tows` lists the `counts[s]` tows of set s, padded at the end with NOBODY.
    The nodes that use it are `nodes[starts[s] : starts[s] + sizes[s]]`.
    """

    tows: NDArray[np.int32]
    counts: NDArray[np.int32]
    nodes: Integers
    starts: Integers
    sizes: Integers


# From the points, the nodes, the neighbourhood and the point that each node skips.
Search = Callable[[Floats, Floats, Neighbourhood, Integers], NeighbourSets]


def compact_order(nodes_km: Floats) -> Integers:
    """An order (Morton's) in which consecutive nodes lie close together, as the search prefers."""
    offsets = np.ascontiguousarray(nodes_km.T)
    offsets = offsets - offsets.min(axis=1, keepdims=True)
    cells = (offsets * (0xFFFF / max(offsets.max(), 1e-9))).astype(np.uint32)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        cells = (cells | (cells << shift)) & mask
    return np.argsort(cells[0] | (cells[1] << 1))


def find_neighbours(
    points_km: Floats, nodes_km: Floats, neighbourhood: Neighbourhood, skipped: Integers | None = None
) -> NeighbourSets:
    """`skipped` names for each node one point that it may not use, or NOBODY.

    Tows are ranked once for each tile of nodes, by distance from its middle node, and each node reads that list
    only as far as it must. That is quickest when the nodes are in `compact_order`.
    """
    count = len(nodes_km)
    middles = np.arange(0, count, _NODES_PER_TILE) + _NODES_PER_TILE // 2
    centres = nodes_km[np.minimum(middles, count - 1)]
    slots = neighbourhood.sectors * min(int(neighbourhood.per_sector), len(points_km))
    keys = lane_rows(slots)
    neighbours = np.full((count, min(slots, len(points_km))), NOBODY, dtype=np.int32)
    counts = np.zeros(count, dtype=np.int32)
    set_names = np.zeros(count, dtype=np.uint64)
    _search(
        points_km,
        np.ascontiguousarray(nodes_km),
        np.full(count, NOBODY) if skipped is None else skipped,
        centres,
        _ranked(points_km, centres),
        _borders(neighbourhood.sectors),
        float(neighbourhood.radius_km) ** 2,
        lane_rows(_OFF_CENTRE + 1),
        keys,
        keys.view(np.int64),
        2 ** len(points_km).bit_length() - 1,
        # A sum of random 64-bit labels names a set of neighbours, whatever their order.
        np.random.PCG64(0).random_raw(len(points_km)),
        neighbours,
        counts,
        set_names,
    )
    return _distinct_sets(neighbours, counts, set_names)


def neighbours_in_any_order(
    points_km: Floats, nodes_km: Floats, neighbourhood: Neighbourhood, skipped: Integers
) -> NeighbourSets:
    """As `find_neighbours`, which is given the nodes in the order that it prefers."""
    order = compact_order(nodes_km)
    sets = find_neighbours(points_km, nodes_km[order], neighbourhood, skipped[order])
    return sets._replace(nodes=order[sets.nodes])


def _distinct_sets(
    neighbours: NDArray[np.int32], counts: NDArray[np.int32], set_names: NDArray[np.uint64]
) -> NeighbourSets:
    nodes = np.argsort(set_names)
    names = set_names[nodes]
    edges = np.concatenate([[0], np.flatnonzero(names[1:] != names[:-1]) + 1, [len(nodes)]])
    sizes = edges[1:] - edges[:-1]
    order = np.argsort(-(sizes * (neighbours.shape[1] + 1) + counts[nodes[edges[:-1]]]))
    starts = edges[order]
    return NeighbourSets(neighbours.take(nodes[starts], axis=0), counts[nodes[starts]], nodes, starts, sizes[order])


def _ranked(points_km: Floats, centres: Floats) -> Integers:
    """Each centre's nearest points, in order: all of a few, and enough of many for most nodes."""
    if len(points_km) <= _FEW_TOWS:
        return np.argsort((centres[:, :1] - points_km[:, 0]) ** 2 + (centres[:, 1:] - points_km[:, 1]) ** 2, axis=1)
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points_km, balanced_tree=False).query(centres, _RANKED_OF_MANY)[1], dtype=np.int64)


def _borders(sectors: int) -> Floats:
    """The direction (east, north) in which each sector starts. It is exact along the axes and the diagonals."""
    angles = 2 * math.pi * np.arange(sectors) / sectors
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.round(directions / abs(directions).max(axis=1, keepdims=True), 14)


@lane_kernel
def _search(
    points: Floats,
    nodes: Floats,
    skipped: Integers,
    centres: Floats,
    ranked: Integers,
    borders: Floats,
    radius_squared: float,
    in_hand: Floats,
    keys: Floats,
    key_bits: Integers,
    index_mask: int,
    labels: NDArray[np.uint64],
    neighbours: NDArray[np.int32],
    counts: NDArray[np.int32],
    set_names: NDArray[np.uint64],
) -> None:
    """Each node takes a lane. `keys` holds a sorted list for each sector, and `key_bits` is the same memory."""
    sectors = len(borders)
    per_sector = len(keys) // sectors
    listed = ranked.shape[1]
    for first in range(0, len(nodes), LANES):
        tile = first // _NODES_PER_TILE
        for lane in range(LANES):
            node = first + lane if first + lane < len(nodes) else first
            in_hand[_X, lane] = nodes[node, 0]
            in_hand[_Y, lane] = nodes[node, 1]
            in_hand[_SKIPPED, lane] = skipped[node]
            in_hand[_OFF_CENTRE, lane] = _distance(nodes, node, centres, tile) + _MARGIN_KM

        # Nodes that come to the end of a partial list, as at the survey's edge, start again and read every point.
        worst_key = same(math.inf)
        for rank in range(listed if listed == len(points) else listed + len(points)):
            if rank == 0 or rank == listed:
                worst_key = same(math.inf)
                for slot in range(len(keys)):
                    store(keys, slot, math.inf)
            point = ranked[tile, rank] if rank < listed else rank - listed

            # By the triangle inequality, neither this point nor any ranked after it can be nearer than this.
            at_least = greater(_distance(points, point, centres, tile) - load(in_hand, _OFF_CENTRE), 0.0)
            if rank < listed and not in_any_lane(at_least * at_least <= lesser(worst_key, radius_squared)):
                break

            east = points[point, 0] - load(in_hand, _X)
            north = points[point, 1] - load(in_hand, _Y)
            squared = east * east + north * north
            key = with_last_bits(greater(squared, _LEAST_KEY), index_mask, point)
            key = where(squared <= radius_squared, key, math.inf)
            key = where(load(in_hand, _SKIPPED) == float(point), math.inf, key)
            if in_any_lane(key < worst_key):
                worst_key = _offer(key, _sector(east, north, borders), sectors, per_sector, keys)

        for lane in range(LANES if first + LANES <= len(nodes) else len(nodes) - first):
            column = 0
            name = np.uint64(0)
            for slot in range(len(keys)):
                if keys[slot, lane] < math.inf:
                    neighbour = np.uint64(key_bits[slot, lane] & index_mask)
                    neighbours[first + lane, column] = neighbour
                    name += labels[neighbour]
                    column += 1
            counts[first + lane] = column
            set_names[first + lane] = name


@lane_step
def _distance(positions: Floats, index: int, centres: Floats, tile: int) -> float:
    east = positions[index, 0] - centres[tile, 0]
    north = positions[index, 1] - centres[tile, 1]
    return math.sqrt(east * east + north * north)


@lane_step
def _sector(east: Lanes, north: Lanes, borders: Floats) -> Lanes:
    """The number of borders passed in turning anticlockwise from east to this direction."""
    sectors = len(borders)
    if sectors == 1:
        return same(0.0)
    if sectors == 4:
        return where(north < 0.0, where(east < 0.0, 2.0, 3.0), where(east < 0.0, 1.0, 0.0))
    passed = same(0.0)
    for border in range(1, sectors):
        to_its_left = where(borders[border, 1] * east <= borders[border, 0] * north, 1.0, 0.0)
        if 2 * border <= sectors:
            passed = passed + where(north < 0.0, 1.0, to_its_left)
        else:
            passed = passed + where(north < 0.0, to_its_left, 0.0)
    return where(north == 0.0, where(east < 0.0, passed, 0.0), passed)


@lane_step
def _offer(key: Lanes, its_sector: Lanes, sectors: int, per_sector: int, keys: Floats) -> Lanes:
    """Put a key in its place in its sector's list, if it earns one. Gives the worst key that any list then holds."""
    worst_key = same(0.0)
    for sector in range(sectors):
        end = (sector + 1) * per_sector
        carried = where(its_sector == float(sector), key, math.inf)
        if in_any_lane(carried < load(keys, end - 1)):
            for slot in range(end - per_sector, end):
                held = load(keys, slot)
                store(keys, slot, lesser(held, carried))
                carried = greater(carried, held)
        worst_key = greater(worst_key, load(keys, end - 1))
    return worst_key
