"""Sliders for the total and for each zone. assets/scripts/quota-controls.js puts the inputs in their places."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.widgets.choices import box_place
from components.widgets.formats import area_name
from services.data.survey import TOTAL
from services.engines.message import Message
from services.language import say, tr

_PRESETS = {
    "reference": Message("Removal reference"),
    "rule": Message("Harvest rule"),
    "landings": Message("Last landings"),
    "shares": Message("Share by biomass"),
}


def quota_controls(zones: Sequence[str]) -> html.Div:
    headings = [html.Span(), html.Span(), html.Span(tr("Quota")), html.Span(tr("Takes")), html.Span(id="over-heading")]
    presets = [
        html.Button(say(text), className=f"preset preset-{name}", **_marked(preset=name))
        for name, text in _PRESETS.items()
        if zones or name != "shares"
    ]
    return html.Div(
        [
            html.Div(headings, className="quota-row headings"),
            *(_row(area) for area in (TOTAL, *zones)),
            html.Div([html.Span(tr("Set to")), *presets], className="presets"),
            html.P(id="zone-cautions", className="how-to-read"),
            html.P(id="rule-note", className="how-to-read"),
        ],
        className="quota-controls" + " long-names" * any(len(zone) > 2 for zone in zones),
    )


def _row(area: str) -> html.Div:
    name = area_name(area)
    cells = [
        html.Span(name, className="area", title=name),
        html.Span(className="slider", **_marked(label=tr("{name} quota", name=name))),
        box_place("quota", area, tr("{name} quota in tonnes", name=name), "box number-box", key=area, unit="t"),
        html.Span(className="rate"),
        html.Span(className="chance"),
    ]
    return html.Div(cells, className="quota-row", **_marked(area=area))


def _marked(**marks: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in marks.items()}
