"""The bar above every page."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from components.widgets.addresses import address_of
from components.widgets.choices import described, menu, set_button
from services.data.survey import Survey
from services.language import say, spoken, tr
from services.scenario.scenario import OFFICIAL


def page_link(path: str, title: str) -> html.A:
    """assets/scripts/scenario.js takes the scenario along, as it is at the moment of the click."""
    marks: dict[str, Any] = {"data-go": path}
    return html.A(say(title), href=address_of(path), id={"page": path}, **marks)


def navigation(pages: Mapping[str, str]) -> list[Any]:
    """`pages` gives the title at each path."""
    links = [page_link(path, title) for path, title in pages.items()]
    return [html.Span("Opilio", className="brand"), html.Nav(links, **described(tr("Pages")))]


def survey_controls(
    survey: Survey | None,
    labels: Mapping[str, str],
    published_years: Sequence[int],
    years_by_series: Mapping[str, Sequence[int]],
    scope: str,
) -> html.Div:
    """With `published_years`, advice comes from a published series and not from the survey's tows.

    A `survey` that cannot be read has no years. `years_by_series` lets a change of series keep the year.
    """
    marks: dict[str, Any] = {"id": "survey-controls", "data-default": next(iter(labels))}
    marks["data-years"] = json.dumps(years_by_series)
    sources = menu("survey", tr("Survey"), {**labels, OFFICIAL: tr("Official series")}, next(iter(labels)), scope)
    if survey is None:
        return html.Div(sources, **marks)
    years = {str(year): str(year) for year in reversed(published_years or survey.years)}
    if not published_years:
        years |= {str(year): tr("{year} (missing)", year=year) for year in survey.missing}
    stepper = [
        html.Button("◀", id={"step": -1}, className="step", **described(tr("Previous survey year"))),
        menu(
            "year",
            tr("Survey year"),
            years,
            max(published_years or survey.years_with(survey.stock.fishable) or survey.tows),
            scope,
        ),
        html.Button("▶", id={"step": 1}, className="step", **described(tr("Next survey year"))),
    ]
    return html.Div([sources, html.Div(stepper, className="stepper")], **marks)


def fetch_button() -> html.Button:
    marks: dict[str, Any] = {"data-fetch": "dfo"}
    return html.Button(tr("Download DFO's survey"), className="link to-real", **marks)


def simulated_mark() -> html.Span:
    return html.Span(tr("Simulated tows"), className="simulated")


def language_button() -> html.Button:
    """It names the other language, in that language."""
    code, name = ("fr", "Français") if spoken() == "en" else ("en", "English")
    return set_button(html.Span(name, lang=code), {"language": code}, "link language")
