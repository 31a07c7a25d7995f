"""Cautions on catches of another order of size than the rest, as when a unit changes or a code stands for no value."""

import numpy as np

from services.data.survey import Survey, year_spans
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.runtime.cache import cache_key, remember
from services.scenario.analysis import Analysis

_FEWEST_CATCHES = 10  # Fewer say little of what is usual.
_FAR_FROM_OTHER_YEARS = 30  # A real stock's usual catch can change tenfold. Kilograms for tonnes make it 1,000.
_FAR_ABOVE_OTHER_TOWS = 100


def odd_years_caution(analysis: Analysis) -> list[str]:
    """Name the years, up to the analysis's own, whose median catch is far from that of the other years."""
    survey, variable = analysis.survey, analysis.variable.name
    key = cache_key("median catches", survey.fingerprint, variable)
    medians = remember(key, lambda: _median_catches(survey, variable), on_disk=False)
    if len(medians) < 2 or max(medians.values()) < _FAR_FROM_OTHER_YEARS * min(medians.values()):
        return []
    ratios = {
        year: median / np.exp(np.median(np.log([other for its_year, other in medians.items() if its_year != year])))
        for year, median in sorted(medians.items())
        if year <= analysis.year
    }
    odd = [year for year, ratio in ratios.items() if max(ratio, 1 / ratio) >= _FAR_FROM_OTHER_YEARS]
    if not odd:
        return []
    message = Message(
        "The catches of {years} are of another order than those of other years: in {year} the median is {ratio:,g} "
        "times theirs. Check that catches and swept areas have one unit throughout.",
        years=year_spans(odd),
        year=odd[-1],
        ratio=float(f"{ratios[odd[-1]]:.2g}"),
    )
    return [message]


def odd_tows_caution(analysis: Analysis) -> list[str]:
    """Count the tows, however many, that a wide gap parts from all the year's other catches."""
    caught = np.sort(_catches(analysis.densities))[_FEWEST_CATCHES - 1 :]
    gaps = caught[1:] / caught[:-1]
    if not gaps.size or gaps.max() < _FAR_ABOVE_OTHER_TOWS:
        return []
    message = Message(
        "In {year}, {count:,} of the tows caught at least {ratio:,.0f} times as much as any of the rest. Check their "
        "unit, and that no code such as 9999 stands for a missing catch.",
        year=analysis.year,
        count=int(len(gaps) - gaps.argmax()),
        ratio=float(f"{gaps.max():.2g}"),
    )
    return [message]


def _median_catches(survey: Survey, variable: str) -> dict[int, float]:
    catches = {year: _catches(tows.densities[variable]) for year, tows in survey.tows.items()}
    return {year: float(np.median(caught)) for year, caught in catches.items() if len(caught) >= _FEWEST_CATCHES}


def _catches(densities: Floats) -> Floats:
    return densities[densities > 0]
