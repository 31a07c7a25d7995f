"""The choice of how tightly the study area follows the tows. assets/scripts/outline.js shows each on the map."""

import json
import math
from collections.abc import Mapping
from typing import Any

from dash import html
from shapely.geometry.base import BaseGeometry

from components.data.controls import outcome, select, sent_with
from components.map.survey_map import geojson
from components.widgets.prose import how_to_read
from services.catalogue.survey_form import LABELS
from services.data.outline import Tightness
from services.data.survey import Survey
from services.language import say, tr


def outline_choice(
    survey: Survey, in_use: Tightness, areas: Mapping[Tightness, BaseGeometry], saving: tuple[str, str] | None
) -> html.Form | html.Div:
    """`saving` is an upload's id and its form as opened. Any other survey's outlines can only be looked at."""
    names = {
        "hull": tr("All that the depths cover") if survey.depths else tr("Hull around all the tows"),
        "loose": tr("Loose outline"),
        "close": tr("Close outline"),
        "tight": tr("Tight outline"),
    }
    options: dict[str, str] = {}
    for tightness, area in areas.items():
        area_km2 = math.ceil(survey.projection.polygon_km(area).area)
        options[tightness] = tr("{name}, {area:,.0f} km²", name=names[tightness], area=area_km2)
    label = say(LABELS["outline"])
    others = {tightness: geojson(area) for tightness, area in areas.items() if tightness != in_use}
    marks: dict[str, Any] = {"data-outlines": json.dumps(others), "id": "outline"}
    choice = html.Label([label, select("outline", label, options, in_use)], className="form-row")
    if saving is None:
        how = tr("Choose another to see it dashed on the map. To use it, write this in stock.toml:")
        hint = html.P([how, " ", html.Code(f'outline = "{in_use}"')], className="how-to-read")
        return html.Div([html.Div(choice, className="toolbar"), hint], **marks)
    upload_id, opened = saving
    marks |= {"data-send": f"/surveys/{upload_id}/form", **sent_with(opened=opened)}
    save = html.Button(tr("Use this outline"), type="submit", className="primary")
    how = tr("Choose another to see it dashed on the map. Using it changes every total of this survey.")
    return html.Form(
        [html.Div([choice, save], className="toolbar"), outcome(), how_to_read(how)], className="request", **marks
    )
