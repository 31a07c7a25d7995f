"""Hundreds of methods at once."""

from functools import partial
from typing import Any

from dash import html

from app.panels.dashboard import Dashboard, Unfinished, children_of
from components.variograms.sensitivity import drivers_figure, risk_axis, spread_sentence, totals_figure
from components.widgets.figure import axis_title, chart
from components.widgets.formats import axis_unit, interval
from components.widgets.panel import answer, notes, panel, progress
from components.widgets.prose import how_to_read
from components.widgets.sheet import file_link
from services.advice.quota import takes_quota
from services.advice.risk_analysis import RISKS
from services.data.survey import TOTAL, Survey
from services.engines.message import Message
from services.estimation.biomass import assess
from services.language import say, tr
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Sensitivity")

# For each risk, its chart's title and its axis.
_RISKS = {
    "exploitation": (Message("What moves the exploitation risk"), Message("Chance of exceeding the removal reference")),
    "limit": (Message("What moves the limit risk"), Message("Chance of falling to the limit")),
    "upper": (Message("What moves the upper risk"), Message("Chance of ending below the upper reference")),
}


def layout(_: Survey) -> html.Section:
    return panel("sensitivity-panel", [answer("sensitivity"), html.Div(id="sensitivity-charts")], polls=True)


def register(dashboard: Dashboard) -> None:
    outputs = children_of("sensitivity", "answer", "basis", "notes", "charts")
    dashboard.fill("sensitivity-panel", outputs, partial(show, dashboard), store="sensitivity-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[Any] | Unfinished:
    assessment = assess(analysis)
    found = dashboard.sensitivity(analysis, scenario, stopped=scenario.stopped)
    if isinstance(found, Pending):
        return Unfinished([tr("How far does the total rest on the method?"), None, progress(found), None])
    result = found.methods
    (title, size) = axis_unit(analysis.variable.unit)
    simulated = analysis.survey.simulated
    totals = result.spread([total.mean for total in result.totals])
    risks = {}
    quota_t = 0.0
    drawn = drivers_figure(
        totals, assessment.total.mean, {"title": axis_title(title)}, lambda value: value / size, simulated=simulated
    )
    drivers = [chart("total-drivers", tr("What moves the total"), size="tall", figure=drawn)]
    if takes_quota(analysis):
        current = dashboard.analyse_risks(analysis.by_kriging(), scenario.but(inputs="survey"))
        quota_t = current.advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)[TOTAL]
        risks = {name: result.spread(chances) for name, chances in found.risks(quota_t).items()}
        for name, own in zip(RISKS, current.risks(quota_t), strict=True):
            if name in risks and own is not None:
                heading, meaning = map(say, _RISKS[name])
                axis = {"title": axis_title(meaning), **risk_axis(max(risks[name].most, own))}
                drawn = drivers_figure(risks[name], own, axis, float, simulated=simulated)
                drivers.append(chart(f"{name}-drivers", heading, size="tall", figure=drawn))
    charts = [
        html.Div(drivers, className="pair"),
        how_to_read(
            tr(
                "A bar spans all that an option gave, and its dot is the mean. The share beside a choice is the part "
                "of the variance that it alone explains. The dotted line is the current scenario. Where a method "
                "changes several choices, its limit and upper risks are approximate: their effects on the forecast are "
                "added up."
            )
        ),
        html.Div(
            chart(
                "all-methods",
                tr("Every method"),
                tr("Each dot is one method. Low dots are surer of themselves, which does not make them right."),
                figure=totals_figure(analysis, result, totals.drivers[0].name, assessment.total),
            ),
            className="spaced",
        ),
        html.Div(file_link("sensitivity.csv", tr("Every method, CSV")), className="table-foot"),
    ]
    basis = tr(
        "Nine methods in ten give {span}. They are all the combinations of the options below, whatever the "
        "controls say, and their spread leaves out sampling error.",
        span=interval(*totals.middle, analysis.variable.unit),
    )
    return [
        spread_sentence(analysis, totals, risks, quota_t),
        basis,
        notes([*assessment.warnings, *found.warnings]),
        charts,
    ]
