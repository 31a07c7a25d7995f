"""Marking each control on the page that has been changed, or whose value is refused."""

from typing import Any

from dash import ALL, Output, ctx, no_update
from dash.exceptions import PreventUpdate

from app.panels.crowd import allow_resending
from app.panels.dashboard import Dashboard
from components.variograms.controls import FOLDS
from services.engines.errors import OpilioError
from services.estimation.biomass import assess
from services.language import say
from services.scenario.advice_choices import REFERENCE_CHOICES
from services.scenario.understanding import understand


def register(dashboard: Dashboard) -> None:
    outputs = Output({"refusal": ALL}, "children"), Output({"setting": ALL}, "className"), Output({"fold": ALL}, "open")

    @dashboard.on("outlook-view", *outputs)
    def mark_settings(query: str) -> list[list[Any]]:
        """A refusal goes beside its control, and opens the fold that holds it."""
        names = [output["id"]["refusal"] for output in ctx.outputs_list[0]]
        if not names:
            raise PreventUpdate
        changed = {}
        refused = {}
        try:
            scenario, analysis, set_aside = understand(query, dashboard.analysis)
            changed = scenario.departures() | scenario.departures(REFERENCE_CHOICES)
            refused = {wrong.choice: say(wrong.why) for wrong in set_aside}
            if scenario.inputs == "survey":
                with dashboard.workload.allowing(analysis):
                    assess(analysis)
            allow_resending(analysis, scenario)
        except OpilioError as error:
            refused[error.choice or ""] = say(error.message)
        return [
            [refused.get(name) for name in names],
            ["setting changed" if name in changed else "setting" for name in names],
            [bool(refused.keys() & FOLDS[fold["id"]["fold"]][1]) or no_update for fold in ctx.outputs_list[2]],
        ]
