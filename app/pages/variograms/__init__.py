"""Variograms: how much does the answer depend on our choices?"""

from typing import Any

from dash import Output, html

from app.dashboard import Dashboard
from components.choices import segments, switch, variable_menu
from components.figure import chart
from components.panel import notes, panel
from components.survey_map import map_content, survey_map
from components.variogram_figure import (
    comparison_sentence,
    outlier_sentence,
    parameter_table,
    variogram_figure,
    variogram_title,
)
from services import maps
from services.analysis import Analysis
from services.data.survey import Survey
from services.scenario import Method, Scenario
from services.window_comparison import compare_windows

TITLE = "Variograms"

_CHARTS = ("annual-variogram", "pooled-variogram")


def layout(survey: Survey, scope: str) -> html.Section:
    controls = [
        variable_menu(survey.stock, scope),
        segments(
            "window", "Variogram used for advice", {"1": "Use annual", "3": "Use three-year"}, Method().window, scope
        ),
        switch("keep_outliers", "Keep the outlier in the variogram", scope),
    ]
    curves = [
        html.Div([chart(name, "", size="fill") for name in _CHARTS], className="pair"),
        html.P(
            "Each point compares tows that lie that far apart, and is sized by its pairs. A rising curve means "
            "that near tows are more alike than far ones. It starts at the nugget, and levels off at the sill.",
            className="how-to-read",
        ),
        html.Div(id="variogram-parameters"),
    ]
    where = [
        survey_map("variogram-map", survey),
        html.P(
            "Density kriged with the variogram used for advice. A ring marks an outlier or a left-out tow.",
            className="how-to-read",
        ),
    ]
    return panel(
        "variogram-panel",
        [
            html.Div(
                [
                    html.H1(id="variogram-answer"),
                    html.P(id="outlier", className="basis"),
                    html.Div(id="variogram-notes"),
                ],
                className="answer",
            ),
            html.Div(controls, className="toolbar"),
            html.Div(
                [html.Div(curves, className="curve-side"), html.Div(where, className="map-side")],
                className="variogram-sides",
            ),
        ],
        class_name="variogram-page",
    )


def register(dashboard: Dashboard) -> None:
    texts = (
        "variogram-answer",
        "outlier",
        "variogram-notes",
        "variogram-parameters",
        *(f"{name}-title" for name in _CHARTS),
    )
    drawings = [*(Output(name, "figure") for name in _CHARTS), Output({"map": "variogram-map"}, "data")]
    dashboard.fill("variogram-panel", [*(Output(name, "children") for name in texts), *drawings], show_variograms)


def show_variograms(analysis: Analysis, _: Scenario) -> list[Any]:
    comparison = compare_windows(analysis)
    return [
        comparison_sentence(comparison),
        outlier_sentence(comparison),
        notes(comparison.warnings),
        parameter_table(comparison.results, comparison.variable.unit),
        *map(variogram_title, comparison.results),
        *(variogram_figure(result, comparison) for result in comparison.results),
        map_content(analysis, maps.surface(analysis, "density")),
    ]
