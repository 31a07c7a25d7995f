"""Sliders for the total and for each zone. assets/scripts/quota-page.js makes them live."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.choices import described
from components.formats import area_name
from services.data.survey import TOTAL
from services.engines.message import Message
from services.language import number, say, tr
from services.plan import MOST_QUOTA_T

_PRESETS = {
    "reference": Message("Removal reference"),
    "rule": Message("Harvest rule"),
    "landings": Message("Last landings"),
    "shares": Message("Share by biomass"),
}


def quota_controls(zones: Sequence[str]) -> html.Div:
    headings = [html.Span(), html.Span(), html.Span(tr("Quota")), html.Span(tr("Takes")), html.Span(id="over-heading")]
    presets = [
        html.Button(say(text), id={"preset": name}, className=f"preset preset-{name}")
        for name, text in _PRESETS.items()
        if zones or name != "shares"
    ]
    return html.Div(
        [
            html.Div(headings, className="quota-row headings"),
            *(_row(area) for area in (TOTAL, *zones)),
            html.Div([html.Span(tr("Set to")), *presets], className="presets"),
            html.P(id="rule-note", className="how-to-read"),
        ],
        className="quota-controls" + " long-names" * any(len(zone) > 2 for zone in zones),
    )


def _row(area: str) -> html.Div:
    name = area_name(area)
    slider = dmc.Slider(
        id={"slider": area},
        value=0,
        min=0,
        max=1,
        updatemode="drag",
        label=None,
        size="sm",
        thumbSize=16,
        thumbLabel=tr("{name} quota", name=name),
    )
    box = dmc.NumberInput(
        id={"box": area},
        min=0,
        max=MOST_QUOTA_T,
        allowNegative=False,
        allowDecimal=False,
        thousandSeparator=number(1000, ",")[1],
        rightSection="t",
        rightSectionWidth=20,
        debounce=True,
        size="xs",
        **described(tr("{name} quota in tonnes", name=name)),
    )
    marker: dict[str, Any] = {"data-area": area}
    cells = [
        html.Span(name, className="area", title=name),
        slider,
        box,
        html.Span(className="rate"),
        html.Span(className="chance"),
    ]
    return html.Div(cells, className="quota-row", **marker)
