"""Do our chances come true as often as we say? For tows on any survey, and for totals on simulated ones."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from services.analysis import Analysis
from services.biomass import assess
from services.cross_validation import cross_validate
from services.data.demonstration.simulation import YEARS, simulate
from services.engines.estimate import Estimate
from services.maps import calibration
from services.scenario import Scenario

_BINS = 5


@dataclass(frozen=True)
class Fifth:
    """The tows whose stated chance lay from `start` up to the next fifth."""

    start: float
    tows: int
    stated: float
    observed: float


def reliability(analysis: Analysis, threshold: float) -> list[Fifth]:
    """Each tow is predicted from the others, with the map's own calibration from earlier years.

    The first year has no earlier one, so it alone is scored with the calibration of the last year's map.
    """
    first, *later = sorted(analysis.survey.tows)
    results = []
    for year in (first, *later):
        one, field = analysis.in_year(year), cross_validate(analysis.in_year(year))
        fitted = calibration(analysis.in_year(later[-1]) if year == first else one, threshold)
        results.append((fitted.chance_above(field.estimate, field.variance), one.densities > threshold))
    stated, happened = np.hstack(results)
    fifth = np.minimum(stated * _BINS, _BINS - 1).astype(int)
    return [
        Fifth(index / _BINS, int((held := fifth == index).sum()), stated[held].mean(), happened[held].mean())
        for index in np.unique(fifth)
    ]


def simulated_totals(seeds: Iterable[int]) -> dict[str, list[tuple[Estimate, float]]]:
    """By area, the standard method's estimate and the truth, on a fresh survey of three years for each seed."""
    found: dict[str, list[tuple[Estimate, float]]] = {}
    for seed in seeds:
        year = YEARS[2 + seed % (len(YEARS) - 3)]  # Never the last, whose planted outlier is in no true total.
        simulated = simulate(seed, range(year - 2, year + 1))
        for area, total in assess(Analysis.of(simulated.survey, Scenario())).areas.items():
            found.setdefault(area, []).append((total.estimate, simulated.truth[year]["commercial"][area]))
    return found
