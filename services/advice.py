"""Quota advice: the biomass that a quota is set against, how it is shared, and what it risks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from services.analysis import Analysis
from services.biomass import assess
from services.data import published
from services.data.published import PublishedFigure
from services.data.stock import Stock
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError, OpilioError, require_choice
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.engines.risk import exploitation_risk
from services.plan import Inputs
from services.series import landings_t

QUOTA_STEP_T = 100


@dataclass(frozen=True)
class Advice:
    """All that needs no forecast. `biomass_t` goes by area; `printed` is DFO's own figure for the year."""

    stock: Stock
    survey_year: int
    inputs: Inputs
    biomass_t: dict[str, Estimate]
    tows: int | None
    simulated: bool
    printed: PublishedFigure | None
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
        return round_quota(rate * self.total.mean)

    def exploitation_risk(self, area: str, quota_t: float) -> float:
        return exploitation_risk(self.biomass_t[area], quota_t, reference_rate=self.stock.reference_points.removal_rate)

    def share_out(self, quota_t: float | None, fixed_t: Mapping[str, float]) -> dict[str, float]:
        """Quotas by area. Zones that are not fixed share what is left of the total, in proportion to their biomass.

        Without a total they keep their shares of the starting quota.
        """
        biomass = {zone: estimate.mean for zone, estimate in self.biomass_t.items() if zone != TOTAL}
        for zone in fixed_t:
            require_choice(Message("zone"), zone, biomass)
        free = sum(tonnes for zone, tonnes in biomass.items() if zone not in fixed_t)
        taken = sum(fixed_t.values())
        if quota_t is None:
            quota_t = taken + self.starting_quota_t * (free / (sum(biomass.values()) or 1) if fixed_t else 1)
        if taken > quota_t + 0.5 or (fixed_t and free == 0 and taken < quota_t - 0.5):
            raise OpilioError(
                Message(
                    "The zones' quotas add up to {taken:,.0f} t, but the total is {quota_t:,.0f} t.",
                    taken=taken,
                    quota_t=quota_t,
                )
            )
        rate = max(quota_t - taken, 0) / (free or 1)
        return {TOTAL: quota_t} | {zone: fixed_t.get(zone, rate * tonnes) for zone, tonnes in biomass.items()}


def round_quota(quota_t: float) -> float:
    """Down, so that it never takes more than was allowed."""
    return QUOTA_STEP_T * math.floor(quota_t / QUOTA_STEP_T)


def advise(analysis: Analysis, inputs: Inputs) -> Advice:
    survey, stock, year = analysis.survey, analysis.stock, analysis.year
    landed_t, official = landings_t(analysis, inputs).get(year), published.official_biomass().get(year)
    if inputs != "survey":
        printed = (
            {TOTAL: official}
            if inputs == "official"
            else {area: published.assessed_biomass(area)[year] for area in survey.areas}
        )
        biomass_t = {area: figure.estimate for area, figure in printed.items() if figure}
        return Advice(stock, year, inputs, biomass_t, None, False, printed[TOTAL], landed_t, ())

    assessment = assess(analysis.of_variable(stock.fishable))
    if assessment.total.mean == 0:
        raise NoEstimateError(
            Message(
                "The {year} survey caught nothing that can be fished, so no quota can be set against it.", year=year
            )
        )
    return Advice(
        stock=stock,
        survey_year=year,
        inputs=inputs,
        biomass_t={area: total.estimate for area, total in assessment.areas.items()},
        tows=assessment.areas[TOTAL].tows,
        simulated=survey.simulated,
        printed=official,
        landings_t=landed_t,
        warnings=assessment.warnings,
    )
