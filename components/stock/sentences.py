"""What is said of the stock in words."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.widgets.formats import amount, interval, tonnes
from components.widgets.prose import sentence, strong
from services.advice.outlook import StockPath
from services.advice.quota import Advice
from services.data.stock import Variable
from services.data.survey import TOTAL, Survey, year_spans
from services.engines.estimate import Estimate
from services.language import say, tr


def stock_sentence(
    variable: Variable, year: int, totals: Mapping[int, Estimate], upper_t: float | None, source: str
) -> list[Any]:
    total = totals[year]
    unit = variable.unit
    change = ""
    status = ""
    found = tr(
        "{name}: {source} puts the {year} total at {total} (95% interval {interval}).",
        name=variable.label,
        source=source,
        year=year,
        total=strong(amount(total.mean, unit)),
        interval=interval(total.low, total.high, unit),
    )
    if (before := totals.get(year - 1)) and before.mean > 0:
        ratio = total.mean / before.mean - 1
        change = tr("That is {share:.0%} more than in {year}.", share=ratio, year=year - 1)
        if ratio < 0:
            change = tr("That is {share:.0%} less than in {year}.", share=-ratio, year=year - 1)
        if abs(ratio) < 0.005:
            change = tr("That is about the same as in {year}.", year=year - 1)
    if upper_t is not None:
        status = tr("It is within sampling error of the upper reference, {upper}.", upper=tonnes(upper_t))
        if total.low > upper_t:
            status = tr("It is above the upper reference, {upper}.", upper=tonnes(upper_t))
        elif total.high < upper_t:
            status = tr("It is below the upper reference, {upper}.", upper=tonnes(upper_t))
    return sentence(found, change, status)


def source_name(*, simulated: bool) -> str:
    return tr("the simulated survey") if simulated else tr("the survey")


def advised_stock_sentence(advice: Advice, path: StockPath) -> list[Any]:
    """Of the biomass that the advice rests on, whether kriged or published."""
    stock = advice.stock
    year = advice.survey_year
    source = source_name(simulated=advice.simulated)
    if advice.kriged_t:
        source = tr("the spatiotemporal model")
    elif advice.inputs != "survey":
        source = tr("a user's figure") if advice.added_by_user else tr("DFO's published series")
    totals = path.biomass_t | {year: advice.surveyed_t[TOTAL]}
    return stock_sentence(stock.variable(stock.fishable), year, totals, stock.reference_points.upper_t, source)


def reading_notes(survey: Survey) -> html.Details:
    tows = sum(len(year.ids) for year in survey.tows.values())
    entries = [tr("{year} is missing: {why}.", year=year, why=why) for year, why in survey.missing.items()]
    if min(survey.tows) < (start := survey.stock.series_start):
        entries.append(tr("Surveys before {year} covered too little of the study area to join the series.", year=start))
    summary: list[Any] = [
        html.Strong(tr("About the data.")),
        " ",
        tr("{tows:,} tows, in {years}.", tows=tows, years=year_spans(sorted(survey.tows))),
    ]
    return html.Details([html.Summary(summary), html.Ul([html.Li(say(entry)) for entry in (*entries, *survey.notes)])])
