"""Where does a policy lead in four years, and how well has the forecast done?"""

from functools import partial
from typing import Any

from dash import Output, html

from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from components.outlook import hindcast as hindcast_figures
from components.outlook.controls import policy_controls, reference_controls
from components.outlook.figures import outlook_sentence, path_charts, path_figures, seasons_sheet
from components.outlook.harvest_rule import rule_figure
from components.outlook.hindcast import TARGET_NAMES
from components.quota.trust import grave_cautions
from components.widgets.choices import segments, set_button
from components.widgets.figure import chart
from components.widgets.panel import answer, folded_notes, notes, panel, progress
from components.widgets.prose import how_to_read
from components.widgets.sheet import data_table
from services.advice.outlook import seasons_ahead, stock_path
from services.advice.quota import NO_RULE
from services.engines.message import Message
from services.forecast.hindcast import Hindcast, record_warnings, score_by_horizon, variable_of
from services.language import say, tr
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Four seasons")

_POLICY_NOTES = {
    "rule": Message("Each year's quota follows the rule from that year's survey, which errs as much as this one."),
    "rate": Message("Each year's quota is that share of that year's survey, which errs as much as this one."),
    "risk": Message("All four quotas are set today, each to run that risk given the ones before it."),
    "quotas": Message("The quotas are taken whatever the surveys find, as far as the stock lasts."),
}


def layout(frame: Frame) -> html.Div:
    has_residual = frame.survey.stock.residual is not None
    fans = [
        html.Div(path_charts("outlook", size="medium", has_residual=has_residual), className="pair" * has_residual),
        how_to_read(tr("Bands are the surveys' 95% intervals. Fans hold 50% and 95% of the outcomes.")),
    ]
    targets = segments("record_of", tr("The record of"), TARGET_NAMES, "recruits", frame.scope)
    rule = chart(
        "harvest-rule",
        tr("The rule, and the stock's path"),
        tr("Each dot is a season's landings as a share of the survey before it. Later seasons are darker."),
        size="fill",
    )
    return html.Div(
        [
            policy_controls(frame.survey, frame.scope),
            panel("outlook-panel", [answer("outlook"), *fans, html.Div(id="outlook-table")], polls=True),
            html.H2(tr("The harvest rule and reference points"), className="titled"),
            html.Div(
                [
                    panel("rule-panel", rule, class_name="fills", polls=True),
                    reference_controls(frame.survey.stock, frame.scope),
                ],
                className="rule-sides",
            ),
            html.Div([html.H2(tr("The forecast's track record")), targets], className="toolbar titled"),
            panel("record-panel", html.Div(id="record-results"), polls=True),
        ]
    )


def register(dashboard: Dashboard) -> None:
    outputs = [
        *children_of("outlook", "answer", "basis", "notes", "table"),
        *(Output(f"outlook-{name}", "figure") for name in ("biomass", "residual")),
    ]
    dashboard.fill("outlook-panel", outputs, partial(show_outlook, dashboard), store="outlook-view", polls=True)
    dashboard.fill("rule-panel", [Output("harvest-rule", "figure")], partial(show_rule, dashboard), polls=True)
    outputs = children_of("record", "results")
    dashboard.fill("record-panel", outputs, partial(show_record, dashboard), store="record-view", polls=True)


def show_outlook(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    risk_analysis = dashboard.analyse_risks(analysis, scenario)
    seasons = seasons_ahead(risk_analysis, scenario)
    in_sight = [*grave_cautions(risk_analysis), *[NO_RULE] * (analysis.stock.harvest_rule is None)]
    return [
        outlook_sentence(scenario, seasons)
        if seasons
        else tr("Without a forecast there is no outlook, only the past."),
        say(_POLICY_NOTES[scenario.policy]) if seasons else None,
        [*notes(in_sight), *folded_notes([warning for warning in risk_analysis.warnings if warning not in in_sight])],
        data_table(seasons_sheet(risk_analysis.advice, seasons)) if seasons else None,
        *path_figures(risk_analysis.advice, stock_path(analysis, scenario), seasons),
    ]


def show_rule(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    return [rule_figure(dashboard.advise(analysis, scenario.inputs), stock_path(analysis, scenario))]


def show_record(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any] | Unfinished:
    asked = Hindcast.asked_by(scenario, scenario.record_of)
    variable_of(analysis, asked.of)  # A stock that lacks it is told so at once.
    by_method = dashboard.hindcasts(analysis, asked, start=scenario.track, stopped=scenario.stopped)
    if by_method is None:
        offer = tr("Refit the forecast at each past year, on what was known then, and score it.")
        return [html.P([offer, " ", set_button(tr("Run the track record"), {"track": True})])]
    if isinstance(by_method, Pending):
        return Unfinished([progress(by_method)])
    trials = next(iter(by_method.values()))
    scores = score_by_horizon(trials)
    simulated = analysis.survey.simulated and scenario.inputs == "survey"
    charts = [
        chart(
            f"record-{horizon}",
            hindcast_figures.horizon_name(horizon),
            size="small",
            figure=hindcast_figures.record_figure(trials, horizon, simulated=simulated),
        )
        for horizon in scores
    ]
    how = tr(
        "Lines and 95% bands are the forecasts, given the landings that were really taken. Dots are what the survey "
        "then found; red ones missed even allowing for its error, as the table's shares do. MASE is our mean miss over "
        "that of “same as last year”. CRPS scores the whole forecast, spread included. For both, lower is better."
    )
    lead = html.P(hindcast_figures.record_sentence(scores[min(scores)]), className="lead")
    table = data_table(hindcast_figures.record_sheet(by_method, asked.of, simulated=simulated))
    return [[lead, *notes(record_warnings(trials)), html.Div(charts, className="multiples"), how_to_read(how), table]]
