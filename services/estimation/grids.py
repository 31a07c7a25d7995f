"""The nodes at which a survey is kriged, with their depths. They are the same in every year."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from services.data.survey import TOTAL, Survey
from services.engines.kriging.grid import MOST_CELLS, Block, fill_polygon
from services.engines.map_projection import MapRaster
from services.engines.numerics.arrays import Flags, Floats, Integers
from services.engines.polygons import lie_inside

_STUDY_AREA_NODES = 3100  # What the paper's 100 × 100 grid leaves inside the Gulf.
_SMALL_ZONE_SHARE = 0.25
_FEWEST_NODES = 30
_MAP_PIXELS = 30_000


@dataclass(frozen=True)
class AreaGrids:
    """Nodes that several areas share are listed once; `members` gives each area's."""

    step_km: float
    blocks: dict[str, Block]
    nodes_km: Floats
    depth_m: Floats
    members: dict[str, Integers]


@dataclass(frozen=True)
class MapGrid:
    """The pixels in `drawn` cover the study area with a rim to spare, for smooth edges.

    A map that comes from the cache needs neither their positions nor their depths, whose libraries are slow to load.
    """

    survey: Survey
    raster: MapRaster
    drawn: Flags

    @cached_property
    def nodes_km(self) -> Floats:
        return self.survey.projection.to_km(self.raster.centres()[self.drawn])

    @cached_property
    def depth_m(self) -> Floats:
        return depths_at(self.survey, self.nodes_km)

    def filled(self, at_nodes: Floats) -> Floats:
        """One value a pixel, with NaN where none is drawn."""
        values = np.full(len(self.drawn), np.nan)
        values[self.drawn] = at_nodes
        return values


@lru_cache(maxsize=8)
def area_grids(survey: Survey, step_km: float | None) -> AreaGrids:
    """Small zones get a grid twice as fine. The step is by default the paper's, and finer still for tiny zones."""
    polygons = {name: survey.projection.polygon_km(area) for name, area in survey.areas.items()}
    whole = polygons[TOTAL]
    chosen = bool(step_km)
    # Small banks that lie far apart get fewer nodes, as the grid must span them all.
    step_km = step_km or math.sqrt(max(whole.area / _STUDY_AREA_NODES, whole.envelope.area / (MOST_CELLS - 1)))
    blocks = {}
    for name, polygon in polygons.items():
        own_step = step_km / (2 if polygon.area < _SMALL_ZONE_SHARE * whole.area else 1)
        while not chosen and polygon.area < _FEWEST_NODES * own_step**2:
            own_step /= 2
        blocks[name] = fill_polygon(polygon, own_step, whole.bounds[:2])
    nodes_km, index = np.unique(np.vstack([block.nodes_km for block in blocks.values()]), axis=0, return_inverse=True)
    members = np.split(index, np.cumsum([len(block.nodes_km) for block in blocks.values()])[:-1])
    return AreaGrids(step_km, blocks, nodes_km, depths_at(survey, nodes_km), dict(zip(blocks, members, strict=True)))


@lru_cache(maxsize=8)
def map_grid(survey: Survey) -> MapGrid:
    raster = MapRaster.covering(survey.areas[TOTAL], pixels=_MAP_PIXELS)
    rim = 1.5 * (raster.east - raster.west) / raster.columns
    return MapGrid(survey, raster, lie_inside(survey.areas[TOTAL].buffer(rim), *raster.centres().T))


def node_count(survey: Survey, step_km: float | None) -> float:
    """Roughly, and without making the grid."""
    return survey.area_km2 / step_km**2 if step_km else _STUDY_AREA_NODES


def depths_at(survey: Survey, nodes_km: Floats) -> Floats:
    return survey.depths.at(nodes_km) if survey.depths else np.full(len(nodes_km), np.nan)
