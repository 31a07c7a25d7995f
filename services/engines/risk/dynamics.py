"""The stock from one survey to the next: Wade et al. 2014, equations 8 to 12, with Appendix 1's process error.

    Rem(i + 1) = S × Biomass(i) − L(i + 1) + Normal(0, σ²)
    Biomass(i + 1) = R1(i + 1) + Rem(i + 1)

S is the `survival`, σ the `process_sd_t`, R1 the `recruits_t`, and Rem the residual. L is a quota, or the landings that
were really taken. The step is made on each of many draws. A residual cannot be negative, nor a catch exceed the stock.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from services.engines.estimate import Estimate
from services.engines.numerics.arrays import Floats
from services.engines.risk.chances import HarvestRule, NextYear, ReferencePoints, exploitation_risk

DRAWS = 100_000
QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
_SEED = 2013

# From a year's number (0 is next season), and draws of the biomass and its estimate, to a quota or draws of one.
Policy = Callable[[int, Floats, Floats], Floats | float]


@dataclass(frozen=True)
class Fan:
    mean: float
    quantiles: tuple[float, ...]

    @property
    def low(self) -> float:
        return self.quantiles[0]

    @property
    def high(self) -> float:
        return self.quantiles[-1]

    @staticmethod
    def of(draws: Floats) -> "Fan":
        return Fan(float(draws.mean()), tuple(np.quantile(draws, QUANTILES).tolist()))


@dataclass(frozen=True)
class Season:
    """One fishery, and what the survey after it would find."""

    quota_t: Fan
    catch_t: Fan
    residual_t: Fan
    biomass_t: Fan
    p_exploitation: float
    p_limit: float
    p_upper: float


@dataclass(frozen=True)
class Dynamics:
    """Draws, each reused in turn. `recruits_t` has shape (draws, years ahead), where there is a forecast."""

    survival: Floats
    process_sd_t: Floats
    recruits_t: Floats | None

    def next_year(self, biomass_t: Estimate) -> NextYear:
        of_biomass, of_error = _first_scores()
        survivors = self._survivors(biomass_t.at_scores(of_biomass), of_error)
        return NextYear(survivors, None if self.recruits_t is None else _in_turn(self.recruits_t[:, 0]))

    def after_landings(self, biomass_t: Estimate, landings_t: Sequence[float]) -> list[tuple[Floats, Floats | None]]:
        """Draws of the residual and of the biomass at each later survey. Without recruits, only the first residual."""
        rng = np.random.default_rng(_SEED)
        biomass = biomass_t.draw(rng, DRAWS)
        surveys: list[tuple[Floats, Floats | None]] = []
        for year, landed in enumerate(landings_t):
            residual = np.maximum(self._survivors(biomass, rng.standard_normal(DRAWS)) - landed, 0)
            if self.recruits_t is None or year >= self.recruits_t.shape[1]:
                return [*surveys, (residual, None)]
            biomass = residual + _in_turn(self.recruits_t[:, year])
            surveys.append((residual, biomass))
        return surveys

    def project(
        self, biomass_t: Estimate, policy: Policy, points: ReferencePoints, survey_reads: float = 1
    ) -> list[Season]:
        """As many years as there are recruits.

        Future surveys err by the same share as this one did, and on average find `survey_reads` times the true biomass.
        """
        rate = points.removal_rate
        limit_t = points.limit_t
        upper_t = points.upper_t
        if rate is None or limit_t is None or upper_t is None:
            return []
        rng = np.random.default_rng(_SEED)
        survey_error = Estimate(1, biomass_t.se / biomass_t.mean).scaled(survey_reads)
        biomass = biomass_t.draw(rng, DRAWS)
        estimate = np.full(DRAWS, survey_reads * biomass_t.mean)
        seasons = []
        for year, recruits in enumerate([] if self.recruits_t is None else self.recruits_t.T):
            quota = np.broadcast_to(policy(year, biomass, estimate), DRAWS)
            catch = np.minimum(quota, biomass)
            residual = np.maximum(self._survivors(biomass, rng.standard_normal(DRAWS)) - quota, 0)
            if year == 0 and not np.ptp(quota):  # Known exactly, and the advice gives it too.
                p_exploitation = exploitation_risk(biomass_t, float(quota[0]), reference_rate=rate)
            else:
                p_exploitation = float((quota > rate * biomass).mean())
            biomass = residual + _in_turn(recruits)
            estimate = biomass * survey_error.draw(rng, DRAWS)
            risks = p_exploitation, float((residual <= limit_t).mean()), float((biomass < upper_t).mean())
            seasons.append(Season(Fan.of(quota), Fan.of(catch), Fan.of(residual), Fan.of(biomass), *risks))
        return seasons

    def _survivors(self, biomass_t: Floats, error_scores: Floats) -> Floats:
        return _in_turn(self.survival) * biomass_t + _in_turn(self.process_sd_t) * error_scores


@cache
def _first_scores() -> Floats:
    """The standard normal draws that every projection starts with: for the biomass, and for the first process error."""
    return np.random.default_rng(_SEED).standard_normal((2, DRAWS))


def _in_turn(draws: Floats) -> Floats:
    """As `np.resize`, which is hundreds of times slower for a single value."""
    return np.tile(draws, -(-DRAWS // len(draws)))[:DRAWS]


def with_effects_of(variants: Sequence[Dynamics], standard: Dynamics) -> Dynamics:
    """The standard's draws, moved as if each variant's difference from it added to the others'.

    Differences in mean add and ratios of spread multiply: those of survival as it is, and of recruits in logarithms.
    """
    if not variants:
        return standard

    def moved(draws: Floats, others: list[Floats]) -> Floats:
        mean = draws.mean(axis=0)
        shift = np.sum([other.mean(axis=0) - mean for other in others], axis=0)
        stretch = np.prod([other.std(axis=0) / draws.std(axis=0) for other in others], axis=0)
        return np.asarray(mean + shift + stretch * (draws - mean))

    recruits_t = standard.recruits_t
    if recruits_t is not None:
        logs = [np.log(variant.recruits_t) for variant in variants if variant.recruits_t is not None]
        recruits_t = np.exp(moved(np.log(recruits_t), logs))
    process_sd_t = standard.process_sd_t
    if process_sd_t.any():
        ratios = [variant.process_sd_t.mean() / process_sd_t.mean() for variant in variants]
        process_sd_t = process_sd_t * np.prod(ratios)
    return Dynamics(moved(standard.survival, [variant.survival for variant in variants]), process_sd_t, recruits_t)


def by_quotas(quotas_t: Sequence[float]) -> Policy:
    return lambda year, _biomass, _estimate: quotas_t[year]


def by_rate(rate: float) -> Policy:
    return lambda _year, _biomass, estimate: rate * estimate


def by_rule(rule: HarvestRule) -> Policy:
    return lambda _year, _biomass, estimate: rule.rates(estimate) * estimate


def by_risk(chance: float, removal_rate: float, biomass_t: Estimate) -> Policy:
    """Each year's quota is set today, to exceed the removal reference with this chance, given the earlier ones.

    The first is exact, from today's `biomass_t`. The later ones come from the draws.
    """

    def quota_t(year: int, biomass: Floats, _estimate: Floats) -> float:
        return removal_rate * (biomass_t.quantile(chance) if year == 0 else float(np.quantile(biomass, chance)))

    return quota_t


def rounded_down(policy: Policy, step_t: float) -> Policy:
    return lambda year, biomass, estimate: policy(year, biomass, estimate) // step_t * step_t
