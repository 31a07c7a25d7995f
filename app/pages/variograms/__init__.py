"""Variograms: how much does the answer depend on our choices?"""

import json
from typing import Any

from dash import ALL, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from app.dashboard import Dashboard
from app.pages.variograms import check, compare, diagnostics, fit, outliers, sensitivity
from components.choices import segments
from components.workbench.controls import FOLDS, method_controls
from services.biomass import assess
from services.data.survey import Survey
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.language import say, tr
from services.scenario import Scenario

TITLE = Message("Variograms")

_VIEWS = {
    "fit": fit,
    "outliers": outliers,
    "diagnostics": diagnostics,
    "compare": compare,
    "sensitivity": sensitivity,
    "check": check,
}


def layout(survey: Survey, scope: str) -> html.Div:
    tabs = segments("view", tr("View"), {name: view.TITLE for name, view in _VIEWS.items()}, "fit", scope)
    known: dict[str, Any] = {"data-outliers": json.dumps(list(map(str, survey.stock.outliers)))}
    return html.Div(
        [
            method_controls(survey, scope),
            html.Div([html.Div(tabs, className="tabs"), html.Div(id="workbench-view")], className="workbench-main"),
        ],
        className="workbench",
        **known,
    )


def register(dashboard: Dashboard) -> None:
    @dashboard.app.callback(Output("workbench-view", "children"), Input("view", "data"), State("survey", "data"))
    def show_view(view: str | None, name: str | None) -> Any:
        return _VIEWS.get(view or "", fit).layout(dashboard.shelf.get(name or None))

    @dashboard.app.callback(
        Output({"refusal": ALL}, "children"),
        Output({"setting": ALL}, "className"),
        Output({"fold": ALL}, "open"),
        Input("analysis", "data"),
    )
    def mark_settings(query: str | None) -> list[list[Any]]:
        """A refusal goes beside its control, and opens the fold that holds it."""
        names = [output["id"]["refusal"] for output in ctx.outputs_list[0]]
        if query is None or not names:
            raise PreventUpdate
        changed, refused = {}, {}
        try:
            changed = (scenario := Scenario.from_query(query)).departures()
            assess(dashboard.analysis(scenario))
        except OpilioError as error:
            refused = {error.choice: say(error.message)}
        return [
            [refused.get(name) for name in names],
            ["setting changed" if name in changed else "setting" for name in names],
            [bool(refused.keys() & held) or no_update for _, held in FOLDS.values()],
        ]

    for view in _VIEWS.values():
        view.register(dashboard)
