"""A user's polygons: the study area and its zones."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from services.data.limits import MOST_ZONES
from services.data.reading.features import Feature
from services.data.reading.text import key_of
from services.data.remarks import LEFT_OUT, MENDED, NOTED, READ, Remark
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.map_projection import middle_longitude, unwrapped
from services.engines.message import Message

_NAME_PROPERTIES = ("name", "nom", "zone", "zonename", "nomzone", "label", "stratum", "strate", "region", "id", "code")
_LONGEST_NAME = 60
_NOTABLE_SHARE = 0.02
_MOSTLY = 0.5


@dataclass(frozen=True)
class Zones:
    """`areas` starts with the study area. A remark's rows are features, counted from 1."""

    areas: dict[str, BaseGeometry]
    remarks: list[Remark]
    cautions: list[str]


def read_zones(files: Mapping[str, list[Feature]]) -> Zones:
    """Polygons that share a name are one zone. The one named "total", or else their union, is the study area."""
    centre = _centre(files)
    parts: dict[str, list[BaseGeometry]] = {}
    remarks: list[Remark] = []
    for file_name, features in files.items():
        found, said = _named_polygons(file_name, features, centre)
        remarks += said
        for name, polygon in found:
            parts.setdefault(TOTAL if key_of(name) == TOTAL else name, []).append(polygon)
    zones = {
        name: shapely.union_all(polygons) if len(polygons) > 1 else polygons[0] for name, polygons in parts.items()
    }
    whole = zones.pop(TOTAL, None)
    label = ", ".join(files)
    how = Message("the study area is the polygon named total")
    if whole is None:
        whole = shapely.union_all(list(zones.values()))
        how = Message("the study area is all the polygons together")
        zones = zones if len(zones) > 1 else {}
    if len(zones) > MOST_ZONES:
        remarks.append(
            Remark(label, NOTED, Message("more than {most} polygons are too many to be zones", most=MOST_ZONES))
        )
        zones = {}
    few = {0: Message("no zones, and {how}", how=how), 1: Message("1 zone, and {how}", how=how)}
    read = few.get(len(zones)) or Message("{count} zones, and {how}", count=len(zones), how=how)
    remarks.insert(0, Remark(label, READ, read))
    twice = [
        Message(
            "{first} and {second} draw the same zones, and were joined. If one is a correction, remove the other.",
            first=first,
            second=second,
        )
        for first, second in redrawn(files)[:1]
    ]
    return Zones({TOTAL: whole, **zones}, remarks, [*twice, *_cautions(whole, zones)])


def redrawn(files: Mapping[str, list[Feature]]) -> list[tuple[str, str]]:
    """Return the pairs of files that name the same zone, or whose zones cover much the same ground."""
    if len(files) < 2:
        return []
    centre = _centre(files)
    names: dict[str, set[str]] = {}
    grounds: dict[str, BaseGeometry] = {}
    for file_name, features in files.items():
        found = _named_polygons(file_name, features, centre)[0]
        names[file_name] = {key_of(name) for name, _ in found if not name.startswith("#")}
        grounds[file_name] = shapely.union_all([polygon for name, polygon in found if key_of(name) != TOTAL])

    def alike(first: BaseGeometry, second: BaseGeometry) -> bool:
        shared = (first & second).area
        return bool(shared > _MOSTLY * (first.area + second.area - shared))

    return [
        (first, second)
        for first, second in combinations(files, 2)
        if names[first] & names[second] or alike(grounds[first], grounds[second])
    ]


def _centre(files: Mapping[str, list[Feature]]) -> float:
    corners = shapely.get_coordinates([feature.shape for features in files.values() for feature in features])
    return middle_longitude(corners[:, 0]) if len(corners) else 0.0


def _named_polygons(
    file_name: str, features: list[Feature], centre: float
) -> tuple[list[tuple[str, BaseGeometry]], list[Remark]]:
    found = []
    crossed = []
    idle = []
    for number, (name, feature) in enumerate(zip(_names(features), features, strict=True), start=1):
        shape = shapely.transform(feature.shape or shapely.Polygon(), lambda degrees: unwrapped(degrees, centre))
        valid = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        polygons = [part for part in shapely.get_parts(shapely.get_parts(valid)) if part.area > 0]
        if not polygons:
            idle.append(number)
            continue
        # Halves that were cut apart at 180° touch again, which is no fault.
        crossed += [number] * (not shape.is_valid and not feature.shape.is_valid)  # type: ignore[union-attr]
        found.append((name, polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)))
    if not found:
        raise OpilioError(Message("{name} holds no polygon.", name=file_name))
    said = ((MENDED, Message("its outline crosses itself"), crossed), (LEFT_OUT, Message("not a polygon"), idle))
    return found, [Remark(file_name, action, reason, np.array(rows)) for action, reason, rows in said if rows]


def _names(features: list[Feature]) -> list[str]:
    """From a property with a usual name, or else the first that holds text, or else the feature's id or its number."""
    keys = {
        key_of(key): key for feature in features for key, value in feature.properties.items() if value not in (None, "")
    }
    texts = [key for key in keys.values() if any(isinstance(feature.properties.get(key), str) for feature in features)]
    key = next(iter([keys[name] for name in _NAME_PROPERTIES if name in keys] + texts), "")
    values = [feature.properties.get(key) if key else feature.own_id for feature in features]
    written = [f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value) for value in values]
    printable = ["".join(letter if letter.isprintable() else " " for letter in name) for name in written]
    return [" ".join(name[:_LONGEST_NAME].split()) or f"#{number}" for number, name in enumerate(printable, start=1)]


def _cautions(whole: BaseGeometry, zones: dict[str, BaseGeometry]) -> list[str]:
    found: list[str] = []
    if sum(zone.area for zone in zones.values()) > (1 + _NOTABLE_SHARE) * shapely.union_all(list(zones.values())).area:
        found.append(Message("Some zones overlap, so their biomasses and quotas count the same ground twice."))
    if outside := [name for name, zone in zones.items() if (zone - whole).area > _NOTABLE_SHARE * zone.area]:
        found.append(
            Message(
                "These zones reach beyond the study area, and so beyond the total: {names}.", names=", ".join(outside)
            )
        )
    return found
