"""How far a total moves over the methods that a careful scientist might have chosen."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from services.data.survey import Survey
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.estimation.biomass import total_of
from services.runtime.cache import remember
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.kriging_choices import KrigingChoices

# Each choice's options, DFO's first, with what each changes in the standard method. Dowd's estimator and the
# Gaussian model are not among them: on catches this skewed, one loses most of the variance and the other is unstable.
CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    "window": {"3": {}, "1": {"window": 1}, "5": {"window": 5}},
    "lags": {"3 km": {}, "10 km": {"lag_km": 10.0, "lags": 14, "centre_lags": True, "skip_first_lag": True}},
    "estimator": {"matheron": {}, "cressie": {"estimator": "cressie"}},
    "model": {name: {"model": name} for name in ("spherical", "exponential", "spherical-linear")},
    "method": {"ked": {}, "ok": {"method": "ok"}},
    "neighbourhood": {
        "4 × 8": {},
        "8 × 4": {"sectors": 8, "neighbours": 4},
        "1 × 32": {"sectors": 1, "neighbours": 32},
    },
}
_LONGEST_WINDOW = 5
_REPORT_EVERY = 36


@dataclass(frozen=True)
class Driver:
    """`share` is the part of the variance that this choice alone explains. `options` gives least, mean and most."""

    name: str
    share: float
    options: dict[str, tuple[float, float, float]]


@dataclass(frozen=True)
class Spread:
    """`middle` bounds nine tenths of the outcomes, of which there are `count`."""

    count: int
    least: float
    most: float
    middle: tuple[float, float]
    drivers: list[Driver]


@dataclass(frozen=True)
class Sensitivity:
    """Every combination of the options, DFO's first, and the total that each gives."""

    choices: list[dict[str, str]]
    totals: list[Estimate]

    def spread(self, outcomes: Sequence[float | None]) -> Spread:
        """`outcomes` has a number for each combination, or None to leave it out. Drivers come strongest first."""
        counted = [choices for choices, outcome in zip(self.choices, outcomes, strict=True) if outcome is not None]
        values = np.array([outcome for outcome in outcomes if outcome is not None])
        drivers = []
        for name in self.choices[0]:
            taken = np.array([choices[name] for choices in counted])
            groups = {option: values[taken == option] for option in dict.fromkeys(taken.tolist())}
            between = sum(len(group) * (group.mean() - values.mean()) ** 2 for group in groups.values()) / len(values)
            share = between / values.var() if np.ptp(values) else 0
            options = {option: (group.min(), group.mean(), group.max()) for option, group in groups.items()}
            drivers.append(Driver(name, float(share), options))
        low, high = np.quantile(values, (0.05, 0.95))
        drivers.sort(key=lambda driver: -driver.share)
        return Spread(len(values), values.min(), values.max(), (low, high), drivers)


def sensitivity(analysis: Analysis, report: Report = lambda _: None) -> Sensitivity:
    """Of the analysis it takes the year, the variable, the kind of error and the tows left out. The rest it varies."""
    return remember(sensitivity_key(analysis), lambda: _try_all(standard_method(analysis), report))


def sensitivity_key(analysis: Analysis) -> str:
    return standard_method(analysis).by_method(window=_LONGEST_WINDOW).key("sensitivity")


def standard_method(analysis: Analysis) -> Analysis:
    return replace(
        analysis,
        method=KrigingChoices(errors=analysis.method.errors),
        left_out=analysis.left_out.union(analysis.survey.stock.outliers),
    )


def by_choices(standard: Analysis, choices: dict[str, str]) -> Analysis:
    """The standard analysis with one option taken for each choice."""
    offered = _choices_for(standard.survey)
    changes = {field: value for name in offered for field, value in offered[name][choices[name]].items()}
    kept = standard.survey.stock.outliers if choices.get("outlier") == "kept" else ()
    return replace(standard.by_method(**changes), left_out=standard.left_out.difference(kept))


def _choices_for(survey: Survey) -> dict[str, dict[str, dict[str, Any]]]:
    """Lags keep their proportions on any survey, and without depths there is no drift to try."""
    narrow = survey.stock.lag_km
    wide = float(f"{survey.stock.lag_km * 10 / 3:.2g}")
    lags = {f"{narrow:g} km": {}, f"{wide:g} km": CHOICES["lags"]["10 km"] | {"lag_km": wide}}
    return {name: options for name, options in (CHOICES | {"lags": lags}).items() if survey.depths or name != "method"}


def _try_all(standard: Analysis, report: Report) -> Sensitivity:
    outliers = set(standard.survey.stock.outliers)
    options: dict[str, Any] = _choices_for(standard.survey)
    if outliers.intersection(standard.by_method(window=_LONGEST_WINDOW).left_out_in_window):
        options = {"outlier": ("left out", "kept"), **options}
    combinations = [dict(zip(options, taken, strict=True)) for taken in product(*options.values())]

    totals: list[Estimate] = []
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(lambda choices: total_of(by_choices(standard, choices)), combinations):
            if len(totals) % _REPORT_EVERY == 0:
                report(Message("Trying methods, {done} of {count}", done=len(totals), count=len(combinations)))
            totals.append(found)
    return Sensitivity(combinations, totals)
