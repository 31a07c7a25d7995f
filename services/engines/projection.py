"""The one projection between degrees and kilometres, and the one in which web maps are drawn."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from services.engines.arrays import Floats

_DEGREES = 4326


@cache
def _transformer(source: int, target: int) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


@dataclass(frozen=True)
class Projection:
    """A UTM zone, in km. Positions have shape (n, 2): longitude then latitude, or x then y."""

    epsg: int

    @classmethod
    def around(cls, longitude: float, latitude: float) -> Self:
        return cls((32600 if latitude >= 0 else 32700) + int((longitude + 180) // 6) % 60 + 1)

    def to_km(self, degrees: ArrayLike) -> Floats:
        return np.column_stack(_transformer(_DEGREES, self.epsg).transform(*np.asarray(degrees, dtype=float).T)) / 1000

    def to_degrees(self, km: ArrayLike) -> Floats:
        return np.column_stack(_transformer(self.epsg, _DEGREES).transform(*np.asarray(km, dtype=float).T * 1000))

    def polygon_km(self, polygon: BaseGeometry) -> BaseGeometry:
        return shapely.transform(polygon, self.to_km)


@dataclass(frozen=True)
class MapRaster:
    """Pixels evenly spaced in Web Mercator, so that an image of them sits true on a Leaflet map.

    The bounds, in degrees, are the outer edges of the pixels. Row 0 is the northern one.
    """

    west: float
    south: float
    east: float
    north: float
    rows: int
    columns: int

    @classmethod
    def covering(cls, polygon: BaseGeometry, *, pixels: int) -> Self:
        """About `pixels` square pixels over a polygon in degrees, with a margin."""
        west, south, east, north = polygon.bounds
        across, up = (east - west) / 50, (north - south) / 50
        west, south, east, north = west - across, south - up, east + across, north + up
        aspect = np.radians(east - west) / (_mercator(north) - _mercator(south))
        return cls(west, south, east, north, round(np.sqrt(pixels / aspect)), round(np.sqrt(pixels * aspect)))

    def centres(self) -> Floats:
        """Longitude and latitude of each pixel, row after row."""
        longitudes = np.linspace(self.west, self.east, 2 * self.columns + 1)[1::2]
        heights = np.linspace(_mercator(self.north), _mercator(self.south), 2 * self.rows + 1)[1::2]
        grid = np.meshgrid(longitudes, np.degrees(np.arctan(np.sinh(heights))))
        return np.column_stack([axis.ravel() for axis in grid])


def _mercator(latitude: float) -> float:
    return float(np.arcsinh(np.tan(np.radians(latitude))))
