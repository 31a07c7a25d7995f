"""The frame round the pages: the header, the routes, and the URL that holds the scenario."""

from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html

from app.pages import data, models, outlook, present, quota, stock, variograms
from app.panels import banner, settings
from app.panels.dashboard import Dashboard
from app.panels.failures import explain
from components.frame import header
from components.widgets import theme
from components.widgets.addresses import address_of
from components.widgets.choices import set_button
from components.widgets.panel import failure, lacking
from services.catalogue.added_years import official_series
from services.catalogue.surveys import DOWNLOADED, SurveyShelf
from services.engines.errors import OpilioError
from services.language import tr
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import published_years
from services.scenario.links import views
from services.scenario.scenario import OFFICIAL

PAGES = {
    "/": quota,
    "/outlook": outlook,
    "/stock": stock,
    "/variograms": variograms,
    "/models": models,
    "/data": data,
    "/present": present,
}

_PUBLISHED: tuple[Inputs, ...] = ("published", "official")
_NEED_TOWS = (variograms, models)
# Parts of the URL, each rewritten only when it changes, so that a quota never causes a request.
_STORES = (
    "route",
    "view",
    "topic",
    "stock_tab",
    "outlook_tab",
    "slow-slide",
    "edition",
    "masthead-view",
    "banner-view",
    *views(),
)


def register(dashboard: Dashboard) -> None:
    dashboard.app.layout = dmc.MantineProvider(
        html.Div(
            [
                dcc.Location(id="url", refresh=False),
                *(dcc.Store(id=name) for name in _STORES),
                html.Header(id="masthead", className="masthead"),
                html.Div(id="room", role="status"),
                html.Div(id="connection", role="alert"),
                html.Div(id="fetching", role="status"),
                html.Div(id="departures", role="status"),
                html.Main(id="page"),
            ],
            id="stage",
        ),
        theme=theme.MANTINE,
        forceColorScheme="light",
    )

    @dashboard.on("masthead-view", Output("masthead", "children"))
    def show_masthead(query: str) -> list[Any]:
        asked = {name: values[-1] for name, values in parse_qs(query).items()}
        name = asked.get("survey", "")
        shelf = dashboard.shelf
        try:
            survey = shelf.get(name if name in shelf.labels else None)
        except OpilioError:  # The page says why.
            survey = None
        series = OFFICIAL if name == OFFICIAL else asked.get("inputs")
        years: dict[str, list[int]] = {}
        with suppress(OpilioError):  # As above.
            years = {inputs: published_years(inputs, official_series()) for inputs in _PUBLISHED}
        own_years = {name if name in shelf.labels else shelf.default: survey.years} if survey else {}
        *tabs, last = ((path, page.TITLE) for path, page in PAGES.items())
        return [
            *header.navigation(dict(tabs)),
            *(
                (header.simulated_mark(), _real_survey(shelf) if survey.is_demonstration else None)
                if survey and survey.simulated and name != OFFICIAL
                else ()
            ),
            header.survey_controls(survey, shelf.labels, years.get(series or "", []), years | own_years, scope=query),
            header.language_button(),
            html.Span(header.page_link(*last), className="to-present"),
        ]

    @dashboard.on("edition", Output("page", "children"), Input("route", "data"))
    def show_page(query: str, path: str) -> Any:
        if path not in PAGES:
            return _notice(tr("There is no such page."), html.A(tr("Go to the Quota page"), href=address_of("/")))
        try:
            frame = dashboard.frame(query, path)
        except OpilioError as error:
            if (name := parse_qs(query).get("survey", [""])[-1]) in dashboard.shelf.labels:
                return (
                    data.unreadable(name, error)
                    if path == "/data"
                    else html.Div(lacking(error.message), className="failure")
                )
            return html.Div(explain(error, query, has_result=False)[1], className="failure")
        if frame.official and PAGES[path] in _NEED_TOWS:
            back = set_button(tr("Open the survey"), {"survey": None}, "link")
            return _notice(tr("This page needs tows, and the official series has only totals."), back)
        try:
            return PAGES[path].layout(frame)
        except OpilioError as error:
            return html.Div(failure(error.message, offer_reset=False), className="failure")

    _follow_url(dashboard)
    banner.register(dashboard)
    settings.register(dashboard)
    for page in PAGES.values():
        page.register(dashboard)


def _real_survey(shelf: SurveyShelf) -> Any:
    return (
        set_button(tr("Open DFO's survey"), {"survey": DOWNLOADED}, "link to-real")
        if DOWNLOADED in shelf.labels
        else header.fetch_button()
    )


def _notice(text: str, way_out: Any) -> html.Div:
    return html.Div(html.P([text, " ", way_out]), className="failure")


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
