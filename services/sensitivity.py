"""How far a total, and the risk of a quota, move over the methods that a careful scientist might have chosen."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import shapely

from services.advice import Advice
from services.analysis import Analysis
from services.biomass import total_of
from services.cache import remember
from services.data.survey import TOTAL, Survey
from services.engines.arrays import Floats
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.engines.risk import exploitation_risk
from services.jobs import Report
from services.method import Method
from services.prospects import Prospects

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
    """`middle` bounds nine tenths of the outcomes."""

    least: float
    most: float
    middle: tuple[float, float]
    drivers: list[Driver]


@dataclass(frozen=True)
class Sensitivity:
    """Every combination of the options, DFO's first, and the total that each gives."""

    choices: list[dict[str, str]]
    totals: list[Estimate]

    def spread(self, outcomes: Sequence[float]) -> Spread:
        """`outcomes` has one number for each combination. Drivers come strongest first."""
        values, drivers = np.array(outcomes), []
        for name in self.choices[0]:
            taken = np.array([choices[name] for choices in self.choices])
            groups = {option: values[taken == option] for option in dict.fromkeys(taken.tolist())}
            share = np.var([group.mean() for group in groups.values()]) / values.var() if np.ptp(values) else 0
            options = {option: (group.min(), group.mean(), group.max()) for option, group in groups.items()}
            drivers.append(Driver(name, float(share), options))
        low, high = np.quantile(values, (0.05, 0.95))
        return Spread(values.min(), values.max(), (low, high), sorted(drivers, key=lambda driver: -driver.share))


def sensitivity(analysis: Analysis, report: Report = lambda _: None) -> Sensitivity:
    """Of the analysis it takes the year, the variable and the tows that the user left out. The rest it varies."""
    return remember(sensitivity_key(analysis), lambda: _try_all(_standard(analysis), report))


def sensitivity_key(analysis: Analysis) -> str:
    return _standard(analysis).by_method(window=_LONGEST_WINDOW).key("sensitivity")


def exploitation_risks(result: Sensitivity, advice: Advice, quota_t: float) -> list[float]:
    rate = advice.removal_rate
    return [exploitation_risk(total, quota_t, reference_rate=rate) for total in result.totals]


def risk_bands(result: Sensitivity, prospects: Prospects, quotas_t: Floats) -> dict[str, Floats]:
    """The least and most of each risk, shape (2, quotas). The biomass varies; the forecast stays the scenario's."""
    # A risk moves one way with the mean and one way with its error, so its extremes lie on the hull of the totals.
    advice = prospects.advice
    hull = shapely.MultiPoint([(total.mean, total.se) for total in [*result.totals, advice.total]]).convex_hull
    varied = [replace(advice, biomass_t={TOTAL: Estimate(*corner)}) for corner in shapely.get_coordinates(hull)]
    curves = [replace(prospects, advice=one).curves(quotas_t) for one in varied]
    return {name: np.quantile([risks[name] for risks in curves], (0, 1), axis=0) for name in curves[0]}


def _standard(analysis: Analysis) -> Analysis:
    return replace(analysis, method=Method(), left_out=analysis.left_out.union(analysis.survey.stock.outliers))


def _choices_for(survey: Survey) -> dict[str, dict[str, dict[str, Any]]]:
    """Lags keep their proportions on any survey, and without depths there is no drift to try."""
    narrow, wide = survey.stock.lag_km, float(f"{survey.stock.lag_km * 10 / 3:.2g}")
    lags = {f"{narrow:g} km": {}, f"{wide:g} km": CHOICES["lags"]["10 km"] | {"lag_km": wide}}
    return {name: options for name, options in (CHOICES | {"lags": lags}).items() if survey.depths or name != "method"}


def _try_all(standard: Analysis, report: Report) -> Sensitivity:
    outliers = set(standard.survey.stock.outliers)
    offered = _choices_for(standard.survey)
    options: dict[str, Any] = dict(offered)
    if outliers.intersection(standard.by_method(window=_LONGEST_WINDOW).left_out_in_window):
        options = {"outlier": ("left out", "kept"), **options}
    combinations = [dict(zip(options, taken, strict=True)) for taken in product(*options.values())]

    def total(choices: dict[str, str]) -> Estimate:
        changes = {field: value for name in offered for field, value in offered[name][choices[name]].items()}
        left_out = standard.left_out - outliers if choices.get("outlier") == "kept" else standard.left_out
        return total_of(replace(standard.by_method(**changes), left_out=left_out))

    totals: list[Estimate] = []
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(total, combinations):
            if len(totals) % _REPORT_EVERY == 0:
                report(Message("Trying methods, {done} of {count}", done=len(totals), count=len(combinations)))
            totals.append(found)
    return Sensitivity(combinations, totals)
