"""Quota advice: the biomass that a quota is set against, how it is shared, and what it risks."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from services.advice.shares import share
from services.data.published import assessments
from services.data.published.assessments import PublishedFigure
from services.data.published.surprises import surprises_in
from services.data.reading.conventions import STOCK_FILE
from services.data.stock import Stock
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError, OpilioError, require_choice
from services.engines.estimate import Estimate
from services.engines.forecast.posterior import RECENT_YEARS
from services.engines.message import Message
from services.engines.risk.chances import HarvestRule, exploitation_risk
from services.estimation.biomass import Assessment, assess
from services.estimation.series import ADDED, borrowed_years, landings_t
from services.models.spatiotemporal.index import SpatiotemporalIndex, spatiotemporal_index
from services.models.spatiotemporal.inputs import advice_inputs
from services.runtime.jobs import Report
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis

QUOTA_STEP_T = 100
NO_RULE = Message("No harvest rule is given, so the removal reference stands in for it.")


@dataclass(frozen=True)
class Advice:
    """All that needs no forecast. `printed` is DFO's own figure for the year.

    `surveyed_t` goes by area, as the survey reads it. That is what a harvest rule sees, while risks rest on
    `biomass_t`, which differs if the survey is supposed biased. `cautions` go by area too, and are among the
    `warnings`, as are the `points_of_method` that only a scientist needs. If the biomass is the spatiotemporal model's,
    `kriged_t` is the total that it replaces. `failures` names the zones whose totals give no risk, and says why.
    """

    stock: Stock
    survey_year: int
    inputs: Inputs
    surveyed_t: dict[str, Estimate]
    survey_reads: float
    tows: dict[str, int]
    simulated: bool
    printed: PublishedFigure | None
    added_by_user: bool
    landings_t: float | None
    vessel_change: int | None
    cautions: dict[str, tuple[str, ...]]
    failures: dict[str, str]
    points_of_method: tuple[str, ...]
    warnings: tuple[str, ...]
    kriged_t: Estimate | None = None

    @cached_property
    def biomass_t(self) -> dict[str, Estimate]:
        return {area: surveyed.scaled(1 / self.survey_reads) for area, surveyed in self.surveyed_t.items()}

    @property
    def surveyed_total_t(self) -> float:
        return self.surveyed_t[TOTAL].mean

    @property
    def fishing_year(self) -> int:
        return self.survey_year + 1

    @property
    def total(self) -> Estimate:
        return self.biomass_t[TOTAL]

    @property
    def removal_rate(self) -> float:
        return removal_rate_of(self.stock)

    @property
    def levels_t(self) -> tuple[float, float] | None:
        """The limit and the upper reference, if the stock has both."""
        points = self.stock.reference_points
        return None if points.limit_t is None or points.upper_t is None else (points.limit_t, points.upper_t)

    @property
    def rule(self) -> HarvestRule:
        """For a stock that has none, the removal reference stands in."""
        return self.stock.harvest_rule or HarvestRule(((0, self.removal_rate),))

    @property
    def rule_rate(self) -> float:
        return self.rule.rate(self.surveyed_total_t)

    @property
    def step_t(self) -> float:
        """What quotas are rounded to: at most a hundredth of the stock, from 1 to 100 t."""
        return min(10.0 ** math.floor(math.log10(max(self.surveyed_total_t / 100, 1))), QUOTA_STEP_T)

    @property
    def starting_quota_t(self) -> float:
        """The lower of what the harvest rule and the removal reference allow."""
        return self.quota_at(min(self.rule_rate, self.removal_rate))

    def quota_at(self, rate: float) -> float:
        return round_quota(rate * self.surveyed_total_t, self.step_t)

    def exploitation_risk(self, area: str, quota_t: float) -> float:
        return exploitation_risk(self.biomass_t[area], quota_t, reference_rate=self.removal_rate)

    def risk_to_show(self, area: str, quota_t: float) -> float | None:
        """The exploitation risk, or None for a zone whose total failed the gate badly."""
        return None if area in self.failures else self.exploitation_risk(area, quota_t)

    def share_out(
        self, quota_t: float | None, fixed_t: Mapping[str, float], shares: Mapping[str, float] | None = None
    ) -> dict[str, float]:
        """Quotas by area. Zones that are not fixed share what is left of the total, by `shares` or else by biomass.

        Without a total they keep their shares of the starting quota.
        """
        biomass = {zone: estimate.mean for zone, estimate in self.biomass_t.items() if zone != TOTAL}
        for zone in (*fixed_t, *(shares or ())):
            require_choice(Message("zone"), zone, biomass)
        if shares and (lacking := [zone for zone in biomass if zone not in shares]):
            message = Message("Give every zone a share, or none. These have none: {zones}.", zones=", ".join(lacking))
            raise OpilioError(message)

        def shared(tonnes: float, zones: Collection[str]) -> dict[str, float]:
            weights = shares if shares and any(shares[zone] for zone in zones) else biomass
            return share(tonnes, {zone: weights[zone] for zone in zones})

        if quota_t is None:
            zones_t = shared(self.starting_quota_t, biomass) | dict(fixed_t)
            return {TOTAL: round(sum(zones_t.values()), 6) if fixed_t else self.starting_quota_t} | zones_t
        free = [zone for zone in biomass if zone not in fixed_t]
        taken = sum(fixed_t.values())
        if taken > quota_t + 0.5 or (fixed_t and not free and taken < quota_t - 0.5):
            raise OpilioError(
                Message(
                    "The zones' quotas add up to {taken:,.0f} t, but the total is {quota_t:,.0f} t.",
                    taken=taken,
                    quota_t=quota_t,
                )
            )
        zones_t = shared(max(quota_t - taken, 0), free) | dict(fixed_t)
        return {TOTAL: quota_t} | {zone: zones_t[zone] for zone in biomass}


def round_quota(quota_t: float, step_t: float = QUOTA_STEP_T) -> float:
    """Down, so that it never takes more than was allowed."""
    return step_t * math.floor(quota_t / step_t)


def takes_quota(analysis: Analysis) -> bool:
    """Whether a quota can be set against the analysis's variable."""
    stock = analysis.stock
    return analysis.variable == stock.variable(stock.fishable) and why_no_advice(stock) is None


