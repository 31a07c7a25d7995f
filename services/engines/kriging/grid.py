"""Regular grids of nodes inside polygons."""

from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats
from services.engines.polygons import lie_inside

MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Block:
    """A polygon as kriging sees it: its area, nodes (m, 2) that fill it, and how far apart those lie.

    `separation_share` is the share of all pairs of nodes at each of `separations_km`.
    """

    area_km2: float
    nodes_km: Floats
    separations_km: Floats
    separation_share: Floats


def fill_polygon(polygon_km: BaseGeometry, step_km: float, corner_km: tuple[float, float]) -> Block:
    """Nodes at the centres of square cells, one of which has its south-west corner at `corner_km`."""
    west, south, east, north = polygon_km.bounds
    if (east - west) * (north - south) > MOST_CELLS * step_km**2:
        message = Message("A {step:.3g} km grid is too fine for an area this wide. Choose a longer step.", step=step_km)
        raise NoEstimateError(message, choice="grid_km")
    x, y = np.meshgrid(_centres(west, east, corner_km[0], step_km), _centres(south, north, corner_km[1], step_km))
    inside = lie_inside(polygon_km, x, y)
    if not inside.any():
        raise NoEstimateError(
            Message(
                "No node of a {step:.3g} km grid falls in an area of {area:,.0f} km².",
                step=step_km,
                area=polygon_km.area,
            ),
            choice="grid_km",
        )
    separations, share = _separations(inside)
    return Block(polygon_km.area, np.column_stack([x[inside], y[inside]]), step_km * separations, share)


def _centres(low: float, high: float, edge: float, step: float) -> Floats:
    centres: Floats = edge + step * (np.arange(np.floor((low - edge) / step), np.ceil((high - edge) / step)) + 0.5)
    return centres


def _separations(inside: Flags) -> tuple[Floats, Floats]:
    """The mask's autocorrelation counts the pairs at every offset without listing them."""
    size = (2 * inside.shape[0], 2 * inside.shape[1])
    pairs = np.rint(np.fft.irfft2(abs(np.fft.rfft2(inside, size)) ** 2, size))
    rows, columns = (np.minimum(np.arange(length), length - np.arange(length)) for length in size)
    squared, which = np.unique((rows[:, None] ** 2 + columns**2)[pairs > 0], return_inverse=True)
    return np.sqrt(squared), np.bincount(which, pairs[pairs > 0]) / inside.sum() ** 2
