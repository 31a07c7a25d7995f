"""An outline that follows the tows, and leaves out the wide gaps between them.

It is an alpha shape (Edelsbrunner, Kirkpatrick and Seidel 1983) whose radius varies with the station spacing. The tows
of all years are joined into Delaunay triangles. No tow lies inside the circle through a triangle's corners, so a circle
that is wide for the spacing at those corners marks unfished ground, and its triangle is left out.

Spacing is measured between the stations of one year, since a station that is towed again and again would otherwise
look like a small bank.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.outline import TIGHTNESSES, Outline, Tightness
from services.data.survey import Survey
from services.engines.map_projection import Projection, projection_for
from services.engines.numerics.arrays import Floats, Integers

# The radius of the widest empty circle that counts as fished, and the margin around the tows, both in station spacings.
_WIDEST_GAP = {"loose": 4.0, "close": 1.5, "tight": 1.0}
_MARGIN = {"loose": 1.0, "close": 0.5, "tight": 0.25}

# A hull fits unless gaps take up this share of it, or it is this many times the close outline.
_MOST_SHARE_IN_GAPS = 0.2
_MOST_TIMES_THE_OUTLINE = 1.5

_RADIUS_IN_SPACINGS = 0.72  # A triangle's median circumradius: 0.71 on a square grid, and 0.73 among random tows.
_SAME_STATION_KM = 1.0  # About the length of a tow.
_STATION_RADIUS_KM = 1.5
_NEIGHBOURS = 5
_STRAY_SHARE = 0.03
_FEWEST_STRAYS = 3
_MOST_CORNERS = 5_000
_YEARS_TO_TRIANGULATE = 5


@dataclass(frozen=True)
class Outlining:
    """Each year's tows in degrees, and the user's choice. With no choice, `keep_hull` keeps even a hull too wide."""

    degrees_by_year: Sequence[Floats]
    chosen: Tightness | None
    keep_hull: bool


@dataclass(frozen=True)
class _Network:
    """Tows joined into triangles. `corners` (m, 3) indexes `km`, and `gaps` is each one's circumradius in spacings.

    The pooled spacing is that of all years' tows together. Where many tows were thinned, those that were dropped lie
    within `thinning_km` of one that was kept.
    """

    projection: Projection
    km: Floats
    corners: Integers
    gaps: Floats
    yearly_spacing_km: float
    pooled_spacing_km: float
    thinning_km: float


def draw_outline(hull: BaseGeometry, outlining: Outlining) -> tuple[BaseGeometry, Outline]:
    """Return the study area within a hull, and how it was drawn. A hull that fits the tows stays, unless asked."""
    network = _join(outlining.degrees_by_year)
    if network is None or (close := _within(hull, network, "close")).is_empty:
        return hull, Outline("hull", hull, 0)
    # With a margin like the hull's own, only the gaps are left out.
    filled = _within(hull, network, "close", spacing_km=network.yearly_spacing_km)
    hull_km2, close_km2, filled_km2 = (network.projection.polygon_km(area).area for area in (hull, close, filled))
    fits = filled_km2 > (1 - _MOST_SHARE_IN_GAPS) * hull_km2 and hull_km2 < _MOST_TIMES_THE_OUTLINE * close_km2
    tightness = outlining.chosen or ("hull" if fits or outlining.keep_hull else "close")
    area = close if tightness == "close" else _within(hull, network, tightness)
    return area, Outline(tightness, hull, 0 if fits else 1 - close_km2 / hull_km2)


@lru_cache(maxsize=4)
def outlines_on_offer(survey: Survey) -> dict[Tightness, BaseGeometry]:
    """Return the study area at each tightness, widest first. There are none with zones, or with very few tows."""
    if not survey.outline or not (network := _join([tows.degrees for tows in survey.tows.values()])):
        return {}
    areas = {tightness: _within(survey.outline.hull, network, tightness) for tightness in TIGHTNESSES}
    return {} if areas["close"].is_empty else areas


def _within(
    hull: BaseGeometry, network: _Network, tightness: Tightness, spacing_km: float | None = None
) -> BaseGeometry:
    """Return the part of a hull that lies in the fished triangles, or within a margin of them or of any tow."""
    if tightness == "hull":
        return hull
    # New random stations come nearer to the true edge each year, so the margin goes by the pooled spacing.
    margin_km = max(_MARGIN[tightness] * (spacing_km or network.pooled_spacing_km), network.thinning_km)
    fished = network.corners[network.gaps <= _WIDEST_GAP[tightness]]
    ground = shapely.make_valid(shapely.coverage_union_all(shapely.polygons(network.km[fished])))
    alone = shapely.multipoints(np.delete(network.km, np.unique(fished), axis=0))
    grown = shapely.union_all(shapely.buffer([ground, alone], margin_km, quad_segs=3))
    in_degrees = shapely.transform(grown.segmentize(grown.length / 200), network.projection.to_degrees)
    parts = shapely.get_parts(shapely.make_valid(in_degrees, method="structure") & hull)
    return shapely.union_all(parts[shapely.area(parts) > 0])


def _join(degrees_by_year: Sequence[Floats]) -> _Network | None:
    """Triangulate the tows of all years. None if no year has enough stations to show their spacing."""
    from scipy.spatial import KDTree

    degrees = np.unique(np.vstack(degrees_by_year), axis=0)
    projection = projection_for(shapely.box(*degrees.min(axis=0), *degrees.max(axis=0)))
    stations = [_stations(projection.to_km(np.unique(year, axis=0))) for year in degrees_by_year]
    years = sorted((year for year in stations if len(year) > 2 * _NEIGHBOURS), key=len, reverse=True)
    km, cell_km = _thinned(projection.to_km(degrees))
    corners, radii_km, areas_km2 = _triangles(km)
    yearly_radii = [radii for _, radii, _ in map(_triangles, years[:_YEARS_TO_TRIANGULATE]) if len(radii)]
    if not (yearly_radii and len(corners)):
        return None

    # Most triangles span the way between transects, so that way is no gap.
    usual_km = max(float(np.median([np.median(radii) for radii in yearly_radii])) / _RADIUS_IN_SPACINGS, cell_km)
    # A lightly sampled stratum has a wider spacing of its own. A few stray tows do not.
    reach_km = np.min([KDTree(year).query(km, [_NEIGHBOURS + 1])[0][:, 0] for year in years], axis=0)
    strays = max(_FEWEST_STRAYS, int(_STRAY_SHARE * len(km)))
    reach_km = np.minimum(reach_km, np.sort(reach_km)[-strays - 1])
    spacing_km = np.maximum(reach_km * math.sqrt(math.pi / _NEIGHBOURS), usual_km)
    gaps = radii_km / spacing_km[corners].max(axis=1)

    fished = gaps <= _WIDEST_GAP["close"]
    if not fished.any():
        return None
    ground_km2 = 2 * areas_km2[fished].mean() * len(km)  # A tow stands for two triangles.
    yearly_km = math.sqrt(ground_km2 / np.median([len(year) for year in stations]))
    radius_km = np.quantile(radii_km[fished], 0.5, weights=areas_km2[fished], method="inverted_cdf")
    pooled_km = min(float(radius_km) / _RADIUS_IN_SPACINGS, yearly_km)
    return _Network(projection, km, corners, gaps, yearly_km, pooled_km, math.sqrt(2) * cell_km)


def _stations(km: Floats) -> Floats:
    """Return a year's positions, with each small knot of tows as one station at its middle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # One tow stands for each small cell, which bounds the number of pairs.
    _, first, cell = np.unique(km // (_SAME_STATION_KM / 4), axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(km[first]).query_pairs(_SAME_STATION_KM, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(first), len(first)))
    knot = connected_components(links, directed=False)[1][cell]
    tows = np.bincount(knot)
    middles = np.column_stack([np.bincount(knot, axis) / tows for axis in km.T])
    small = np.bincount(knot, ((km - middles[knot]) ** 2).sum(axis=1)) / tows <= _STATION_RADIUS_KM**2
    return np.vstack([middles[small], km[~small[knot]]])


def _triangles(km: Floats) -> tuple[Integers, Floats, Floats]:
    """Return the Delaunay triangles' corners, circumradii and areas. Points on one line have none."""
    from scipy.spatial import Delaunay, QhullError

    try:
        corners = Delaunay(km - km.mean(axis=0)).simplices
    except QhullError:
        corners = np.empty((0, 3), dtype=int)
    sides = km[corners] - km[np.roll(corners, 1, axis=1)]
    areas = abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    real = areas > 0
    return corners[real], np.linalg.norm(sides[real], axis=2).prod(axis=1) / (4 * areas[real]), areas[real]


def _thinned(km: Floats) -> tuple[Floats, float]:
    """Of very many tows, keep one in each square cell. Return them with the cell's side, which is 0 if all are kept."""
    kept = km
    cell_km = 0.0
    while len(kept) > _MOST_CORNERS:
        cell_km = 1.3 * cell_km or float(np.ptp(km, axis=0).max()) / 1000
        column, row = ((km - km.min(axis=0)) // cell_km).T
        kept = km[np.unique(column * (row.max() + 1) + row, return_index=True)[1]]
    return kept, cell_km
