"""The bar above every page, and the line under it that says when a scenario is not the standard one."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from components.choices import described, menu, set_button
from components.method_words import describe_method
from services.data.survey import Survey
from services.language import tr
from services.scenario import METHOD_CHOICES, Scenario


def navigation(pages: Mapping[str, str]) -> list[Any]:
    """`pages` gives the title at each path."""
    links = [dcc.Link(title, href=path, id={"page": path}) for path, title in pages.items()]
    return [html.Span("Opilio", className="brand"), html.Nav(links, **described("Pages"))]


def survey_controls(survey: Survey, labels: Mapping[str, str], scope: str) -> list[Any]:
    years = {str(year): f"{year} (missing)" if year in survey.missing else str(year) for year in reversed(survey.years)}
    stepper = [
        html.Button("◀", id={"step": -1}, className="step", **described("Previous survey year")),
        menu("year", "Survey year", years, max(survey.tows), scope),
        html.Button("▶", id={"step": 1}, className="step", **described("Next survey year")),
    ]
    return [
        html.Span("Simulated tows", className="simulated") if survey.simulated else None,
        menu("survey", "Survey", labels, next(iter(labels)), scope) if len(labels) > 1 else html.Span(survey.name),
        html.Div(stepper, className="stepper"),
    ]


def departures(scenario: Scenario) -> html.P | None:
    if not scenario.departures():
        return None
    reset = set_button(tr("Back to the standard method"), dict.fromkeys(METHOD_CHOICES), "link")
    return html.P([html.Strong(tr("Not DFO's standard method:")), f" {describe_method(scenario)}. ", reset])
