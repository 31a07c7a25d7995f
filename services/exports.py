"""Results as files for other programs."""

import csv
import io
import json
from xml.sax.saxutils import escape

import numpy as np
import shapely

from services.analysis import Analysis
from services.biomass import assess, krige_at
from services.data.survey import TOTAL
from services.grids import area_grids
from services.tables.kriging import biomass_table
from services.tables.table import Table, source_of

# TIFF tags and GeoTIFF keys, by their numbers in the OGC's standard and GDAL's notes.
_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _GDAL_METADATA, _GDAL_NO_DATA = 33550, 33922, 34735, 42112, 42113
_PROJECTED, _PIXEL_IS_AREA, _EPSG = (1024, 0, 1, 1), (1025, 0, 1, 1), (3072, 0, 1)


def table_csv(table: Table) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.rows[0])
    for row in table.rows:
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
            for cell in row.values()
        )
    return text.getvalue()


def zones_geojson(analysis: Analysis) -> bytes:
    """The study area and each zone, with its row of the biomass table."""
    features = [
        {
            "type": "Feature",
            "properties": row,
            "geometry": shapely.orient_polygons(analysis.survey.areas[row["zone"]]).__geo_interface__,
        }
        for row in biomass_table(analysis).rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def grid_geotiff(analysis: Analysis) -> bytes:
    """The very nodes whose mean is the total, in the survey's UTM zone: density, its standard error, and depth."""
    import tifffile

    assess(analysis)  # A grid that gives no total is refused in the same words.
    grids = area_grids(analysis.survey, analysis.method.grid_km)
    nodes, depths = grids.nodes_km[grids.members[TOTAL]], grids.depth_m[grids.members[TOTAL]]
    field, unit = krige_at(analysis, nodes, depths), f"{analysis.variable.unit}/km2"
    layers = {
        f"density, {unit}": np.maximum(field.estimate, 0),
        f"standard error, {unit}": np.sqrt(field.variance),
        "depth, m": depths,
    }
    north_west = np.array([nodes[:, 0].min(), nodes[:, 1].max()])
    column, row = np.rint(abs(nodes - north_west) / grids.step_km).astype(int).T
    bands = np.full((len(layers), row.max() + 1, column.max() + 1), np.nan, dtype=np.float32)
    bands[:, row, column] = list(layers.values())

    step_m, corner_m = 1000 * grids.step_km, 1000 * (north_west + np.array([-0.5, 0.5]) * grids.step_km)
    names = "".join(
        f'<Item name="DESCRIPTION" sample="{band}" role="description">{escape(name)}</Item>'
        for band, name in enumerate(layers)
    )
    keys = (1, 1, 0, 3, *_PROJECTED, *_PIXEL_IS_AREA, *_EPSG, analysis.survey.projection.epsg)
    file = io.BytesIO()
    tifffile.imwrite(
        file,
        bands,
        photometric="minisblack",
        planarconfig="separate",
        description=f"{analysis.variable.name}, {analysis.year}, {source_of(analysis.survey)}".encode(),
        metadata=None,
        software="Opilio",
        extratags=[
            (_PIXEL_SCALE, "d", 3, (step_m, step_m, 0), True),
            (_TIE_POINT, "d", 6, (0, 0, 0, *corner_m, 0), True),
            (_GEO_KEYS, "H", len(keys), keys, True),
            (_GDAL_METADATA, "s", 0, f"<GDALMetadata>{names}</GDALMetadata>", True),
            (_GDAL_NO_DATA, "s", 0, "nan", True),
        ],
    )
    return file.getvalue()
