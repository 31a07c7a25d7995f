"""Quota advice: the biomass that a quota is set against, how it is shared, and what it risks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from services.analysis import Analysis
from services.biomass import assess
from services.data import published
from services.data.published import PublishedFigure
from services.data.stock import Stock
from services.data.survey import TOTAL
from services.engines.arrays import Floats
from services.engines.errors import NoEstimateError, OpilioError, require_choice
from services.engines.estimate import Estimate
from services.engines.risk import exploitation_risk
from services.forecasts import Forecast, Inputs, require_published

_QUOTA_STEP_T = 100
_CURVE_POINTS = 601


@dataclass(frozen=True)
class Advice:
    """All that needs no forecast. `biomass_t` goes by area; `tows` is None when the biomass is the published one."""

    stock: Stock
    survey_year: int
    biomass_t: dict[str, Estimate]
    tows: int | None
    simulated: bool
    official: PublishedFigure | None
    landings_t: float | None
    warnings: tuple[str, ...]

    @property
    def fishing_year(self) -> int:
        return self.survey_year + 1

    @property
    def total(self) -> Estimate:
        return self.biomass_t[TOTAL]

    @property
    def rule_rate(self) -> float:
        return self.stock.harvest_rule.rate(self.total.mean)

    @property
    def starting_quota_t(self) -> float:
        """The lower of what the harvest rule and the removal reference allow."""
        return self.quota_at(min(self.rule_rate, self.stock.reference_points.removal_rate))

    def quota_at(self, rate: float) -> float:
        """Rounded down, so that it never takes more than that rate."""
        return _QUOTA_STEP_T * math.floor(rate * self.total.mean / _QUOTA_STEP_T)

    def exploitation_risk(self, area: str, quota_t: float) -> float:
        return exploitation_risk(self.biomass_t[area], quota_t, reference_rate=self.stock.reference_points.removal_rate)

    def share_out(self, quota_t: float | None, fixed_t: Mapping[str, float]) -> dict[str, float]:
        """Quotas by area. Zones that are not fixed share what is left of the total, in proportion to their biomass.

        Without a total they keep their shares of the starting quota.
        """
        biomass = {zone: estimate.mean for zone, estimate in self.biomass_t.items() if zone != TOTAL}
        for zone in fixed_t:
            require_choice("zone", zone, biomass)
        free = sum(tonnes for zone, tonnes in biomass.items() if zone not in fixed_t)
        taken = sum(fixed_t.values())
        if quota_t is None:
            quota_t = taken + self.starting_quota_t * free / (sum(biomass.values()) or 1)
        if taken > quota_t + 0.5 or (fixed_t and free == 0 and taken < quota_t - 0.5):
            raise OpilioError(f"The zones' quotas add up to {taken:,.0f} t, but the total is {quota_t:,.0f} t.")
        rate = max(quota_t - taken, 0) / (free or 1)
        return {TOTAL: quota_t} | {zone: fixed_t.get(zone, rate * tonnes) for zone, tonnes in biomass.items()}


@dataclass(frozen=True)
class StockRisks:
    """The two risks that need the forecast, at each of `quotas_t`."""

    quotas_t: Floats
    limit: Floats
    upper: Floats


def advise(analysis: Analysis, inputs: Inputs) -> Advice:
    survey, year = analysis.survey, analysis.year
    if inputs == "published":
        require_published(year)
        biomass_t = {area: published.assessed_biomass(area)[year].estimate for area in survey.areas}
        return Advice(survey.stock, year, biomass_t, None, False, None, published.assessed_landings_t()[year], ())

    assessment = assess(analysis.of_variable(survey.stock.fishable))
    if assessment.total.mean == 0:
        raise NoEstimateError(
            f"The {year} survey caught nothing that can be fished, so no quota can be set against it."
        )
    return Advice(
        stock=survey.stock,
        survey_year=year,
        biomass_t={area: total.estimate for area, total in assessment.areas.items()},
        tows=assessment.areas[TOTAL].tows,
        simulated=survey.simulated,
        official=published.official_biomass().get(year),
        landings_t=survey.landings_t.get(year),
        warnings=assessment.warnings,
    )


def stock_risks(advice: Advice, forecast: Forecast, quotas_t: Floats | None = None) -> StockRisks:
    """Without `quotas_t`, whole curves: from no fishing to a quota beyond which nothing changes."""
    next_year, points = forecast.fit.next_year(advice.total), advice.stock.reference_points
    if quotas_t is None:
        quotas_t = np.linspace(0, next_year.survivors_t.max(), _CURVE_POINTS)
    return StockRisks(
        quotas_t,
        next_year.limit_risk(quotas_t, limit_t=points.limit_t),
        next_year.upper_risk(quotas_t, upper_t=points.upper_t),
    )
