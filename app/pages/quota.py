"""Quota: what does this quota risk?"""

from functools import partial
from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from app.dashboard import Dashboard, Unfinished
from components.advice import basis, charted_quotas, curves_help, live_advice, risk_curves
from components.choices import number_box, segments, switch
from components.figure import chart
from components.formats import density_unit
from components.panel import notes, panel
from components.quota_controls import quota_controls
from components.survey_map import map_content, survey_map
from services import maps
from services.advice import advise
from services.analysis import Analysis
from services.data.survey import Survey
from services.jobs import Pending
from services.language import tr
from services.scenario import Scenario
from services.sensitivity import risk_bands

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
    threshold = number_box(
        "threshold",
        tr("Threshold density"),
        maps.default_threshold(survey, stock.fishable),
        scope,
        rightSection=density_unit(stock.variable(stock.fishable).unit),
        rightSectionWidth=48,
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
            size="fill",
            overlay=html.Div(id="quota-line"),
        ),
        html.Div(
            [html.P(id="curves-help", className="how-to-read"), switch("band", tr("Spread of methods"), scope)],
            className="curves-foot",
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
        Output("curves-help", "children"),
        Output("basis", "children"),
        Output("advice-notes", "children"),
    ]
    dashboard.fill("advice-panel", shown, partial(show_advice, dashboard), store="advice-view", polls=True)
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


def show_advice(dashboard: Dashboard, analysis: Analysis, scenario: Scenario) -> list[Any] | Unfinished:
    advice = advise(analysis, scenario.inputs)
    outlook, bands = dashboard.forecaster.outlook(advice, analysis, scenario), None
    warnings, pending = [*advice.warnings, *outlook.warnings], outlook.pending
    if scenario.band and scenario.inputs == "survey" and not pending:
        found = dashboard.sensitivity(analysis.of_variable(advice.stock.fishable))
        if isinstance(found, Pending):
            pending = found
        else:
            bands = risk_bands(found, advice, outlook.forecast, charted_quotas(advice))
    live = live_advice(advice, outlook.risks, doubtful=outlook.doubtful)
    how = curves_help(banded=bands is not None)
    shown = [live, risk_curves(advice, outlook.risks, bands), how, basis(advice), notes(warnings, pending)]
    return Unfinished(shown) if pending else shown


def show_map(analysis: Analysis, scenario: Scenario) -> list[Any]:
    fishable = analysis.of_variable(analysis.survey.stock.fishable)
    surface = None if scenario.layer == "risk" else maps.surface(fishable, scenario.layer, scenario.threshold)
    return [map_content(fishable, surface), _HOW_TO_READ_MAP[scenario.layer]]