def why_no_advice(stock: Stock) -> str | None:
    if stock.variable(stock.fishable).unit != "t":
        return Message("A quota is in tonnes, so its risk takes a catch in weight. This survey's is a count.")
    if stock.reference_points.removal_rate is None:
        return Message(
            "The risk of a quota takes a removal reference: the share of the stock that a fishery should not exceed. "
            "Give it on the Data page, as removal_rate in stock.toml, or with --removal-percent."
        )
    return None


def removal_rate_of(stock: Stock) -> float:
    if why_not := why_no_advice(stock):
        raise NoEstimateError(why_not, choice=STOCK_FILE)
    return stock.reference_points.removal_rate or 0.0


def advise(analysis: Analysis, inputs: Inputs, report: Report = lambda _: None) -> Advice:
    """The advice for the season after the analysis's survey. There is none if its total fails the gate badly."""
    advice = _standard_advice(analysis, inputs)
    if inputs == "survey" and (model := advice_inputs(analysis)):
        advice = _by_the_model(advice, analysis, spatiotemporal_index(model, report))
    if TOTAL in advice.failures:
        raise NoEstimateError(advice.failures[TOTAL])
    return advice


def _by_the_model(advice: Advice, analysis: Analysis, index: SpatiotemporalIndex) -> Advice:
    cautions = index.cautions_in(analysis.year)
    of_the_model = [caution for said in cautions.values() for caution in said]
    cautions[TOTAL] += (*_surprises(analysis, "survey"), *analysis.survey.landings_cautions)
    kept = [warning for warning in advice.warnings if warning not in advice.points_of_method]
    return replace(
        advice,
        surveyed_t={area: totals[analysis.year] for area, totals in index.totals.items()},
        cautions=cautions,
        failures=index.failures_in(analysis.year),
        points_of_method=(),
        warnings=tuple(dict.fromkeys([*of_the_model, *_model_notes(index), *kept, *index.warnings])),
        kriged_t=advice.surveyed_t[TOTAL],
    )


