"""Biomass: how much is there, where, and what will the next years bring?"""

from functools import partial
from typing import Any

from dash import Input, Output, State, dcc, html

from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from components.frame.departures import departures
from components.map.survey_map import map_content, survey_map
from components.map.year_player import year_player
from components.outlook.figures import path_charts, path_figures
from components.quota.trust import gap_switch
from components.stock.forecast import diagnostics_details, recruits_sentence, stage_figure
from components.stock.sampler_check import rerun_offer, side_by_side
from components.stock.sentences import advised_stock_sentence, reading_notes, source_name, stock_sentence
from components.stock.series import area_figure, composition_figure, series_sheet, total_figure
from components.widgets.choices import segments, variable_menu
from components.widgets.figure import BLANK, chart
from components.widgets.formats import area_name
from components.widgets.panel import notes, panel, progress
from components.widgets.sheet import data_table
from services.advice.outlook import stock_path
from services.advice.quota import advise
from services.advice.sampler_check import check_samplers
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.estimation import maps
from services.estimation.stock_history import stock_history
from services.estimation.tow_cautions import coverage_warning
from services.forecast.recruits import forecast_key
from services.language import say, tr
from services.runtime.cache import recall
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario

TITLE = Message("Biomass")


def layout(frame: Frame) -> html.Div:
    past = _published_past() if frame.official else _kriged_past(frame)
    inputs = {"survey": tr("Our kriged series"), "published": tr("Published series")}
    series_controls = [
        gap_switch(frame.scope) if frame.has_gap else None,
        segments("inputs", tr("Series for the forecast"), inputs, "survey", frame.scope),
    ]
    heading: list[Any] = [html.H2(tr("What is coming"))]
    if frame.survey.stock.published and not frame.official:
        heading.append(html.Div(series_controls, className="series-controls"))
    coming = [
        html.P(id="forecast-answer", className="lead"),
        html.Div(id="forecast-notes"),
        html.Div(id="forecast-stages", className="multiples"),
        html.Div(id="forecast-diagnostics"),
    ]
    return html.Div(
        [
            past,
            html.Div(heading, className="toolbar titled"),
            panel("forecast-panel", coming, polls=True),
            panel("rerun-panel", html.Div(id="rerun-results"), polls=True),
            *(() if frame.official else (reading_notes(frame.survey), dcc.Store(id="frame"))),
        ],
    )


def _published_past() -> html.Section:
    charts = html.Div(path_charts("published", size="medium", has_residual=True), className="pair")
    how = html.P(tr("Bands are 95% intervals."), className="how-to-read")
    return panel("published-panel", [html.Div(html.H1(id="published-answer"), className="answer"), charts, how])


def _kriged_past(frame: Frame) -> html.Section:
    survey = frame.survey
    scope = frame.scope
    over_time = [
        chart(
            "stock-total",
            tr("The whole stock"),
            tr("The band is the 95% interval. The upright line is the chosen year; later years are faint."),
        ),
        html.Div(
            chart(
                "stock-composition",
                tr("Commercial biomass: recruits and residual"),
                tr("Recruits have just reached commercial size. The residual is what the last fishery left."),
                size="small",
            ),
            hidden=not survey.stock.stages,
        ),
    ]
    where = [
        year_player(survey.years_with(survey.stock.fishable) or sorted(survey.tows)),
        panel("stock-map-panel", [survey_map("stock-map", survey), html.Div(id="stock-map-notes")]),
        html.P(
            tr("Darker water holds more, on one scale for all years. Circles are tows, sized by their catch."),
            className="how-to-read",
        ),
    ]
    history = [
        html.Div([html.H1(id="stock-answer"), html.Div(id="stock-notes")], className="answer"),
        html.Div(variable_menu(survey.stock, scope), className="toolbar"),
        html.Div([html.Div(over_time), html.Div(where, className="map-side")], className="stock-sides"),
        html.H2(tr("Zone by zone"), hidden=not survey.zones),
        html.Div(id="stock-zones", className="multiples"),
        html.P(
            tr("Each zone has its own scale. Diamonds are the estimates published in the 2012 assessment.")
            if survey.stock.published
            else tr("Each zone has its own scale."),
            className="how-to-read",
            hidden=not survey.zones,
        ),
        html.Details([html.Summary(html.Strong(tr("The numbers"))), html.Div(id="stock-numbers")]),
    ]
    return panel("history-panel", history)


