"""Sizes: where are the strong cohorts?"""

from functools import partial
from typing import Any

from dash import html

from app.panels.dashboard import Dashboard, Frame, children_of
from components.indicators.charts import how_charts_read, indicator_chart
from components.indicators.sizes import cohorts_figure, year_figure
from components.widgets.choices import segments
from components.widgets.figure import chart
from components.widgets.panel import panel
from components.widgets.prose import how_to_read
from services.data.model_tables.sizes import Sex
from services.engines.errors import NeedsTableError
from services.engines.message import Message
from services.indicators.sizes import NEEDS_SIZES, size_frequencies
from services.language import say, tr
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link, Maturity

TITLE = Message("Sizes")

_SEXES: dict[Sex, str] = {"male": Message("Males"), "female": Message("Females")}
_MATURITIES: dict[Maturity, str] = {"immature": Message("Immature"), "mature": Message("Mature")}


def layout(frame: Frame) -> Any:
    maturity = segments("maturity", tr("Maturity"), {"all": tr("All"), **dict(_MATURITIES.items())}, "all", frame.scope)
    heading = html.Div([html.H1(tr("Where are the strong cohorts?")), maturity], className="toolbar apart")
    return panel("sizes-panel", [heading, html.Div(id="sizes-body")], polls=True)


def register(dashboard: Dashboard) -> None:
    outputs = children_of("sizes", "body")
    dashboard.fill("sizes-panel", outputs, partial(show, dashboard), store="indicators-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any]:
    sexes = {sex: found for sex in _SEXES if (found := size_frequencies(analysis, sex, scenario.maturity))}
    if not sexes:
        raise NeedsTableError(
            Message("{name} would take: {needs}", name=Message("Size frequencies"), needs=NEEDS_SIZES)
        )
    simulated = analysis.survey.simulated
    cohorts = []
    latest = []
    for sex, by_year in sexes.items():
        name = say(_SEXES[sex])
        cohorts.append(
            chart(f"cohorts-{sex}", name, size="tall", figure=cohorts_figure(by_year, sex, simulated=simulated))
        )
        by_maturity = {say(label): size_frequencies(analysis, sex, one) for one, label in _MATURITIES.items()}
        drawn = year_figure(by_maturity, sex, simulated=simulated)
        latest.append(chart(f"frequencies-{sex}", f"{name}, {max(by_year)}", figure=drawn))
    screen = dashboard.indicators(analysis, scenario)
    make_up = [one for name in ("new_shell_share", "mean_width", "mean_weight") if (one := screen.indicators.get(name))]
    body = [
        html.Div(cohorts, className="pair"),
        how_to_read(
            tr(
                "Each width against its own mean over these years. A strong cohort is an orange streak that climbs to "
                "the right. A column all of one colour is more likely a change in the vessel or the survey."
            )
        ),
        html.Div(latest, className="pair spaced"),
        how_to_read(tr("Dotted lines are the mean of the years. The trawl holds few animals under 30 mm.")),
        html.H2(tr("The commercial crab"), className="titled"),
        html.Div([indicator_chart(screen, one) for one in make_up], className="multiples thirds"),
        how_charts_read(),
    ]
    return [body]