def _model_notes(index: SpatiotemporalIndex) -> list[str]:
    notes = [
        Message(
            "The biomass is the spatiotemporal model's, and not kriged as is standard. Recruits, survival and their "
            "track record still rest on the kriged series."
        ),
        Message(
            "On simulated surveys this model's intervals held the truth less often than kriging's, so its risks may be "
            "too sure."
        ),
    ]
    if index.error_correlation is not None:
        notes.append(
            Message(
                "The model's errors are correlated between years, by {correlation:.2f} from one to the next. The risks "
                "do not carry that: they take this year's error alone.",
                correlation=index.error_correlation,
            )
        )
    return list(notes)


def _standard_advice(analysis: Analysis, inputs: Inputs) -> Advice:
    survey = analysis.survey
    stock = analysis.stock
    year = analysis.year
    removal_rate_of(stock)
    assessment = _assessment(analysis) if inputs == "survey" else None
    if assessment:
        printed = assessments.official_biomass().get(year) if stock.published else None
        surveyed_t = {area: total.estimate for area, total in assessment.areas.items()}
    elif inputs == "official":
        printed = analysis.official.biomass(year)
        surveyed_t = {TOTAL: printed.estimate}
    else:
        printed = assessments.assessed_biomass(TOTAL)[year]
        areas = [area for area in survey.areas if area in assessments.AREAS]
        surveyed_t = {area: assessments.assessed_biomass(area)[year].estimate for area in areas}
    simulated = bool(assessment) and survey.simulated
    vessel_change = None if simulated else _recent_vessel_change(analysis)
    borrowed = borrowed_years(analysis, inputs)
    surprises = _surprises(analysis, inputs)
    cautions = dict(assessment.cautions) if assessment else {}
    if of_inputs := (*surprises, *(survey.landings_cautions if assessment else ())):
        cautions[TOTAL] = (*cautions.get(TOTAL, ()), *of_inputs)
    return Advice(
        stock=stock,
        survey_year=year,
        inputs=inputs,
        surveyed_t=surveyed_t,
        survey_reads=analysis.survey_reads,
        tows={area: total.tows for area, total in assessment.areas.items()} if assessment else {},
        simulated=simulated,
        printed=printed,
        added_by_user=borrowed.get(year) == ADDED and "commercial_t" in analysis.official.added[year],
        landings_t=landings_t(analysis, inputs).get(year),
        vessel_change=vessel_change,
        cautions=cautions,
        failures=assessment.failures if assessment else {},
        points_of_method=assessment.points_of_method if assessment else (),
        warnings=(*(assessment.warnings if assessment else ()), *surprises, *_bias_notes(analysis, vessel_change)),
    )


def _surprises(analysis: Analysis, inputs: Inputs) -> tuple[str, ...]:
    borrowed = borrowed_years(analysis, inputs)
    return tuple(one.sentence for one in surprises_in(analysis.official) if one.year in borrowed)


def _assessment(analysis: Analysis) -> Assessment:
    assessment = assess(analysis.of_variable(analysis.stock.fishable))
    if assessment.total.mean == 0:
        message = Message(
            "The {year} survey caught nothing that can be fished, so no quota can be set against it.",
            year=analysis.year,
        )
        raise NoEstimateError(message)
    return assessment


def _recent_vessel_change(analysis: Analysis) -> int | None:
    """The last change, while it lies within the years of recent survival or half the series was surveyed before it."""
    first = max(analysis.stock.series_start, 0 if analysis.stock.published else min(analysis.survey.tows))
    change = max((year for year in analysis.stock.vessel_changes if first < year <= analysis.year), default=None)
    if change is None:
        return None
    years_with_it = analysis.year - change + 1
    return change if years_with_it <= max(RECENT_YEARS, change - first) else None


def _bias_notes(analysis: Analysis, vessel_change: int | None) -> list[str]:
    notes: list[str] = []
    if vessel_change:
        notes.append(
            Message(
                "The survey changed vessel in {year}. If the new one catches more than the old, the stock is smaller "
                "than it seems and every risk is higher. A survey bias shows by how much.",
                year=vessel_change,
            )
        )
    if analysis.survey_reads != 1:
        notes.append(
            Message(
                "The survey is supposed to read {reads:.4g} times the true stock, so biomass and recruits are divided "
                "by that.",
                reads=analysis.survey_reads,
            )
        )
    return notes
