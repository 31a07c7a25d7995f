"""Which tows inform a node: the nearest few in each angular sector."""

import math
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numba import njit

from services.engines.arrays import Floats, Integers
from services.engines.errors import OpilioError

NOBODY = -1
NODES_PER_TILE = 32
_FEW_TOWS = 1000
_RANKED_OF_MANY = 800


@dataclass(frozen=True)
class Neighbourhood:
    """The nearest `per_sector` tows in each of `sectors` equal angles, counted anticlockwise from east."""

    sectors: int = 4
    per_sector: int = 8
    radius_km: float = math.inf

    def __post_init__(self) -> None:
        for name in ("sectors", "per_sector"):
            value = getattr(self, name)
            if not isinstance(value, Integral) or value < 1:
                raise OpilioError(f"A neighbourhood's {name} must be a whole number from 1 up, not {value!r}.")
        if not self.radius_km > 0:
            raise OpilioError(f"A neighbourhood's radius_km must be above zero, not {self.radius_km}.")

    def holds_all(self, tows: int) -> bool:
        return self.per_sector >= tows and math.isinf(self.radius_km)


def compact_order(nodes_km: Floats) -> Integers:
    """An order (Morton's) in which consecutive nodes lie close together, as the search prefers."""
    offsets = np.ascontiguousarray(nodes_km.T)
    offsets = offsets - offsets.min(axis=1, keepdims=True)
    cells = (offsets * (0xFFFF / max(offsets.max(), 1e-9))).astype(np.uint32)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        cells = (cells | (cells << shift)) & mask
    return np.argsort(cells[0] | (cells[1] << 1))


def find_neighbours(points_km: Floats, nodes_km: Floats, neighbourhood: Neighbourhood, skipped: Integers) -> Integers:
    """Indices into `points_km`, one row a node, padded at the end with NOBODY.

    `skipped` names for each node one point that it may not use, or NOBODY. Tows are ranked once for
    each tile of nodes, by distance from its middle node; each node reads that list only as far as it must.
    """
    starts = np.arange(0, len(nodes_km), NODES_PER_TILE)
    centres = nodes_km[np.minimum(starts + NODES_PER_TILE // 2, len(nodes_km) - 1)]
    per_sector = min(int(neighbourhood.per_sector), len(points_km))
    neighbours = np.full((len(nodes_km), min(neighbourhood.sectors * per_sector, len(points_km))), NOBODY)
    _search(
        points_km,
        nodes_km,
        skipped,
        centres,
        _ranked(points_km, centres),
        float(neighbourhood.radius_km) ** 2,
        np.empty((neighbourhood.sectors, per_sector)),
        np.empty((neighbourhood.sectors, per_sector), dtype=np.int64),
        np.empty(neighbourhood.sectors, dtype=np.int64),
        neighbours,
    )
    return neighbours


def _ranked(points_km: Floats, centres: Floats) -> Integers:
    """Each centre's nearest points, in order: all of a few, and enough of many for most nodes."""
    if len(points_km) <= _FEW_TOWS:
        return np.argsort((centres[:, :1] - points_km[:, 0]) ** 2 + (centres[:, 1:] - points_km[:, 1]) ** 2, axis=1)
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points_km, balanced_tree=False).query(centres, _RANKED_OF_MANY)[1], dtype=np.int64)


@njit(inline="always")
def _sector(east: float, north: float, sectors: int) -> int:
    if sectors == 1:
        return 0
    if sectors == 4:
        return 2 * (north < 0) + ((east < 0) != (north < 0))
    turns = math.atan2(north, east) / (2 * math.pi)
    return min(int((turns + (turns < 0)) * sectors), sectors - 1)


@njit(nogil=True, cache=True, error_model="numpy")
def _search(
    points: Floats,
    nodes: Floats,
    skipped: Integers,
    centres: Floats,
    ranked: Integers,
    radius_squared: float,
    best_squared: Floats,
    best: Integers,
    filled: Integers,
    neighbours: Integers,
) -> None:
    (sectors, per_sector), listed = best.shape, ranked.shape[1]
    for node in range(len(nodes)):
        tile = node // NODES_PER_TILE
        x, y = nodes[node, 0], nodes[node, 1]
        centre_x, centre_y = centres[tile, 0], centres[tile, 1]
        off_centre = math.sqrt((x - centre_x) ** 2 + (y - centre_y) ** 2)
        for sector in range(sectors):
            filled[sector] = 0
        open_sectors = sectors
        horizon_squared = (math.sqrt(radius_squared) + off_centre) ** 2

        # A node that comes to the end of a partial list, as at the survey's edge, starts again and reads every point.
        for rank in range(listed if listed == len(points) else listed + len(points)):
            if rank == listed:
                filled[:] = 0
                open_sectors = sectors
            point = ranked[tile, rank] if rank < listed else rank - listed
            if (points[point, 0] - centre_x) ** 2 + (points[point, 1] - centre_y) ** 2 > horizon_squared:
                if rank < listed:
                    break
                continue
            east, north = points[point, 0] - x, points[point, 1] - y
            squared = east * east + north * north
            sector = _sector(east, north, sectors)
            slot = filled[sector]
            if slot == per_sector and squared > best_squared[sector, slot - 1]:
                continue
            if squared > radius_squared or point == skipped[node]:
                continue

            # Insertion into a sorted list. Ties go to the lower index, so that tiles cannot change a result.
            while slot > 0 and (
                best_squared[sector, slot - 1] > squared
                or (best_squared[sector, slot - 1] == squared and best[sector, slot - 1] > point)
            ):
                if slot < per_sector:
                    best_squared[sector, slot] = best_squared[sector, slot - 1]
                    best[sector, slot] = best[sector, slot - 1]
                slot -= 1
            if slot < per_sector:
                best_squared[sector, slot] = squared
                best[sector, slot] = point
            if filled[sector] < per_sector:
                filled[sector] += 1
                open_sectors -= filled[sector] == per_sector
            if open_sectors == 0:
                farthest = 0.0
                for other in range(sectors):
                    farthest = max(farthest, best_squared[other, per_sector - 1])
                horizon_squared = (math.sqrt(farthest) + off_centre + 1e-9) ** 2

        column = 0
        for sector in range(sectors):
            for slot in range(filled[sector]):
                neighbours[node, column] = best[sector, slot]
                column += 1
