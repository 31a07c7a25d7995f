"""Kriged totals as indicators: the fishable stock, and the stages behind it."""

from collections.abc import Iterator
from dataclasses import replace

from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.estimation.biomass import assess_series
from services.estimation.series import series_of
from services.estimation.tow_cautions import dominant_tows_caution
from services.indicators.indicator import Found, Indicator, Lacking
from services.scenario.analysis import Analysis

_KRIGED = Message("A kriged total, by the same method as the biomass.")
_VESSELS = Message("{first} The trawl holds small animals poorly, and a new vessel may hold more.", first=_KRIGED)


def fishable_indicator(analysis: Analysis) -> Indicator:
    series = assess_series(analysis, last_year=analysis.year)
    return Indicator(
        analysis.variable.name,
        analysis.variable.label,
        "stock",
        analysis.variable.unit,
        {
            area: {year: found.areas[area].estimate.interval for year, found in series.items()}
            for area in analysis.survey.areas
        },
        Message("The kriged total that a quota is set against."),
        {year: found.cautions[TOTAL] for year, found in series.items()},
    )


def stage_indicators(analysis: Analysis) -> Iterator[Found]:
    stock = analysis.stock
    if not (names := stock.watched or stock.stages):
        yield Lacking(
            "coming", Message("What is coming"), Message("Catches of the young, named as stages in stock.toml.")
        )
    for name in names:
        own = replace(analysis.of_variable(name), fill_gaps=False, without_years=frozenset())
        try:
            totals = series_of(own, name, "survey")
        except NoEstimateError as error:
            yield Lacking("coming", own.variable.label, error.message)
            continue
        if not totals:
            yield Lacking("coming", own.variable.label, Message("A survey that recorded them."))
            continue
        yield Indicator(
            name,
            own.variable.label,
            "coming",
            own.variable.unit,
            {TOTAL: {year: total.interval for year, total in totals.items()}},
            _VESSELS,
            {year: tuple(dominant_tows_caution(own.in_year(year))) for year in totals},
        )
