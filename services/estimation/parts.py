"""The study area cut into parts that share no ground: its zones, and whatever they leave."""

from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.survey import TOTAL, Survey
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.polygons import lie_inside

REST = Message("outside the zones")
OUTSIDE = ""

_SLIVER = 0.005  # Of the study area.
_MOST_OVERLAP = 0.02


@lru_cache(maxsize=8)
def parts_of(survey: Survey) -> dict[str, BaseGeometry] | None:
    """The study area alone if it has no zones. None if they overlap, or reach beyond it."""
    whole = survey.areas[TOTAL]
    zones = {name: survey.areas[name] for name in survey.zones}
    if not zones:
        return {TOTAL: whole}
    rest = whole - shapely.union_all(list(zones.values()))
    if sum(zone.area for zone in zones.values()) + rest.area > (1 + _MOST_OVERLAP) * whole.area:
        return None
    return zones | ({REST: rest} if rest.area > _SLIVER * whole.area else {})


def part_of_each(parts: dict[str, BaseGeometry], degrees: Floats) -> np.ndarray:
    """The name of the part in which each position lies, or OUTSIDE."""
    names = np.full(len(degrees), OUTSIDE, dtype=object)
    for name, polygon in parts.items():
        names[lie_inside(polygon, *degrees.T)] = name
    return names


@lru_cache(maxsize=8)
def part_areas_km2(survey: Survey) -> dict[str, float]:
    return {name: survey.projection.polygon_km(part).area for name, part in (parts_of(survey) or {}).items()}
