"""The options side by side, under the sliders and in a presentation."""

from functools import partial
from typing import Any

from dash import html

from app.panels.crowd import shared
from app.panels.dashboard import Dashboard, Frame, children_of
from components.quota.options import largest_sheet, option_form, options_sheet, with_controls, with_try_buttons
from components.quota.trust import grave_cautions
from components.widgets.choices import number_box
from components.widgets.panel import notes, panel
from components.widgets.prose import how_to_read
from components.widgets.sheet import data_table, file_link
from services.advice.options import largest_quotas, options
from services.language import tr
from services.scenario.advice_choices import NO_OPTIONS, AdviceChoices
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario


def table_panel(frame: Frame) -> html.Section:
    accepted = number_box(
        "tolerance_percent", tr("Accepted chance, %"), AdviceChoices().tolerance_percent, frame.scope, unit="%"
    )
    reverse = [
        html.Div(
            [html.H2(tr("How much can be taken?")), html.Label([tr("Accepted chance"), accepted])],
            className="toolbar titled",
        ),
        html.Div(id="options-largest"),
        how_to_read(tr("Each quota is rounded down. The smallest of the three meets them all.")),
    ]
    parts = [
        html.H2(id="options-title"),
        html.Div(id="options-notes"),
        html.Div(id="options-table"),
        option_form(),
        html.Div(reverse, className="reverse"),
    ]
    return panel("options-panel", parts, polls=True)


def section(frame: Frame) -> html.Div:
    files = [
        file_link("report.html", tr("Report, ready to print")),
        file_link("report.xlsx", tr("Its tables, for Excel")),
    ]
    take_away = [
        html.H2(tr("Take it away")),
        html.P(
            tr(
                "The advice, maps, charts and tables of this scenario, "
                "with every setting and the command that makes them again."
            )
        ),
        html.Div(files, className="files"),
    ]
    return html.Div([table_panel(frame), html.Div(take_away, className="take-away")], id="options", className="options")


def register(dashboard: Dashboard) -> None:
    outputs = children_of("options", "title", "notes", "table", "largest")
    dashboard.fill("options-panel", outputs, shared(partial(show, dashboard)), store="options-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Scenario) -> list[Any]:
    risk_analysis = dashboard.analyse_risks(analysis, scenario)
    accepted = scenario.tolerance_percent / 100
    rows = options(risk_analysis, scenario)
    sheet = options_sheet(risk_analysis.advice, rows)
    return [
        sheet.title,
        notes(grave_cautions(risk_analysis)),
        data_table(with_controls(sheet, rows, [entry for entry in scenario.option if entry != NO_OPTIONS])),
        data_table(with_try_buttons(largest_sheet(risk_analysis, largest_quotas(risk_analysis, accepted), accepted))),
    ]
