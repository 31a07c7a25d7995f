"""Sliders for the total and for each zone. assets/scripts/quota-page.js makes them live."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.choices import described
from services.data.survey import TOTAL
from services.scenario import MOST_QUOTA_T

_PRESETS = {
    "reference": "Removal reference",
    "rule": "Harvest rule",
    "landings": "Last landings",
    "shares": "Share by biomass",
}


def quota_controls(zones: Sequence[str], removal_rate: float) -> html.Div:
    headings = [html.Span(), html.Span(), html.Span("Quota"), html.Span("Takes"), html.Span(f"Over {removal_rate:.1%}")]
    presets = [
        html.Button(text, id={"preset": name}, className=f"preset preset-{name}") for name, text in _PRESETS.items()
    ]
    return html.Div(
        [
            html.Div(headings, className="quota-row headings"),
            *(_row(area) for area in (TOTAL, *zones)),
            html.Div([html.Span("Set to"), *presets], className="presets"),
            html.P(id="rule-note", className="how-to-read"),
        ],
        className="quota-controls",
    )


def _row(area: str) -> html.Div:
    name = "Total" if area == TOTAL else f"Zone {area}"
    slider = dmc.Slider(
        id={"slider": area},
        value=0,
        min=0,
        max=1,
        updatemode="drag",
        label=None,
        size="sm",
        thumbSize=16,
        thumbLabel=f"{name} quota",
    )
    box = dmc.NumberInput(
        id={"box": area},
        min=0,
        max=MOST_QUOTA_T,
        allowNegative=False,
        allowDecimal=False,
        thousandSeparator=",",
        rightSection="t",
        rightSectionWidth=20,
        debounce=True,
        size="xs",
        **described(f"{name} quota in tonnes"),
    )
    marker: dict[str, Any] = {"data-area": area}
    cells = [html.Span(name, className="area"), slider, box, html.Span(className="rate"), html.Span(className="chance")]
    return html.Div(cells, className="quota-row", **marker)
