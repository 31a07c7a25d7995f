"""Each kind of file, as tables and polygons."""

import re
from dataclasses import dataclass, field

import shapely

from services.data.own.columns import meaning_of
from services.data.reading.features import Feature, read_layers
from services.data.reading.folders import R_DATA, RASTERS, SHAPES, WORKBOOKS, File, Folder
from services.data.reading.frames import read_parquet, read_r_data
from services.data.reading.grids import Sheet
from services.data.reading.rasters import read_raster
from services.data.reading.text import plain_text
from services.data.reading.workbooks import as_csv, read_workbook

_DATRAS_HEADER = re.compile(r'^"?Record(?:Type|Header)"?[,;\t].*\n"?(\w*)', re.MULTILINE)


@dataclass(frozen=True)
class Opened:
    sheets: list[Sheet] = field(default_factory=list)
    polygons: dict[str, list[Feature]] = field(default_factory=dict)


def open_file(file: File, folder: Folder, projection: str | None) -> Opened:
    """A file whose ending is none of the others' is taken for text."""
    if file.suffix in (*WORKBOOKS, ".xls", ".ods"):
        return Opened(read_workbook(file))
    if file.suffix in R_DATA:
        return Opened(read_r_data(file))
    if file.suffix == ".parquet":
        return Opened(read_parquet(file))
    if file.suffix in RASTERS:
        return Opened(read_raster(file, projection))
    if file.suffix not in (*SHAPES, ".gpkg"):
        return Opened(_unstacked(Sheet(file.name, plain_text(file.name, file.read_bytes()))))
    opened = Opened()
    if file.suffix != ".json" or b'"coordinates"' in file.read_bytes():
        for name, features in read_layers(file, folder, projection).items():
            if features and all(isinstance(feature.shape, shapely.Point | None) for feature in features):
                opened.sheets.append(_points_as_table(name, features))
            else:
                opened.polygons[name] = features
    return opened


def _unstacked(sheet: Sheet) -> list[Sheet]:
    """A DATRAS exchange file holds its tables one below another, each under its own header."""
    if "Record" not in sheet.text[:1000] or len(headers := list(_DATRAS_HEADER.finditer(sheet.text))) < 2:
        return [sheet]
    ends = [*(header.start() for header in headers[1:]), len(sheet.text)]
    return [
        Sheet(
            f"{sheet.name} [{header[1]}]",
            sheet.text[header.start() : end],
            rows_above=sheet.text.count("\n", 0, header.start()),
        )
        for header, end in zip(headers, ends, strict=True)
    ]


def _points_as_table(name: str, features: list[Feature]) -> Sheet:
    keys = dict.fromkeys(key for feature in features for key in feature.properties)
    others = [
        key
        for key in keys
        if not (meaning := meaning_of(key)) or not meaning.role.startswith(("longitude", "latitude"))
    ]
    rows = [
        [
            *(shapely.get_coordinates(feature.shape).ravel().tolist() or (None, None)),
            *map(feature.properties.get, others),
        ]
        for feature in features
    ]
    return Sheet(name, as_csv([["longitude", "latitude", *others], *rows]), typed=True)
