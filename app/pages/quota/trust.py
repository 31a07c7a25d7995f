"""How far to trust the advice. assets/scripts/trust.js writes its one line, and opens the reasons beneath it."""

from functools import partial
from typing import Any

from dash import html

from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from components.quota.trust import influence_list, methods_sheet, reason_list, what_if_controls
from components.widgets.panel import notes, panel
from components.widgets.sheet import data_table
from services.advice.risk_analysis import by_each_survival
from services.data.survey import TOTAL
from services.language import tr
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link


def fold(frame: Frame) -> html.Details:
    line = html.Summary([html.Strong(tr("How far to trust this.")), " ", html.Span(id="trust-line")])
    reasons = panel("trust-panel", [html.Div(id="trust-record"), html.Div(id="trust-reasons")], polls=True)
    controls = what_if_controls(frame.survey, frame.scope, has_gap=frame.has_gap, has_tows=not frame.official)
    return html.Details([line, html.Div([reasons, controls], className="trust-body")], id="trust")


def register(dashboard: Dashboard) -> None:
    outputs = children_of("trust", "record", "reasons")
    dashboard.fill("trust-panel", outputs, partial(show, dashboard), store="trust-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any] | Unfinished:
    """The refits start only when a reader opens the reasons."""
    if not scenario.reasons:
        return [None, None]
    risk_analysis = dashboard.analyse_risks(analysis, scenario)
    if not risk_analysis.critical_catches:
        return [None, reason_list(risk_analysis)]
    quota_t = risk_analysis.advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)[TOTAL]
    methods = by_each_survival(risk_analysis, analysis, scenario.inputs)
    found = dashboard.trust(analysis, scenario)
    if isinstance(found, Pending):
        so_far = [data_table(methods_sheet(methods, risk_analysis, None, quota_t)), *notes((), found)]
        return Unfinished([so_far, reason_list(risk_analysis)])
    table = data_table(methods_sheet(methods, risk_analysis, found.records, quota_t))
    return [[table, *influence_list(found.influence, quota_t)], reason_list(risk_analysis)]
