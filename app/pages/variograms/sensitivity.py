"""Hundreds of methods at once."""

from functools import partial
from typing import Any

from dash import html

from app.dashboard import Dashboard, Unfinished, children_of
from components.figure import axis_title, chart, percent_axis
from components.formats import axis_unit, interval
from components.panel import answer, notes, panel, progress
from components.prose import how_to_read
from components.sheet import file_link
from components.workbench.sensitivity import drivers_figure, spread_sentence, totals_figure
from services.advice import advise, takes_quota
from services.analysis import Analysis
from services.biomass import assess
from services.data.survey import TOTAL, Survey
from services.engines.message import Message
from services.jobs import Pending
from services.language import tr
from services.scenario import Scenario
from services.sensitivity import exploitation_risks

TITLE = Message("Sensitivity")


def layout(_: Survey) -> html.Section:
    return panel("sensitivity-panel", [answer("sensitivity"), html.Div(id="sensitivity-charts")], polls=True)


def register(dashboard: Dashboard) -> None:
    outputs = children_of("sensitivity", "answer", "basis", "notes", "charts")
    dashboard.fill("sensitivity-panel", outputs, partial(show, dashboard), store="sensitivity-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Scenario) -> list[Any] | Unfinished:
    assessment, result = assess(analysis), dashboard.sensitivity(analysis, stopped=scenario.stopped)
    if isinstance(result, Pending):
        return Unfinished([tr("How far does the total rest on the method?"), None, progress(result), None])
    (title, size), simulated = axis_unit(analysis.variable.unit), analysis.survey.simulated
    totals, risks, quota_t = result.spread([total.mean for total in result.totals]), None, 0.0
    drawn = drivers_figure(
        totals, assessment.total.mean, {"title": axis_title(title)}, lambda value: value / size, simulated=simulated
    )
    drivers = [chart("total-drivers", tr("What moves the total"), size="tall", figure=drawn)]
    if takes_quota(analysis):
        advice = advise(analysis, "survey")
        quota_t = advice.share_out(scenario.quota, scenario.zone_quota)[TOTAL]
        risks = result.spread(exploitation_risks(result, advice, quota_t))
        axis = {
            "title": axis_title(tr("Chance of exceeding the removal reference")),
            **percent_axis(1, 0.25),
        }
        drawn = drivers_figure(risks, advice.exploitation_risk(TOTAL, quota_t), axis, float, simulated=simulated)
        drivers.append(chart("risk-drivers", tr("What moves the risk"), size="tall", figure=drawn))
    charts = [
        html.Div(drivers, className="pair"),
        how_to_read(
            tr(
                "A bar spans all that an option gave, and its dot is the mean. The share beside a choice is the part "
                "of the variance that it alone explains. The dotted line is the current scenario."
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
        spread_sentence(analysis, len(result.totals), totals, risks, quota_t),
        basis,
        notes(assessment.warnings),
        charts,
    ]
