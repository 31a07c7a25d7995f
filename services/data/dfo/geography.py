"""DFO's kriging polygons and depth grid."""

import io
import warnings
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.dfo.files import DEPTH_FILE, POLYGON_FILES
from services.data.snow_crab import CLOSED_AREAS
from services.data.survey import TOTAL, DepthGrid
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.projection import Projection

_AREAS = {TOTAL: "gulf", "12": "zone12", "19": "zone19", "E": "zoneE", "F": "zoneF"}
_BUFFERS = {
    Message("Buffer between zones 19 and F"): "zone19_F_buffer",
    Message("Buffer between zones 19 and 12"): "zone19_12_buffer",
}


def read_polygons(folder: Path) -> tuple[dict[str, BaseGeometry], dict[str, BaseGeometry]]:
    """The study area with its zones, and the areas closed to fishing."""
    import shapefile

    try:
        shp, dbf = (io.BytesIO((folder / name).read_bytes()) for name in POLYGON_FILES)
        with warnings.catch_warnings(action="ignore"), shapefile.Reader(shp=shp, dbf=dbf) as reader:
            polygons = {item.record["name"]: shapely.geometry.shape(item.shape) for item in reader.iterShapeRecords()}
    except Exception as error:  # A damaged binary file can fail in any way.
        raise OpilioError(f"{' and '.join(POLYGON_FILES)} cannot be read as a shapefile of named polygons.") from error
    if absent := [name for name in _AREAS.values() if name not in polygons]:
        raise OpilioError(f"{POLYGON_FILES[0]} has no polygon named {', '.join(absent)}.")

    # The outline of the Gulf touches itself, which would break later tests of what lies inside it.
    areas = {
        area: shapely.make_valid(polygons[name], method="structure", keep_collapsed=False)
        for area, name in _AREAS.items()
    }
    closed: dict[str, BaseGeometry] = {label: polygons[name] for label, name in _BUFFERS.items() if name in polygons}
    return areas, {**CLOSED_AREAS, **closed}


def read_depths(folder: Path, projection: Projection) -> DepthGrid:
    import rdata

    try:
        with warnings.catch_warnings(action="ignore"):
            grid = rdata.read_rda(folder / DEPTH_FILE)["depth"][["longitude", "latitude", "depth"]].to_numpy(
                dtype=float
            )
    except Exception as error:  # As above.
        raise OpilioError(f"{DEPTH_FILE} cannot be read as R data with longitude, latitude and depth.") from error
    grid = grid[np.isfinite(grid).all(axis=1)]
    return DepthGrid(projection.to_km(grid[:, :2]), grid[:, 2].copy())
