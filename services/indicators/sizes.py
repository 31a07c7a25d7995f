"""The sizes of the animals, and the make-up of the fishable ones."""

from collections.abc import Iterator

import numpy as np

from services.data.model_tables.sizes import WIDEST_MM, Sex
from services.data.snow_crab import LEGAL_WIDTH_MM, male_tonnes
from services.data.survey import TOTAL
from services.engines.distribution import ratio_of_sums
from services.engines.estimate import Interval
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.indicators.ground import known_years, tow_areas
from services.indicators.indicator import Found, Indicator, Lacking
from services.scenario.analysis import Analysis
from services.scenario.page_state import Maturity

NEEDS_SIZES = Message("Each animal's size, which only DFO's own files give so far.")

_STAGES: dict[Maturity, slice] = {"all": slice(0, 4), "immature": slice(0, 2), "mature": slice(2, 4)}
_MEAN_WEIGHT = Message("Mean weight")
_PLAIN_MEAN = Message("Of the commercial crab in all the year's tows, with no interval. Recruits lower it for a time.")


def size_frequencies(analysis: Analysis, sex: Sex, maturity: Maturity) -> dict[int, Floats]:
    """By year up to the analysis's: animals per km² in each millimetre of width, as the mean over the tows."""
    by_year = analysis.survey.sizes.densities[sex] if analysis.survey.sizes else {}
    return {
        year: by_year[year][_STAGES[maturity]].sum(axis=0)
        for year in sorted(by_year)
        if analysis.stock.series_start <= year <= analysis.year
    }


def size_indicators(analysis: Analysis) -> Iterator[Found]:
    stock = analysis.stock
    if stock.residual:
        shares = _ratios(analysis, stock.residual, stock.fishable, -100)
        yield Indicator(
            "new_shell_share",
            Message("New-shelled share") if stock.published else Message("Recruits' share"),
            "stock",
            "%",
            {TOTAL: {year: share.shifted(100).within(0, 100) for year, share in shares.items()}},
            Message("Of the fishable biomass. The higher it is, the more the fishery lives on one year's recruits."),
        )
    else:
        yield Lacking("stock", Message("Recruits' share"), Message("A residual, named in stock.toml."))

    if matures := size_frequencies(analysis, "male", "mature"):
        width_mm = np.arange(LEGAL_WIDTH_MM + 0.5, WIDEST_MM, dtype=np.float64)
        legal = {year: sizes[LEGAL_WIDTH_MM:] for year, sizes in matures.items() if sizes[LEGAL_WIDTH_MM:].any()}
        for name, label, unit, each in (
            ("mean_width", Message("Mean width"), "mm", width_mm),
            ("mean_weight", _MEAN_WEIGHT, "g", 1e6 * male_tonnes(width_mm)),
        ):
            means = {year: Interval.exact(float(np.average(each, weights=sizes))) for year, sizes in legal.items()}
            yield Indicator(name, label, "stock", unit, {TOTAL: means}, _PLAIN_MEAN)
        return
    yield Lacking("stock", Message("Size frequencies and mean width"), NEEDS_SIZES)
    counted = stock.counted(stock.fishable)
    if counted in (None, stock.fishable):
        yield Lacking("stock", _MEAN_WEIGHT, Message("The fishable catch both by weight and by number."))
    else:
        weights = {TOTAL: _ratios(analysis, stock.fishable, counted or "", 1e6)}
        meaning = Message("The catch's weight over its number. Recruits lower it for a time.")
        yield Indicator("mean_weight", _MEAN_WEIGHT, "stock", "g", weights, meaning)


def _ratios(analysis: Analysis, over: str, under: str, factor: float) -> dict[int, Interval]:
    ratios = {}
    for year in known_years(analysis):
        tows = analysis.survey.tows[year].with_value(over).with_value(under)
        areas = tow_areas(analysis.survey, tows.positions_km)
        if areas @ tows.densities[under] > 0:
            ratios[year] = ratio_of_sums(factor * areas * tows.densities[over], areas * tows.densities[under])
    return ratios
