"""GeoJSON and shapefiles, as shapes in degrees with their properties."""

import io
import json
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.limits import MOST_CORNERS, require_count
from services.data.reading.folders import File, Folder
from services.data.reading.text import decode, plain_text
from services.engines.errors import OpilioError
from services.engines.message import Message


@dataclass(frozen=True)
class Feature:
    """`shape` is None where the file gives none."""

    shape: BaseGeometry | None
    properties: dict[str, Any]


def read_features(file: File, folder: Folder) -> list[Feature]:
    """`folder` has the other parts of a shapefile."""
    try:
        with warnings.catch_warnings(action="ignore"):
            features, system = _shapefile(file, folder) if file.suffix == ".shp" else _geojson(file)
            corners = shapely.get_coordinates([feature.shape for feature in features])
            require_count(file.name, len(corners), MOST_CORNERS, Message("corners"))
            if system:
                features = _in_degrees(features, pyproj.CRS.from_user_input(system))
    except OpilioError:
        raise
    except json.JSONDecodeError as error:
        message = Message("{name}, row {row}: this is not valid JSON.", name=file.name, row=str(error.lineno))
        raise OpilioError(message) from error
    except Exception as error:  # A damaged file can fail in any way.
        raise OpilioError(Message("{name} cannot be read as GeoJSON or as a shapefile.", name=file.name)) from error
    if not (abs(shapely.get_coordinates([feature.shape for feature in features])) <= (360, 90)).all():
        raise OpilioError(
            Message(
                "{name} is not in longitude and latitude, in that order. Save it so, or add its .prj file.",
                name=file.name,
            )
        )
    return features


def _geojson(file: File) -> tuple[list[Feature], str | None]:
    document = json.loads(plain_text(file.name, file.read_bytes()))
    single = document if document["type"] == "Feature" else {"geometry": document}
    entries = document["features"] if document["type"] == "FeatureCollection" else [single]
    features = [Feature(_shape(entry.get("geometry")), dict(entry.get("properties") or {})) for entry in entries]
    return features, ((document.get("crs") or {}).get("properties") or {}).get("name")


def _shapefile(file: File, folder: Folder) -> tuple[list[Feature], str | None]:
    import shapefile

    dbf, prj = (folder.get(f"{file.stem}.{ending}") for ending in ("dbf", "prj"))
    parts = {"shp": io.BytesIO(file.read_bytes())} | ({"dbf": io.BytesIO(dbf.read_bytes())} if dbf else {})
    # Latin-1 keeps every byte, so that each text can be decoded by its own evidence.
    with shapefile.Reader(**parts, encoding="latin-1") as reader:
        shapes = [_shape(shape.__geo_interface__) if shape.points else None for shape in reader.iterShapes()]
        records = [record.as_dict() for record in reader.iterRecords()] if dbf else [{}] * len(shapes)
    features = [
        Feature(shape, {_text(name): _text(value) for name, value in record.items()})
        for shape, record in zip(shapes, records, strict=True)
    ]
    return features, decode(prj.read_bytes()) if prj else None


def _text(value: Any) -> Any:
    return decode(value.encode("latin-1")) if isinstance(value, str) else value


def _shape(geometry: Any) -> BaseGeometry | None:
    return shapely.force_2d(shapely.geometry.shape(geometry)) if geometry else None


def _in_degrees(features: list[Feature], system: pyproj.CRS) -> list[Feature]:
    convert = pyproj.Transformer.from_crs(system, 4326, always_xy=True).transform
    return [
        Feature(shapely.transform(one.shape, lambda xy: np.column_stack(convert(*xy.T))), one.properties)
        for one in features
    ]
