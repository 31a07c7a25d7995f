"""The ground that a survey stands on, from whichever of zones and depths its files give."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.coast import land_around
from services.data.depth_grid import DepthGrid
from services.data.outline import Outline
from services.data.own.depths import DepthRows
from services.data.own.outlining import Outlining, draw_outline
from services.data.own.study_area import footprint, hull, share_on_land
from services.data.own.zones import Zones
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.map_projection import Projection, projection_for
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Floats
from services.engines.polygons import lie_inside

_WIDEST_DEGREES = 150
_HIGHEST_LATITUDE = 86
_SMALLEST_KM2 = 0.01
_OPEN_OCEAN_DEGREES = 4
_DEPTH_GAP = 3  # Spacings of the depth grid.


@dataclass(frozen=True)
class Ground:
    """`cautions` says what was made up for want of a file, and what looks wrong."""

    projection: Projection
    areas: dict[str, BaseGeometry]
    depths: DepthGrid | None
    cautions: list[str]
    outline: Outline | None = None


def lay_ground(
    zones: Zones | None,
    depths: DepthRows | None,
    tow_degrees: Floats,
    tows_a_year: float,
    outlining: Outlining | None = None,
) -> Ground:
    """Return the study area and its depths. With neither zones nor `outlining`, the area is the whole hull."""
    outline = None
    if zones:
        areas = zones.areas
        cautions = list(zones.cautions)
    else:
        whole, made = _widest_area(depths, tow_degrees, tows_a_year)
        cautions = [] if depths else _misplaced(tow_degrees, whole)
        if outlining:
            # A depth grid may have been cut to the survey's area, so only the user's choice narrows it.
            whole, outline = draw_outline(whole, replace(outlining, keep_hull=True) if depths else outlining)
        areas = {TOTAL: whole}
    _require_mappable(shapely.GeometryCollection(list(areas.values())))
    projection = projection_for(areas[TOTAL])
    whole_km = projection.polygon_km(areas[TOTAL])
    if not whole_km.area >= _SMALLEST_KM2:
        raise OpilioError(Message("The study area is under a hectare. Are its positions in degrees?"))
    if not zones:
        cautions.append(_how_drawn(made, outline, math.ceil(whole_km.area)))
    if depths is None:
        cautions.append(Message("No depth grid was given, so this is ordinary kriging."))
        return Ground(projection, areas, None, cautions, outline)
    positions_km = projection.to_km(depths.degrees)
    near = np.isfinite(positions_km).all(axis=1)
    grid = DepthGrid(positions_km[near], depths.depth_m[near])
    return Ground(projection, areas, grid, [*cautions, *_depth_gaps(grid, whole_km)], outline)


def _widest_area(depths: DepthRows | None, tow_degrees: Floats, tows_a_year: float) -> tuple[BaseGeometry, str]:
    """Return the area that the depths cover, or else the tows, and what to call it."""
    _require_mappable(shapely.multipoints(depths.degrees if depths else tow_degrees))
    if depths is None:
        return hull(tow_degrees, tows_a_year=tows_a_year), Message("a hull around the tows")
    if cells := footprint(depths.degrees, depths.depth_m):
        return cells, Message("the depth grid's footprint")
    around = hull(depths.degrees[depths.depth_m > 0], margin=False)
    return around, Message("a hull around the depths, which lie on no regular grid")


def _how_drawn(widest: str, outline: Outline | None, area_km2: int) -> str:
    """Say what the study area is, and how much of it is unfished or was left out."""
    follows = outline is not None and outline.tightness != "hull"
    said = Message(
        "No zones were given, so the study area is {made}, of {area:,.0f} km². Totals grow with that area.",
        made=Message("an outline that follows the tows") if follows else widest,
        area=area_km2,
    )
    if not (outline and outline.unfished):
        return said
    if follows:
        more = Message(
            "It leaves out unfished ground, which {setting} in stock.toml would count.", setting='outline = "hull"'
        )
    else:
        more = Message(
            "About {share:.0%} of it is unfished ground, so the totals may be far too large. To leave that out, choose "
            "a close outline on the Data page, or write {setting} in stock.toml.",
            share=outline.unfished,
            setting='outline = "close"',
        )
    return joined([said, more], " ")


def _require_mappable(shape: BaseGeometry) -> None:
    west, south, east, north = shape.bounds
    if east - west > _WIDEST_DEGREES or max(-south, north) > _HIGHEST_LATITUDE:
        raise OpilioError(
            Message(
                "The study area reaches a pole or spans over {most}° of longitude. Check the signs of its positions.",
                most=_WIDEST_DEGREES,
            )
        )


def _misplaced(tow_degrees: Floats, area: BaseGeometry) -> list[str]:
    """With neither zones nor depths, only the coast can show a wrong sign or a swap."""
    land = land_around(area.envelope.buffer(_OPEN_OCEAN_DEGREES).bounds)
    if not land.is_empty and share_on_land(tow_degrees, land) <= 0.5:
        return []
    where = Message("far from any coast") if land.is_empty else Message("on land, or in a lake")
    return [
        Message(
            "The tows lie {where}. Check that west and south are negative, "
            "and that longitude and latitude are not swapped.",
            where=where,
        )
    ]


def _depth_gaps(grid: DepthGrid, whole_km: BaseGeometry) -> list[str]:
    low, high = np.reshape(whole_km.bounds, (2, 2))
    probes = np.random.default_rng(0).uniform(low, high, (4000, 2))
    probes = probes[lie_inside(whole_km, *probes.T)]
    spacing = math.sqrt(np.prod(np.ptp(grid.positions_km, axis=0)) / len(grid.depth_m))
    share = float((grid.distance_km(probes) > _DEPTH_GAP * spacing).mean()) if len(probes) else 0
    message = Message(
        "The depth grid misses {share:.0%} of the study area, which takes the nearest depth instead.", share=share
    )
    return [message] if share > 0.05 else []
