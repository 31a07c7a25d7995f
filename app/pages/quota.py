"""Quota: what does this quota risk?"""

from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from app.dashboard import Dashboard, Unfinished
from components.advice import basis, live_advice, risk_curves
from components.choices import choice_id, described, segments
from components.figure import chart
from components.formats import density_unit
from components.panel import notes, panel
from components.quota_controls import quota_controls
from components.survey_map import map_content, survey_map
from services import maps
from services.advice import advise, stock_risks
from services.analysis import Analysis
from services.data.survey import Survey
from services.engines.errors import NoEstimateError
from services.forecaster import Forecaster
from services.jobs import Pending
from services.scenario import Scenario

TITLE = "Quota"

_LAYERS = {"risk": "Zone risk", "density": "Density", "chance": "Chance above", "se": "Standard error"}
_HOW_TO_READ_MAP = {
    "risk": "Darker zones are likelier to be fished above the removal reference. Small ones have few tows. "
    "Crab outside every zone count in the total, so the zones' rates run a little higher.",
    "density": "Darker water holds more crab. Circles are tows, sized by their catch; dots caught none.",
    "chance": "Darker water is likelier to beat the threshold. Chances are calibrated on the tows of past years.",
    "se": "How far one new tow could fall from the kriged density. Totals are far surer than any one spot.",
}


def layout(survey: Survey, scope: str) -> html.Section:
    stock = survey.stock
    threshold = dmc.NumberInput(
        id=choice_id("threshold", maps.default_threshold(survey, stock.fishable), scope),
        min=0,
        rightSection=density_unit(stock.variable(stock.fishable).unit),
        rightSectionWidth=48,
        debounce=True,
        size="xs",
        className="choice-threshold",
        **described("Threshold density"),
    )
    map_side = [
        html.Div([segments("layer", "Map layer", _LAYERS, "risk", scope), threshold], className="toolbar"),
        panel(
            "quota-map-panel", [survey_map("quota-map", survey), html.P(id="quota-map-help", className="how-to-read")]
        ),
    ]
    risk_side = [
        chart(
            "risk-curves",
            "What each quota risks",
            "Follow the upright line: where it crosses a curve is the chance of that outcome.",
            size="fill",
            overlay=html.Div(id="quota-line"),
        ),
        quota_controls(survey.zones, stock.reference_points.removal_rate),
    ]
    answer = [
        html.H1(id="answer"),
        html.P(id="basis", className="basis"),
        html.Div(id="advice-notes"),
        html.Div(id="quota-note"),
    ]
    return panel(
        "advice-panel",
        [
            html.Div(answer, className="answer"),
            html.Div(
                [html.Div(risk_side, className="risk-side"), html.Div(map_side, className="map-side")],
                className="quota-sides",
            ),
            dcc.Store(id="advice"),
        ],
        class_name="quota-page",
        polls=True,
    )


def register(dashboard: Dashboard) -> None:
    shown = [
        Output("advice", "data"),
        Output("risk-curves", "figure"),
        Output("basis", "children"),
        Output("advice-notes", "children"),
    ]
    dashboard.fill("advice-panel", shown, partial(show_advice, dashboard.forecaster), polls=True)
    dashboard.fill(
        "quota-map-panel",
        [Output({"map": "quota-map"}, "data"), Output("quota-map-help", "children")],
        show_map,
        store="map-view",
    )
    sliders, boxes = {"slider": ALL}, {"box": ALL}
    dashboard.in_browser(
        "quota.follow",
        [
            *(Output(sliders, prop) for prop in ("value", "max", "step")),
            Output(boxes, "value"),
        ],
        [
            Input("advice", "data"),
            Input("url", "search"),
            Input(sliders, "value"),
            Input(boxes, "value"),
            Input({"preset": ALL}, "n_clicks"),
        ],
        [State(sliders, "max"), State(sliders, "step")],
    )


def show_advice(forecaster: Forecaster, analysis: Analysis, scenario: Scenario) -> list[Any] | Unfinished:
    advice = advise(analysis, scenario.inputs)
    without_forecast = [live_advice(advice, None, doubtful=False), risk_curves(advice, None), basis(advice)]
    try:
        forecast = forecaster.ask(analysis, scenario.inputs)
        if isinstance(forecast, Pending):
            return Unfinished(
                [
                    *without_forecast,
                    notes(advice.warnings, Pending(f"Two more risks are on their way. {forecast.step}")),
                ]
            )
        risks = stock_risks(advice, forecast)
    except NoEstimateError as error:
        return [*without_forecast, notes([*advice.warnings, f"{error} Only the exploitation risk is given."])]
    live = live_advice(advice, risks, doubtful=bool(forecast.fit.diagnostics.faults))
    return [live, risk_curves(advice, risks), basis(advice), notes([*advice.warnings, *forecast.warnings])]


def show_map(analysis: Analysis, scenario: Scenario) -> list[Any]:
    fishable = analysis.of_variable(analysis.survey.stock.fishable)
    surface = None if scenario.layer == "risk" else maps.surface(fishable, scenario.layer, scenario.threshold)
    return [map_content(fishable, surface), _HOW_TO_READ_MAP[scenario.layer]]
