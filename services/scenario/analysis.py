"""A scenario held against its survey: defaults filled in, and every name checked."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Self

from services.catalogue.added_years import official_series
from services.data.published import assessments
from services.data.published.official import OfficialSeries
from services.data.stock import Stock, TowKey, Variable
from services.data.survey import FEWEST_TOWS, Survey, Tows, year_spans
from services.engines.errors import NoEstimateError, OpilioError
from services.engines.forecast.posterior import Sampler
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.risk.chances import HarvestRule
from services.runtime.cache import cache_key
from services.scenario.advice_choices import AdviceChoices, Inputs, rule_corners
from services.scenario.kriging_choices import HAND_SET, KrigingChoices
from services.scenario.scenario import Scenario
from services.scenario.spatiotemporal_choices import SpatiotemporalChoices


@dataclass(frozen=True)
class Analysis:
    """One variable in one year, by one method. `left_out` tows stay out of variograms, and stay in kriging.

    `stock` is the survey's, with any reference points that the scenario changes.
    Parameters set by hand suit one variance, so they hold only for the variable and years in `hand_set_for`.
    The fields from `sampler` on bear only on the series, the forecast and the advice, and are no part of `key`.
    `survey_reads` is the survey's figure over the true one, which is 1 unless the scenario supposes a bias.
    """

    survey: Survey
    stock: Stock
    year: int
    variable: Variable
    method: KrigingChoices
    left_out: frozenset[TowKey]
    hand_set_for: tuple[str, tuple[int, ...]]
    sampler: Sampler = "fast"
    official: OfficialSeries = field(default_factory=OfficialSeries)
    fill_gaps: bool = True
    without_years: frozenset[int] = frozenset()
    survey_reads: float = 1.0
    spatiotemporal: SpatiotemporalChoices = field(default_factory=SpatiotemporalChoices)
    mesh_file: Path | None = None

    @classmethod
    def of(
        cls, survey: Survey, scenario: Scenario, *, every_year: bool = False, added_years: str | Path | None = None
    ) -> Self:
        """A tow named without a year is the chosen year's; with `every_year`, that of each year with the name."""
        with _blaming("variable"):
            variable = survey.stock.variable(scenario.variable or survey.stock.fishable)
        official = official_series(added_years) if survey.stock.published or added_years else OfficialSeries()
        with _blaming("year"):
            year = _year(survey, scenario, official)
        years = list(survey.tows) if every_year else [year]
        with _blaming("exclude"):
            left_out = {tow for name in scenario.exclude for tow in _tows_named(survey, name, years)}
        choices = {name: getattr(scenario, name) for name in KrigingChoices.model_fields}
        choices["method"] = scenario.method if survey.depths else "ok"
        model = {name: getattr(scenario, name) for name in SpatiotemporalChoices.model_fields}
        return cls(
            survey=survey,
            stock=_as_planned(survey.stock, scenario),
            year=year,
            variable=variable,
            method=KrigingChoices.model_construct(**choices),
            left_out=frozenset(left_out.union(() if scenario.keep_outliers else survey.stock.outliers)),
            hand_set_for=(variable.name, tuple(years)),
            sampler=scenario.sampler,
            official=official,
            fill_gaps=scenario.fill_gaps,
            without_years=_earlier_years(survey, scenario, year, official),
            survey_reads=1 + scenario.survey_bias_percent / 100,
            spatiotemporal=SpatiotemporalChoices.model_construct(**model),
        )

    def planned_as(self, other: "Analysis") -> Self:
        """With the other's reference points, and all else that bears on the advice and not on the kriging."""
        shared = ("stock", "sampler", "official", "fill_gaps", "without_years", "survey_reads")
        return replace(self, **{name: getattr(other, name) for name in shared})

    def in_year(self, year: int) -> Self:
        return replace(self, year=year)

    def of_variable(self, name: str) -> Self:
        return replace(self, variable=self.survey.stock.variable(name))

    def by_method(self, **changes: object) -> Self:
        return replace(self, method=self.method.model_copy(update=changes))

    def by_sampler(self, sampler: Sampler) -> Self:
        return replace(self, sampler=sampler)

    def by_kriging(self) -> Self:
        """Whatever the scenario takes the biomass from, for a comparison among ways to krige."""
        return replace(self, spatiotemporal=SpatiotemporalChoices())

    def with_mesh(self, file: str | Path | None) -> Self:
        return replace(self, mesh_file=Path(file) if file else None)

    def fitted(self) -> Self:
        return self.by_method(**dict.fromkeys(HAND_SET))

    @property
    def hand_set(self) -> dict[str, float]:
        applies = self.variable.name == self.hand_set_for[0] and self.year in self.hand_set_for[1]
        return {name: value for name in HAND_SET if applies and (value := getattr(self.method, name)) is not None}

    @property
    def neighbourhood(self) -> Neighbourhood:
        return Neighbourhood(self.method.sectors, self.method.neighbours, self.method.radius_km or math.inf)

    @cached_property
    def tows(self) -> Tows:
        tows = self.survey.tows_of(self.year).with_value(self.variable.name)
        if len(tows.ids) < FEWEST_TOWS:
            message = Message(
                "An estimate takes at least {fewest} tows with a value for {name}, and {year} has {count}.",
                year=self.year,
                count=len(tows.ids),
                name=self.variable.name,
                fewest=FEWEST_TOWS,
            )
            raise NoEstimateError(message)
        return tows

    @property
    def series_years(self) -> list[int]:
        """The years whose totals of this variable can be compared."""
        return [year for year in self.survey.years_with(self.variable.name) if year >= self.stock.series_start]

    @property
    def densities(self) -> Floats:
        return self.tows.densities[self.variable.name]

    @property
    def drift(self) -> Floats | None:
        return self.tows.depth_m if self.method.method == "ked" and self.survey.depths else None

    @property
    def window_years(self) -> list[int]:
        """The years of the variogram that have tows, latest first. None lies after the survey year."""
        return [year for year in range(self.year, self.year - self.method.window, -1) if year in self.survey.tows]

    @property
    def left_out_in_window(self) -> list[TowKey]:
        years = self.window_years
        return sorted(
            tow for tow in self.left_out if tow.year in years and tow.tow_id in self.survey.tows[tow.year].ids
        )

    def key(self, *result: object, on: Collection[str] | None = None) -> str:
        """The cache key of a result that rests on this analysis alone, or only `on` some choices of its method."""
        method = _method_key(self.method, tuple(self.hand_set), None if on is None else frozenset(on))
        return cache_key(*result, self.survey.fingerprint, self.year, self.variable.name, method, self._left_out_key)

    @cached_property
    def _left_out_key(self) -> list[str]:
        return [str(tow) for tow in self.left_out_in_window]