def register(dashboard: Dashboard) -> None:
    texts = [Output(name, "children") for name in ("stock-answer", "stock-notes", "stock-zones", "stock-numbers")]
    dashboard.fill(
        "history-panel", [*texts, Output("stock-total", "figure"), Output("stock-composition", "figure")], show_history
    )
    dashboard.fill(
        "stock-map-panel",
        [Output({"map": "stock-map"}, "data"), Output("stock-map-notes", "children")],
        show_map,
        store="frame",
    )
    paths = [Output(f"published-{name}", "figure") for name in ("biomass", "residual")]
    dashboard.fill("published-panel", [Output("published-answer", "children"), *paths], show_published)
    coming = [Output(f"forecast-{name}", "children") for name in ("answer", "notes", "stages", "diagnostics")]
    dashboard.fill("forecast-panel", coming, partial(show_forecast, dashboard), polls=True)
    rerun = children_of("rerun", "results")
    dashboard.fill("rerun-panel", rerun, partial(show_rerun, dashboard), store="rerun-view", polls=True)
    dashboard.in_browser(
        "player.follow",
        [
            Output("frame", "data"),
            Output("player-year", "value"),
            Output("player-toggle", "children"),
            Output("player-label", "children"),
        ],
        [Input("analysis", "data"), Input("player-year", "value"), Input("player-toggle", "n_clicks")],
        State("player-years", "data"),
    )


def show_history(analysis: Analysis, _: Scenario) -> list[Any]:
    history = stock_history(analysis)
    said: Any = say(history.why_missing)
    if history.chosen:
        totals = history.estimates[TOTAL] | {history.year: history.chosen}
        source = source_name(simulated=history.simulated)
        said = stock_sentence(history.variable, history.year, totals, history.upper_t, source)
    zones = [
        chart(
            f"zone-{zone if zone.isalnum() else f'at-{index}'}",
            area_name(zone) + " ⚠" * (zone in history.doubtful_zones),
            size="small",
            figure=area_figure(history, zone),
        )
        for index, zone in enumerate(analysis.survey.zones)
    ]
    return [
        said,
        notes(history.warnings),
        zones,
        [data_table(series_sheet(history)), *notes(caution for year in history.cautions.values() for caution in year)],
        total_figure(history),
        composition_figure(history) if history.recruits else BLANK,
    ]


def show_published(analysis: Analysis, scenario: Link) -> list[Any]:
    advice = advise(analysis, scenario.inputs)
    path = stock_path(analysis, scenario)
    return [advised_stock_sentence(advice, path), *path_figures(advice, path, {})]


def show_map(analysis: Analysis, _: Scenario) -> list[Any]:
    return [map_content(analysis, maps.surface(analysis, "density")), notes(coverage_warning(analysis))]


def show_forecast(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    forecast = dashboard.forecast(analysis, scenario.inputs)
    stages = [analysis.survey.stock.variable(name) for name in analysis.survey.stock.stages]
    simulated = analysis.survey.simulated and scenario.inputs == "survey"
    charts = [
        chart(
            f"stage-{stage.name}",
            say(stage.label),
            size="small",
            figure=stage_figure(forecast, stage, simulated=simulated),
        )
        for stage in reversed(stages)
    ]
    source = tr("published estimates") if scenario.inputs != "survey" else tr("survey estimates")
    how = tr(
        "Each cohort moves one chart to the right each year. Dots are {source}; lines and 95% bands are the "
        "model, fitted on years up to {year} alone.",
        source=source,
        year=analysis.year,
    )
    footer = [html.P(how, className="how-to-read"), diagnostics_details(forecast, simulated=simulated)]
    return [recruits_sentence(forecast, stages[0]), notes(forecast.warnings), charts, footer]


def show_rerun(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any] | Unfinished:
    """The forecast's own panel says why there is no forecast, or none yet, so that this one is then empty."""
    by_fast = analysis.by_sampler("fast")
    by_pymc = analysis.by_sampler("pymc")
    if any(dashboard.pending_forecast(one, scenario.inputs) for one in (analysis, by_fast)):
        return Unfinished([None])
    try:
        dashboard.forecast(by_fast, scenario.inputs)
    except NoEstimateError:
        return [None]
    if not scenario.rerun and recall(forecast_key(by_pymc, scenario.inputs)) is None:
        return [rerun_offer()]
    if pending := dashboard.pending_forecast(by_pymc, scenario.inputs, stopped=scenario.stopped):
        return Unfinished([progress(pending)])
    dashboard.require_biomass(analysis, scenario.inputs)
    unit = analysis.stock.variable(analysis.stock.stages[0]).unit
    simulated = analysis.survey.simulated and scenario.inputs == "survey"
    compared = side_by_side(check_samplers(analysis, scenario), unit, simulated=simulated)
    # These risks rest on more than the page's banner names.
    unsaid = [one for one in departures(scenario, ["risk"]) if one not in departures(scenario, ["forecast"])]
    return [[compared, *notes(f"{one.heading} {one.words}." for one in unsaid)]]
