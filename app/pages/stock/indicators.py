"""One screen of indicators, each of which opens to its full chart. It is a view of Present too."""

from functools import partial
from typing import Any

from dash import html

from app.panels.crowd import shared
from app.panels.dashboard import Dashboard, Frame, children_of
from components.indicators.charts import full_view, indicator_sentence
from components.indicators.tiles import tile_screen
from components.widgets.panel import notice, panel
from services.engines.message import Message
from services.language import say, tr
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Indicators")


def layout(frame: Frame) -> Any:
    if frame.official:
        return html.Div(
            notice(tr("This page needs tows, and the official series has only totals.")), className="failure"
        )
    parts = [html.H1(id="indicators-answer"), html.Div(id="indicators-body")]
    return panel("indicators-panel", parts, polls=True)


def register(dashboard: Dashboard) -> None:
    outputs = children_of("indicators", "answer", "body")
    dashboard.fill("indicators-panel", outputs, shared(partial(show, dashboard)), store="indicators-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    screen = dashboard.indicators(analysis, scenario)
    if scenario.indicator:
        opened = screen.named(scenario.indicator)
        return [indicator_sentence(opened), full_view(screen, opened)]
    body: list[Any] = [tile_screen(screen)]
    if lacking := screen.unlocks():
        summary = html.Summary(html.Strong(tr("What more data would unlock")))
        body.append(
            html.Details([summary, html.Ul([html.Li(say(words)) for words in lacking])], open=True, className="unlock")
        )
    return [tr("The indicators of {year}, each against its own history.", year=screen.year), body]
