"""Fishery: do the fishers see what the survey sees?"""

from functools import partial
from typing import Any

from dash import html

from app.panels.dashboard import Dashboard, Frame, children_of
from components.indicators.charts import fishery_charts, fishery_sentence, fishery_table
from components.widgets.choices import menu
from components.widgets.formats import area_name
from components.widgets.panel import notes, panel
from services.data.survey import TOTAL
from services.engines.errors import NeedsTableError
from services.engines.message import Message
from services.language import tr
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Fishery")


def layout(frame: Frame) -> list[Any]:
    areas = {area: area_name(area) for area in (TOTAL, *frame.survey.zone_landings_t)}
    zones = html.Div(menu("fishery_zone", tr("Area"), areas, TOTAL, frame.scope), className="toolbar")
    parts = [html.Div(html.H1(id="fishery-answer"), className="answer"), html.Div(id="fishery-body")]
    return [zones if len(areas) > 1 else None, panel("fishery-panel", parts, polls=True)]


def register(dashboard: Dashboard) -> None:
    outputs = children_of("fishery", "answer", "body")
    dashboard.fill("fishery-panel", outputs, partial(show, dashboard), store="indicators-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    screen = dashboard.indicators(analysis, scenario)
    lacking = screen.unlocks("fishery")
    if "landings" not in screen.indicators:
        raise NeedsTableError(lacking[0])
    area = scenario.fishery_zone or TOTAL
    if area not in screen.named("landings").series:
        raise NeedsTableError(Message("Zone {zone} has no landings by {year}.", zone=area, year=screen.year))
    return [fishery_sentence(screen, area), [*notes(lacking), *fishery_charts(screen, area), *fishery_table(screen)]]
