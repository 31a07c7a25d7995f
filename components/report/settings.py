"""The report's settings: a row for each choice that it rests on, by the table in services/scenario/uses.py."""

from typing import Any

from components.frame.choice_words import LABELS, blank_words, corners_in_words, option_name
from components.widgets.sheet import Number, figure_cell, quota_cell
from services.data.survey import TOTAL
from services.forecast.survival import SURVIVAL_NAMES
from services.language import say, tr
from services.output.report import Report
from services.scenario.advice_choices import PLAN_QUOTAS
from services.scenario.evaluation_choices import EvaluationChoices
from services.scenario.uses import in_force


def settings_rows(report: Report) -> list[list[Any]]:
    scenario = report.scenario
    as_used = _as_used(report)
    rows: list[list[Any]] = [[say(LABELS["year"]), figure_cell(report.analysis.year, ".0f")]]
    for name in in_force(scenario, ["report"]):
        if report.rules is None and name in EvaluationChoices.model_fields:
            continue
        value = as_used.get(name, getattr(scenario, name))
        is_written = name in as_used and isinstance(value, str | Number) and value
        rows.append([say(LABELS[name]), value if is_written else _cell(name, value)])
    return rows


def _as_used(report: Report) -> dict[str, Any]:
    """What the choices came to, where a blank or a code stands for something of the stock's."""
    scenario = report.scenario
    analysis = report.analysis
    points = analysis.stock.reference_points
    rule = analysis.stock.harvest_rule
    used: dict[str, Any] = {
        "quota": quota_cell(report.quotas_t[TOTAL]),
        "removal_percent": points.removal_rate and round(100 * points.removal_rate, 6),
        "limit_t": points.limit_t,
        "upper_t": points.upper_t,
        "rule": rule and corners_in_words(rule.corners),
        "survival": report.risk_analysis.dynamics and say(SURVIVAL_NAMES[report.risk_analysis.survival]),
        "option": " · ".join(say(option.name) for option in report.options),
        "method": option_name("method", analysis.method.method),
        "exclude": ", ".join(map(str, sorted(analysis.left_out))),
        "model_from_year": scenario.model_from_year or tr("auto"),
        "mesh": tr("a user's mesh") if scenario.mesh or analysis.mesh_file else tr("From the tows"),
    }
    if report.assessment:
        blanks = blank_words(analysis.survey, ".2f")
        used |= {name: words for name, words in blanks.items() if getattr(scenario, name) is None}
    used |= {
        name: quota_cell(round(one.quota_t.mean, 2))
        for name, one in zip(PLAN_QUOTAS, report.seasons.values(), strict=False)
    }
    if report.rules:
        comparison = report.rules.comparison
        used |= {
            "procedure": " · ".join(say(one.name) for one in comparison.candidates if one.text in comparison.listed),
            "chosen": say(comparison.chosen.name),
            "feedback_below_t": tr("the limit") if scenario.feedback_below_t is None else scenario.feedback_below_t,
        }
    return used


def _cell(name: str, value: Any) -> Number | str:
    if value in (None, "", (), {}):
        return tr("none")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(float(value), option_name(name, value))
    return option_name(name, value)