@contextmanager
def _blaming(choice: str) -> Iterator[None]:
    """Names the choice at fault in a refusal that names none."""
    try:
        yield
    except OpilioError as error:
        error.choice = error.choice or choice
        raise


@lru_cache(maxsize=64)  # A series asks for thousands of keys, by one method.
def _method_key(method: KrigingChoices, hand_set: tuple[str, ...], on: frozenset[str] | None) -> str:
    choices = method.model_dump(exclude=set(HAND_SET) - set(hand_set))
    return cache_key({name: value for name, value in choices.items() if on is None or name in on})


def published_years(inputs: Inputs, official: OfficialSeries) -> list[int]:
    return official.years if inputs == "official" else sorted(assessments.assessed_landings_t())


def _earlier_years(survey: Survey, scenario: Scenario, year: int, official: OfficialSeries) -> frozenset[int]:
    years = survey.years if scenario.inputs == "survey" else published_years(scenario.inputs, official)
    for left_out in scenario.without_year:
        if not years[0] <= left_out < year:
            message = Message(
                "Only a survey before {year} can be left out, and not {other}.", year=year, other=left_out
            )
            raise OpilioError(message, choice="without_year")
    return frozenset(scenario.without_year)


def _year(survey: Survey, scenario: Scenario, official: OfficialSeries) -> int:
    if scenario.inputs == "survey":
        year = max(survey.years_with(survey.stock.fishable) or survey.tows) if scenario.year is None else scenario.year
        if year not in survey.missing:
            survey.tows_of(year)
        return year
    if not survey.stock.published:
        message = Message("The published series are of southern Gulf snow crab, and not of this stock.")
        raise OpilioError(message, choice="inputs")
    years = published_years(scenario.inputs, official)
    if scenario.year not in (None, *years):
        message = Message(
            "That published series has no year {year}. Choose from: {years}.",
            year=scenario.year,
            years=year_spans(years),
        )
        raise OpilioError(message)
    return scenario.year or years[-1]


def _as_planned(stock: Stock, advice_choices: AdviceChoices) -> Stock:
    changes = {
        "removal_rate": advice_choices.removal_percent and advice_choices.removal_percent / 100,
        "limit_t": advice_choices.limit_t,
        "upper_t": advice_choices.upper_t,
    }
    points = replace(stock.reference_points, **{name: value for name, value in changes.items() if value is not None})
    if points.limit_t is not None and points.upper_t is not None and points.limit_t >= points.upper_t:
        message = Message("The limit must lie below the upper reference.")
        raise OpilioError(message, choice="limit_t" if advice_choices.upper_t is None else "upper_t")
    rule = HarvestRule(rule_corners(advice_choices.rule)) if advice_choices.rule else stock.harvest_rule
    return replace(stock, reference_points=points, harvest_rule=rule)


def _tows_named(survey: Survey, name: str, years: list[int]) -> list[TowKey]:
    prefix, _, tow_id = name.partition(":")
    if prefix.isdecimal() and tow_id:
        years = [int(prefix)]
    else:
        tow_id = name
    found = [TowKey(year, tow_id) for year in years if year in survey.tows and tow_id in survey.tows[year].ids]
    if not found:
        where = years[0] if len(years) == 1 else Message("any year")
        raise OpilioError(
            Message(
                "There is no tow {tow!r} in {year}. A tow of another year is written YEAR:TOW.", tow=tow_id, year=where
            )
        )
    return found
