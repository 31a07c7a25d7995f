"""The frame round the pages: the header, the routes, and the URL that holds the scenario."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from app.dashboard import Dashboard
from app.pages import quota, stock, variograms
from components import header, theme
from components.panel import failure
from services.engines.errors import OpilioError
from services.scenario import Scenario

PAGES = {"/": quota, "/stock": stock, "/variograms": variograms}

# Parts of the URL, each rewritten only when it changes, so that a quota never causes a request.
_STORES = ("route", "survey", "view", "analysis", "map-view", "advice-view", "with-quotas")


def register(dashboard: Dashboard) -> None:
    app, shelf = dashboard.app, dashboard.shelf
    titles = {path: page.TITLE for path, page in PAGES.items()}
    app.layout = dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            *(dcc.Store(id=name) for name in _STORES),
            html.Header([*header.navigation(titles), html.Div(id="survey-controls")], className="masthead"),
            html.Div(id="connection", role="alert"),
            html.Div(id="departures"),
            html.Main(id="page"),
        ],
        theme=theme.MANTINE,
        forceColorScheme="light",
    )

    @app.callback(Output("survey-controls", "children"), Input("survey", "data"))
    def show_survey_controls(name: str | None) -> list[Any]:
        if name is None:
            raise PreventUpdate
        known = name if name in shelf.labels else shelf.default
        return header.survey_controls(shelf.get(known), shelf.labels, scope=name)

    @app.callback(Output("page", "children"), Input("route", "data"), Input("survey", "data"))
    def show_page(path: str | None, name: str | None) -> Any:
        if path is None:
            raise PreventUpdate
        if path not in PAGES:
            return html.Div(
                html.P(["There is no such page. ", html.A("Go to the Quota page", href="/")]), className="failure"
            )
        try:
            return PAGES[path].layout(shelf.get(name or None), scope=f"{path} {name}")
        except OpilioError as error:
            return html.Div(failure(error.message, offer_reset=True), className="failure")

    @app.callback(Output("departures", "children"), Input("analysis", "data"))
    def show_departures(query: str | None) -> Any:
        try:
            return header.departures(Scenario.from_query(query or ""))
        except OpilioError:  # The panels say what is wrong.
            return None

    _follow_url(dashboard)
    for page in PAGES.values():
        page.register(dashboard)


def _follow_url(dashboard: Dashboard) -> None:
    url = [Input("url", "pathname"), Input("url", "search")]
    dashboard.in_browser(
        "scenario.split", [Output(name, "data") for name in _STORES], url, [State(name, "data") for name in _STORES]
    )
    dashboard.in_browser("scenario.links", [Output({"page": ALL}, "href"), Output({"page": ALL}, "className")], url)

    any_choice = {"choice": ALL, "kind": ALL, "default": ALL, "scope": ALL}
    controls = [({**any_choice, "prop": prop}, prop) for prop in ("value", "checked")]
    dashboard.in_browser(
        "choices.sync", [Output(*control) for control in controls], [*(Input(*control) for control in controls), url[1]]
    )
    years = State({**any_choice, "choice": "year", "prop": "value"}, "data")
    dashboard.in_browser("choices.stepYear", Input({"step": ALL}, "n_clicks"), years)
    dashboard.in_browser("maps.draw", Output({"map": MATCH}, "clear_data"), Input({"map": MATCH}, "data"))
