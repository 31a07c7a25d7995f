"""The Leaflet map, and what assets/scripts/map.js draws on it."""

import base64
import json
from typing import Any

import dash_leaflet as dl
import numpy as np
import shapely
from dash import dcc, html
from shapely.geometry.base import BaseGeometry
from shapely.ops import polylabel

from components import theme
from components.formats import density_unit
from services.analysis import Analysis
from services.data.survey import TOTAL, Survey
from services.maps import Surface, typical_density
from services.variograms import kept_in_variogram

# In multiples of the survey's typical density.
_DENSITY_BREAKS = (0.25, 0.5, 1, 1.5, 2, 3, 4)
_ERROR_BREAKS = (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5)
_CHANCE_BREAKS = (0.05, 0.25, 0.5, 0.75, 0.95)

_LAND_STYLE = {"color": "#c4bdae", "weight": 0.7, "fillColor": "#ebe7de", "fillOpacity": 1}


def survey_map(name: str, survey: Survey) -> html.Div:
    """Fill it by writing `map_content` to the store `{"map": name}`."""
    west, south, east, north = survey.areas[TOTAL].bounds
    bounds = [[south, west], [north, east]]
    fit_to: dict[str, Any] = {"data-bounds": json.dumps(bounds)}
    land = dl.GeoJSON(url="/assets/geography/land.geojson", style=_LAND_STYLE, interactive=False)
    leaflet = dl.Map(
        dl.Pane(land, name="land", style={"zIndex": 410}),
        id=f"{name}-leaflet",
        bounds=bounds,
        zoomSnap=0,
        zoomDelta=0.5,
        minZoom=5.5,
        maxZoom=11,
        maxBounds=[[south - 2.5, west - 4.5], [north + 2.5, east + 4.5]],
        scrollWheelZoom=False,
        attributionControl=False,
        trackViewport=False,
        className="leaflet",
    )
    return html.Div(
        [leaflet, html.Div(className="map-key"), dcc.Store(id={"map": name})], id=name, className="map", **fit_to
    )


def map_content(analysis: Analysis, surface: Surface | None) -> dict[str, Any]:
    """Without a surface, the zones are there to be shaded by risk."""
    survey, tows = analysis.survey, analysis.tows
    typical = typical_density(survey, analysis.variable.name)
    known_outliers = {tow.tow_id for tow in survey.stock.outliers if tow.year == analysis.year}
    marks = [
        f"{tow_id}, left out" if not kept else f"{tow_id}, kept" if tow_id in known_outliers else None
        for tow_id, kept in zip(tows.ids, kept_in_variogram(analysis), strict=True)
    ]
    return {
        "year": analysis.year,
        "simulated": survey.simulated,
        "unit": density_unit(analysis.variable.unit),
        "typicalDensity": typical,
        "studyArea": _geojson(survey.areas[TOTAL]),
        "zones": [
            {"name": name, "shape": _geojson(survey.areas[name]), "labelAt": _label_at(survey.areas[name])}
            for name in survey.zones
        ],
        "closed": [{"name": name, "shape": _geojson(shape)} for name, shape in survey.closed_areas.items()],
        "tows": [
            {"id": tow_id, "at": position, "density": density, "mark": mark}
            for tow_id, position, density, mark in zip(
                tows.ids,
                tows.degrees[:, ::-1].round(4).tolist(),
                analysis.densities.round(4).tolist(),
                marks,
                strict=True,
            )
        ],
        "surface": _packed(surface) if surface else None,
        "scale": _scale(analysis, surface, typical),
    }


def _scale(analysis: Analysis, surface: Surface | None, typical: float) -> dict[str, Any]:
    unit, subject = density_unit(analysis.variable.unit), analysis.variable.label
    colours: tuple[str, ...]
    if surface is None:
        rate = analysis.survey.stock.reference_points.removal_rate
        title, breaks, colours = (
            f"Chance that a zone's quota takes more than {rate:.1%}",
            list(_CHANCE_BREAKS),
            theme.RISK_SCALE,
        )
    elif surface.quantity == "chance":
        title = f"{subject}: chance that a tow finds more than {surface.threshold:,g} {unit}"
        breaks, colours = list(_CHANCE_BREAKS), theme.CHANCE_SCALE
    elif surface.quantity == "se":
        title, breaks, colours = (
            f"{subject}: standard error, {unit}",
            [typical * step for step in _ERROR_BREAKS],
            theme.ERROR_SCALE,
        )
    else:
        title, breaks, colours = f"{subject}, {unit}", [typical * step for step in _DENSITY_BREAKS], theme.DENSITY_SCALE
    return {
        "title": title,
        "breaks": breaks,
        "colours": colours,
        "isChance": surface is None or surface.quantity == "chance",
    }


def _packed(surface: Surface) -> dict[str, Any]:
    raster = surface.raster
    return {
        "quantity": surface.quantity,
        "threshold": surface.threshold,
        "bounds": [[raster.south, raster.west], [raster.north, raster.east]],
        "rows": raster.rows,
        "columns": raster.columns,
        "float32": base64.b64encode(surface.values.astype("<f4").tobytes()).decode(),
    }


def _geojson(shape: BaseGeometry) -> dict[str, Any]:
    return dict(shapely.transform(shape, lambda degrees: np.round(degrees, 4)).__geo_interface__)


def _label_at(zone: BaseGeometry) -> list[float]:
    point = polylabel(max(shapely.get_parts(zone), key=lambda part: part.area), tolerance=0.02)
    return [point.y, point.x]
