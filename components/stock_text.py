"""What the Stock page says in words."""

from typing import Any

from dash import html

from components.formats import amount, interval
from services.data.survey import TOTAL, Survey
from services.stock_history import StockHistory


def stock_sentence(history: StockHistory) -> list[Any]:
    if history.chosen is None:
        return [history.why_missing]
    total, unit, name = history.chosen, history.variable.unit, history.variable.label
    parts: list[Any] = [
        f"{name}: the {history.year} {'simulated ' * history.simulated}survey puts the total at ",
        html.Strong(amount(total.mean, unit)),
        f" (95% interval {interval(total.low, total.high, unit)})",
    ]
    if (before := history.estimates[TOTAL].get(history.year - 1)) and before.mean > 0:
        change = total.mean / before.mean - 1
        parts.append(
            f", {abs(change):.0%} {'more' if change > 0 else 'less'} than in {history.year - 1}"
            if abs(change) >= 0.005
            else f", as in {history.year - 1}"
        )
    parts.append(".")
    if levels := history.reference_points:
        side = (
            "above"
            if total.low > levels.upper_t
            else "below"
            if total.high < levels.upper_t
            else "within sampling error of"
        )
        parts.append(f" That is {side} the upper stock reference of {levels.upper_t:,.0f}\N{NO-BREAK SPACE}t.")
    return parts


def reading_notes(survey: Survey) -> html.Details:
    tows = sum(len(year.ids) for year in survey.tows.values())
    entries = [f"{year} is missing: {why}." for year, why in survey.missing.items()]
    if min(survey.tows) < survey.stock.series_start:
        entries.append(
            f"Surveys before {survey.stock.series_start} covered too little of the study area to join the series."
        )
    summary = html.Summary([html.Strong("About the data. "), f"{tows:,} tows in {len(survey.tows)} years."])
    return html.Details([summary, html.Ul([html.Li(entry) for entry in (*entries, *survey.notes)])])
