"""Variograms: how much does the answer depend on our choices?"""

import json
from typing import Any

from dash import Input, Output, html

from app.pages.variograms import check, compare, diagnostics, fit, outliers, sensitivity
from app.panels.dashboard import Dashboard, Frame
from components.variograms.controls import method_controls
from components.widgets.choices import segments
from services.engines.message import Message
from services.language import tr

TITLE = Message("Variograms")

VIEWS = {
    "fit": fit,
    "outliers": outliers,
    "diagnostics": diagnostics,
    "compare": compare,
    "sensitivity": sensitivity,
    "check": check,
}


def layout(frame: Frame) -> html.Div:
    survey = frame.survey
    scope = frame.scope
    tabs = segments("view", tr("View"), {name: view.TITLE for name, view in VIEWS.items()}, "fit", scope)
    known: dict[str, Any] = {"data-outliers": json.dumps(list(map(str, survey.stock.outliers)))}
    return html.Div(
        [
            method_controls(survey, scope),
            html.Div(
                [
                    html.Div(
                        [tabs, html.A(tr("↓ Change the method"), href="#method", className="to-method")],
                        className="tabs",
                    ),
                    html.Div(id="variograms-view"),
                ],
                className="variograms-main",
            ),
        ],
        className="variograms-page",
        **known,
    )


def register(dashboard: Dashboard) -> None:
    @dashboard.on("edition", Output("variograms-view", "children"), Input("view", "data"))
    def show_view(query: str, view: str) -> Any:
        return VIEWS.get(view, fit).layout(dashboard.frame(query, "").survey)

    for view in VIEWS.values():
        view.register(dashboard)
