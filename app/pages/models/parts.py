"""The parts that every model's view has. While a fit runs they are hidden, so that none passes for its result."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import Output, html, no_update

from app.panels.dashboard import Dashboard, Unfinished, children_of
from components.map.survey_map import survey_map
from components.models.maps import year_buttons
from components.widgets.panel import answer, panel, progress
from components.widgets.prose import how_to_read
from services.data.survey import Survey
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.forecast.recruits import Forecast
from services.language import tr
from services.runtime.jobs import Pending
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

Shown = list[Any] | Unfinished
# The years that have maps, and what draws one year's.
Maps = tuple[Sequence[int], Callable[[int], list[dict[str, Any]]]]


def model_view(name: str, controls: list[Any], middle: Any = None, end: Any = None) -> list[Any]:
    body = html.Div(
        [html.Div(id=f"{name}-lead"), middle, html.Div(id=f"{name}-rest"), end], id=f"{name}-body", hidden=True
    )
    return [html.Div(controls, className="toolbar"), panel(f"{name}-panel", [answer(name), body], polls=True)]


def fill_model(dashboard: Dashboard, name: str, show: Callable[[Dashboard, Analysis, Link], Shown]) -> None:
    """`show` gives the sentence, its basis, the notes, the leading charts and the rest."""

    def with_body(analysis: Analysis, scenario: Link) -> Shown:
        shown = show(dashboard, analysis, scenario)
        return Unfinished([*shown.values, True]) if isinstance(shown, Unfinished) else [*shown, False]

    outputs = [*children_of(name, "answer", "basis", "notes", "lead", "rest"), Output(f"{name}-body", "hidden")]
    dashboard.fill(f"{name}-panel", outputs, with_body, store="model-view", polls=True)


def waiting(question: str, pending: Pending) -> Unfinished:
    return Unfinished([question, None, progress(pending), None, None])


def maps_panel(name: str, survey: Survey, *hints: str, heading: Sequence[Any] = ()) -> html.Section:
    maps = [
        html.Div([survey_map(f"{name}-{kind}", survey, with_strata=True), how_to_read(hint)], className="map-side")
        for kind, hint in zip(("strata", "residuals"), hints, strict=True)
    ]
    parts = [
        html.Div(list(heading) or html.H2(tr("Strata and residuals")), className="toolbar titled"),
        html.Div(id=f"{name}-years"),
        html.Div(maps, className="pair"),
    ]
    return panel(
        f"{name}-maps", html.Div(parts, id=f"{name}-maps-body", hidden=True), class_name="model-maps", polls=True
    )


def fill_maps(dashboard: Dashboard, name: str, maps_of: Callable[[Dashboard, Analysis, Link], Maps | Pending]) -> None:
    def show(analysis: Analysis, scenario: Link) -> Shown:
        if isinstance(maps := maps_of(dashboard, analysis, scenario), Pending):
            return Unfinished([no_update] * 3 + [True])
        years, draw = maps
        year = next((year for year in years if year == scenario.map_year), years[-1])
        return [year_buttons(years, year), *draw(year), False]

    stores = [Output({"map": f"{name}-{kind}"}, "data") for kind in ("strata", "residuals")]
    outputs = [*children_of(name, "years"), *stores, Output(f"{name}-maps-body", "hidden")]
    dashboard.fill(f"{name}-maps", outputs, show, store="model-map-view", polls=True)


def forecast_beside(dashboard: Dashboard, analysis: Analysis, inputs: Inputs) -> tuple[Forecast | None, Sequence[str]]:
    """And what to say of it. A model stands without the forecast, if there can be none."""
    try:
        forecast = dashboard.forecast(analysis, inputs)
    except OpilioError as error:
        return None, [Message("There is no forecast to compare with. {why}", why=error.message)]
    return forecast, forecast.warnings if forecast.fit.diagnostics.faults else ()
