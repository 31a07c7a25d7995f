"""Pinned scenarios beside the current one. Each keeps one colour and one letter throughout."""

from collections.abc import Callable
from typing import Any

from dash import html

from components.frame.departures import describe_method
from components.quota.advice import charted_quotas
from components.variograms.variogram import lag_points, model_line, top_with_models, variogram_axes
from components.widgets.figure import Figure, axis_title, figure, line, percent_axis, right_labels, rule
from components.widgets.formats import amount, area_name, density_unit, tonnes, total_unit
from components.widgets.prose import sentence, strong
from components.widgets.sheet import Number, Sheet, chance_cell, figure_cell, total_cell
from components.widgets.theme import MUTED, SERIES
from services.language import tr
from services.variograms.comparison import Column, Comparison

_LETTERS = "ABC"


def name_of(comparison: Comparison, index: int) -> str:
    pin = comparison.columns[index].pin
    return tr("Current") if index == 0 else tr("Standard") if pin is None else _LETTERS[pin]


def difference_sentence(comparison: Comparison) -> list[Any]:
    current, other = comparison.columns[:2]
    if current.analysis.key() == other.analysis.key():
        return [tr("Nothing differs yet. Pin this scenario, then change a setting, the year or a tow.")]
    unit = current.analysis.variable.unit
    first = current.assessment.total
    second = other.assessment.total
    return sentence(
        tr(
            "The current scenario gives {first}, against {second} for “{name}”. "
            "Their standard errors are {first_se} and {second_se}.",
            first=strong(amount(first.mean, unit)),
            second=strong(amount(second.mean, unit)),
            name=name_of(comparison, 1),
            first_se=amount(first.se, unit),
            second_se=amount(second.se, unit),
        )
    )


def scenario_list(comparison: Comparison) -> list[html.Li]:
    entries = []
    for index, column in enumerate(comparison.columns):
        method = describe_method(column.scenario) or tr("DFO's standard method")
        actions: list[Any] = []
        for action, text in (("open", tr("Open")), ("remove", tr("Unpin"))) if column.pin is not None else ():
            marks: dict[str, Any] = {"data-pin": action, "data-query": column.query}
            actions += [" ", html.Button(text, className="link", **marks)]
        name = html.Strong(name_of(comparison, index), style={"color": SERIES[index]})
        entries.append(html.Li([name, f" {column.analysis.year} · {method}.", *actions]))
    return entries


def overlaid_variograms(comparison: Comparison) -> Figure:
    variograms = [column.assessment.variogram for column in comparison.columns]
    reach = max(variogram.empirical.lags.reach_km for variogram in variograms)
    ends = [float(variogram.model.semivariance(reach)) for variogram in variograms]
    top = top_with_models(variograms, reach)
    most_pairs = max(one.empirical.pairs.max() for one in variograms)
    traces = []
    for index, variogram in reversed(list(enumerate(variograms))):
        dots = lag_points(variogram.empirical, SERIES[index], 4 * most_pairs, top)
        traces += [dots, model_line(variogram.model, reach, SERIES[index], name_of(comparison, index))]
    analysis = comparison.columns[0].analysis
    return variogram_axes(traces, reach, top, analysis.variable.unit, **_named(comparison, ends, top))


def overlaid_risks(comparison: Comparison) -> Figure:
    advised = {index: column.risk_analysis for index, column in enumerate(comparison.columns) if column.risk_analysis}
    quotas = max((charted_quotas(one.advice) for one in advised.values()), key=max)
    traces = []
    for index, risk_analysis in reversed(advised.items()):
        curves = risk_analysis.curves(quotas)
        traces.append(
            line(quotas.tolist(), curves["exploitation"].tolist(), SERIES[index], name=name_of(comparison, index))
        )
        traces += [
            line(quotas.tolist(), curves[risk].tolist(), SERIES[index], width=1.5, dash=dash)
            for risk, dash in (("limit", "dash"), ("upper", "dot"))
            if risk in curves
        ]
    return figure(
        traces,
        x={"range": [0, quotas[-1]], "tickformat": ",", "title": axis_title(tr("Total quota, tonnes"))},
        y=percent_axis(1.03, 0.25),
        y_title=tr("Chance"),
        shapes=[rule(MUTED, x=comparison.quota_t)],
        **_named(comparison, [1 - index / 100 for index in range(len(comparison.columns))], 1),
    )


def comparison_sheet(comparison: Comparison) -> Sheet:
    columns = comparison.columns
    analysis = comparison.columns[0].analysis
    unit = analysis.variable.unit
    rows = []

    def add(heading: str, cell: Callable[[Column], Number]) -> None:
        rows.append([heading, *map(cell, columns)])

    for area in analysis.survey.areas:
        totals = [column.assessment.areas[area].estimate for column in columns]
        rows.append([f"{area_name(area)}, {total_unit(unit)[0]}", *(total_cell(one.mean, unit) for one in totals)])
        rows.append([html.Span(tr("standard error"), className="minor"), *(total_cell(one.se, unit) for one in totals)])
    add(tr("Leave-one-out RMSE, {unit}", unit=density_unit(unit)), lambda column: figure_cell(column.scores.rmse))
    add(tr("Spread of standardised errors"), lambda column: figure_cell(column.scores.standardised_sd, ".2f"))
    if (quota_t := comparison.quota_t) is not None:
        risks = [column.risk_analysis.risks(quota_t) if column.risk_analysis else (None,) * 3 for column in columns]
        headings = (
            tr("Chance that {quota} exceeds the removal reference", quota=tonnes(quota_t)),
            tr("Chance of falling to the limit"),
            tr("Chance of ending below the upper reference"),
        )
        rows += [[heading, *map(chance_cell, cells)] for heading, *cells in zip(headings, *risks, strict=True)]
    header = [tr("Scenario"), *(name_of(comparison, index) for index in range(len(columns)))]
    return Sheet(tr("Scenarios compared"), header, rows, analysis.survey.simulated)


def _named(comparison: Comparison, heights: list[float], top: float) -> dict[str, Any]:
    names = [(height, f"<b>{name_of(comparison, index)}</b>", SERIES[index]) for index, height in enumerate(heights)]
    return {
        "labels": right_labels(names, gap=top / 11, top=top),
        "margin": {"l": 38, "r": 64, "t": 26, "b": 26},
        "simulated": comparison.columns[0].analysis.survey.simulated,
    }
