"""The current scenario beside the pinned ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from dash import Output, html

from app.panels.dashboard import Dashboard, children_of
from components.map.survey_map import map_content, survey_map
from components.variograms import comparison as figures
from components.widgets.figure import chart
from components.widgets.panel import answer, notes, panel
from components.widgets.prose import how_to_read
from components.widgets.sheet import data_table
from services.advice.quota import takes_quota
from services.data.survey import Survey
from services.engines.message import Message
from services.estimation import maps
from services.language import tr
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.variograms.comparison import compare

TITLE = Message("Compare")


def layout(survey: Survey) -> html.Section:
    where = [survey_map("difference-map", survey), html.Div(id="compare-help")]
    parts = [
        answer("compare"),
        html.Ul(id="compare-scenarios", className="scenarios"),
        html.Div(id="compare-curves", className="pair"),
        html.Div([html.Div(id="compare-table"), html.Div(where, className="map-side")], className="sides even spaced"),
    ]
    return panel("compare-panel", parts, polls=True)


def register(dashboard: Dashboard) -> None:
    texts = children_of("compare", "answer", "notes", "scenarios", "curves", "table", "help")
    outputs = [*texts, Output({"map": "difference-map"}, "data")]
    dashboard.fill("compare-panel", outputs, partial(show, dashboard), store="comparison-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    @contextmanager
    def admit(compared: Analysis) -> Iterator[None]:
        """A pin is part of the link, and its work has the same bounds."""
        with dashboard.workload.allowing(compared):
            if takes_quota(compared):
                dashboard.require_forecast(compared, "survey")
            yield

    comparison = compare(analysis, scenario, admit)
    curves = [
        chart(
            "compared-variograms",
            tr("Variograms"),
            tr("Dots are lags, and lines the fitted models."),
            figure=figures.overlaid_variograms(comparison),
        )
    ]
    if comparison.quota_t is not None:
        how = tr(
            "Solid: exceeding the removal reference. Dashed: falling to the limit. Dotted: ending below the upper "
            "reference. The upright line is the quota."
        )
        curves.append(chart("compared-risks", tr("Risks"), how, figure=figures.overlaid_risks(comparison)))
    return [
        figures.difference_sentence(comparison),
        notes(comparison.warnings),
        figures.scenario_list(comparison),
        curves,
        data_table(figures.comparison_sheet(comparison)),
        how_to_read(
            tr(
                "Purple is where the current scenario maps more than “{name}”, and orange less.",
                name=figures.name_of(comparison, 1),
            )
        ),
        map_content(analysis, maps.difference(analysis, comparison.columns[1].analysis)),
    ]
