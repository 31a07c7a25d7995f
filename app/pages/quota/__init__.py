"""Quota: what does this quota risk?"""

from functools import partial
from typing import Any

from dash import Input, Output, dcc, html

from app.pages.quota import options, trust
from app.panels.crowd import shared
from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from components.map.survey_map import map_content, survey_map
from components.outlook.figures import path_charts, path_figures
from components.quota.advice import basis, charted_quotas, curves_help, live_advice, risk_curves
from components.quota.controls import quota_controls
from components.quota.trust import grave_cautions
from components.widgets.choices import menu, number_box, set_button, setting
from components.widgets.figure import chart
from components.widgets.formats import density_unit
from components.widgets.panel import notes, panel
from services.advice.maps import advice_surface
from services.advice.outlook import stock_path
from services.advice.quota import advise
from services.advice.risk_analysis import by_each_survival
from services.catalogue.added_years import official_series
from services.engines.message import Message
from services.estimation import maps
from services.language import say, tr
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import OFFICIAL

TITLE = Message("Quota")

# Each layer's name, and how to read it.
_LAYERS = {
    "risk": (
        Message("Zone risk"),
        Message(
            "Darker water holds more. Each zone's outline and label give its chance of being fished above the "
            "removal reference."
        ),
    ),
    "density": (
        Message("Density"),
        Message("Darker water holds more. Circles are tows, sized by their catch; dots caught none."),
    ),
    "chance": (
        Message("Chance above"),
        Message("Darker water is likelier to beat the threshold. Chances are calibrated on the tows of past years."),
    ),
    "se": (
        Message("Standard error"),
        Message("How far one new tow could fall from the kriged density. Totals are far surer than any one spot."),
    ),
}


def layout(frame: Frame) -> html.Div:
    trial = None
    if frame.survey.stock.reference_points.removal_rate is None:
        label = tr("Try a removal reference, %")
        trial = html.Div(
            setting("removal_percent", label, number_box("removal_percent", label, None, frame.scope)),
            className="trial",
        )
    return html.Div(
        [trial, advice_panel(frame), html.P(id="zones-note", className="how-to-read"), options.section(frame)]
    )


def advice_panel(frame: Frame) -> html.Section:
    risk_side = [
        html.Div(
            [
                chart("risk-curves", tr("What each quota risks"), size="fill", overlay=html.Div(id="quota-line")),
                html.P(id="curves-help", className="how-to-read"),
            ],
            className="curves",
        ),
        quota_controls([] if frame.official else frame.survey.zones),
    ]
    headline = [
        html.Div([html.H1(id="answer"), html.P(id="beneath")]),
        html.Div([_latest_advice(frame), html.A(tr("↓ Options and report"), href="#options")], className="ways-on"),
    ]
    answer = [
        html.Div(headline, className="headline"),
        html.Div(id="advice-notes"),
        html.Div(id="quota-note"),
        trust.fold(frame),
    ]
    sides = [
        html.Div(risk_side, className="risk-side"),
        html.Div(_series() if frame.official else _map(frame), className="map-side"),
    ]
    parts = [html.Div(answer, className="answer"), html.Div(sides, className="quota-sides"), dcc.Store(id="advice")]
    return panel("advice-panel", parts, class_name="quota-page", polls=True)


def _latest_advice(frame: Frame) -> html.Button | None:
    """For snow crab, unless the survey in hand is real and as recent as DFO's official series."""
    survey = frame.survey
    if frame.official or not survey.stock.published:
        return None
    latest = official_series().years[-1]
    if not survey.simulated and max(survey.tows) >= latest:
        return None
    words = (
        tr("Real advice for {year} →", year=latest + 1)
        if survey.simulated
        else tr("Advice for {year} →", year=latest + 1)
    )
    return set_button(words, {"survey": OFFICIAL, "year": None, "quota": None}, "primary")


def register(dashboard: Dashboard) -> None:
    texts = [Output(name, "children") for name in ("curves-help", "basis", "advice-notes")]
    shown = [Output("advice", "data"), Output("risk-curves", "figure"), *texts]
    dashboard.fill("advice-panel", shown, shared(partial(show_advice, dashboard)), store="advice-view", polls=True)
    drawn = [Output({"map": "quota-map"}, "data"), *children_of("quota-map", "help")]
    dashboard.fill("quota-map-panel", drawn, shared(partial(show_map, dashboard)), store="map-view", polls=True)
    dashboard.fill(
        "official-panel", [Output(f"official-{name}", "figure") for name in ("biomass", "residual")], show_series
    )
    # The output is never written. With it, Dash leaves the callback alone on the pages that have no advice.
    dashboard.in_browser(
        "quota.follow", Output("advice", "clear_data"), Input("advice", "data"), Input("url", "search")
    )
    trust.register(dashboard)
    options.register(dashboard)


def show_advice(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any] | Unfinished:
    risk_analysis = dashboard.analyse_risks(analysis, scenario)
    bands = None
    pending = None
    warnings = grave_cautions(risk_analysis)
    if scenario.band and scenario.inputs == "published":
        warnings.append(Message("A published biomass has no methods to vary, so there is no band."))
    elif scenario.band and risk_analysis.advice.kriged_t:
        warnings.append(Message("The band spans ways to krige, so the spatiotemporal model has none."))
    elif scenario.band and scenario.inputs == "survey":
        found = dashboard.sensitivity(analysis.of_variable(analysis.stock.fishable), scenario)
        if isinstance(found, Pending):
            pending = found
        else:
            bands = found.bands(risk_analysis, charted_quotas(risk_analysis.advice))
            warnings += found.uncounted
    how = curves_help(banded=bands is not None)
    live = live_advice(risk_analysis, by_each_survival(risk_analysis, analysis, scenario.inputs).values())
    shown = [live, risk_curves(risk_analysis, bands), how, basis(risk_analysis.advice), notes(warnings, pending)]
    return Unfinished(shown) if pending else shown


def show_map(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    dashboard.require_biomass(analysis, scenario.inputs)
    fishable = analysis.of_variable(analysis.stock.fishable)
    layer = "density" if scenario.layer == "risk" and not analysis.survey.zones else scenario.layer
    surface = advice_surface(fishable, scenario, "density" if layer == "risk" else layer, scenario.threshold)
    return [map_content(fishable, surface, with_risks=layer == "risk"), say(_LAYERS[layer][1])]


def show_series(analysis: Analysis, scenario: Link) -> list[Any]:
    return path_figures(advise(analysis, scenario.inputs), stock_path(analysis, scenario), {})


def _map(frame: Frame) -> list[Any]:
    survey = frame.survey
    stock = frame.survey.stock
    threshold = number_box(
        "threshold",
        tr("Threshold density"),
        maps.default_threshold(survey, stock.fishable),
        frame.scope,
        unit=density_unit(stock.variable(stock.fishable).unit),
    )
    offered = {name: words[0] for name, words in _LAYERS.items() if survey.zones or name != "risk"}
    layers = menu("layer", tr("Map layer"), offered, next(iter(offered)), frame.scope)
    return [
        html.Div([html.P(id="basis", className="basis"), threshold, layers], className="map-head"),
        panel(
            "quota-map-panel",
            [survey_map("quota-map", survey), html.P(id="quota-map-help", className="how-to-read")],
            polls=True,
        ),
    ]


def _series() -> list[Any]:
    charts = path_charts("official", size="fill", has_residual=True)
    how = html.P(tr("Bands are 95% intervals."), className="how-to-read")
    return [html.P(id="basis", className="basis"), panel("official-panel", [*charts, how])]
