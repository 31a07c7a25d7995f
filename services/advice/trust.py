"""How far the limit and upper risks can be trusted: each survival method's record, and the years that they hang on.

Both take some tens of refits, which the fast sampler makes whichever sampler the advice itself is by.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

from services.advice.quota import advise
from services.advice.risk_analysis import analyse_risks
from services.data.survey import year_spans
from services.engines.errors import NoEstimateError
from services.engines.forecast.posterior import Sampler
from services.engines.message import Message
from services.engines.risk.chances import CriticalCatches
from services.estimation.series import series_of
from services.forecast.hindcast import Hindcast, Score, hindcast, score
from services.forecast.recruits import series_key
from services.forecast.survival import methods_for
from services.models.spatiotemporal.inputs import advice_inputs
from services.runtime.cache import cache_key, remember
from services.runtime.jobs import Report
from services.scenario.advice_choices import AdviceChoices, Survival
from services.scenario.analysis import Analysis

MUCH = 0.05  # Five times the difference that two refits' simulation errors make.

_MOST_YEARS_NAMED = 3

ByRisk = dict[str, CriticalCatches]


@dataclass(frozen=True)
class Shift:
    """What one of a quota's risks is with every survey, and without that of one year."""

    year: int
    risk: str
    with_it: float
    without_it: float

    @property
    def size(self) -> float:
        return abs(self.without_it - self.with_it)


@dataclass(frozen=True)
class Influence:
    """The limit and upper risks with every survey, and `without` each earlier one in turn.

    `with_all` holds the very draws that the advice rests on, so that a risk is never given as two figures.
    A refit that did not converge gives no risks. `unconverged` holds its year, or None for the fit to every survey.
    """

    with_all: ByRisk
    without: dict[int, ByRisk]
    unconverged: tuple[int | None, ...] = ()

    @property
    def warnings(self) -> list[str]:
        if None in self.unconverged:
            return [Message("The forecast did not converge, so no year's influence can be measured.")]
        if not self.unconverged:
            return []
        warning = Message(
            "The forecast did not converge without these surveys, so their influence is not known: {years}.",
            years=year_spans([year for year in self.unconverged if year]),
        )
        return [warning]

    def shifts(self, quota_t: float) -> list[Shift]:
        return [
            Shift(year, name, float(self.with_all[name].risk(quota_t)), float(catches.risk(quota_t)))
            for year, rooms in self.without.items()
            for name, catches in rooms.items()
        ]

    def notable(self, quota_t: float) -> dict[int, list[Shift]]:
        """The few years that move a risk by MUCH or more, the strongest first."""
        by_year: dict[int, list[Shift]] = {}
        for shift in sorted(self.shifts(quota_t), key=lambda shift: -shift.size):
            if shift.size >= MUCH and (shift.year in by_year or len(by_year) < _MOST_YEARS_NAMED):
                by_year.setdefault(shift.year, []).append(shift)
        return by_year


@dataclass(frozen=True)
class Trust:
    """`records` scores each method's past forecasts of the next residual, where it has any."""

    records: dict[Survival, Score]
    influence: Influence


def trust(analysis: Analysis, advice_choices: AdviceChoices, report: Report = lambda _: None) -> Trust:
    records = survival_records(analysis.by_sampler("fast"), advice_choices, report)
    return Trust(records, influence(analysis, advice_choices, report, refit_by="fast"))


def trust_key(analysis: Analysis, advice_choices: AdviceChoices) -> str:
    return cache_key("trust", _influence_key(analysis, advice_choices))


def survival_records(analysis: Analysis, advice_choices: AdviceChoices, report: Report) -> dict[Survival, Score]:
    records = {}
    for method in methods_for(analysis.stock):
        with suppress(NoEstimateError):
            records[method] = score(
                hindcast(analysis, Hindcast(advice_choices.inputs, "residual", method, horizons=(1,)), report)
            )
    return records


def influence(
    analysis: Analysis,
    advice_choices: AdviceChoices,
    report: Report = lambda _: None,
    *,
    refit_by: Sampler | None = None,
) -> Influence:
    """The advice's own risks, and those of a refit without each earlier survey.

    The refits are by the analysis's sampler, unless another is named. A year without which a risk could not be given at
    all is passed over.
    """
    advice = advise(analysis, advice_choices.inputs)
    with_all = analyse_risks(advice, analysis, advice_choices)
    if with_all.doubtful:
        return Influence({}, {}, (None,))
    if not with_all.critical_catches:
        return Influence({}, {})
    refitted = analysis.by_sampler(refit_by or analysis.sampler)

    def refit() -> tuple[dict[int, ByRisk], tuple[int, ...]]:
        without = {}
        unconverged = []
        surveyed = series_of(analysis, analysis.stock.residual, advice_choices.inputs)
        years = [year for year in surveyed if year < analysis.year]
        for step, year in enumerate(years, start=1):
            report(Message("Refitting without {year}, {step} of {count}", year=year, step=step, count=len(years)))
            shorter = replace(refitted, without_years=analysis.without_years | {year})
            found = analyse_risks(advice, shorter, advice_choices)
            if found.doubtful:
                unconverged.append(year)
            elif found.critical_catches.keys() == with_all.critical_catches.keys():
                without[year] = found.critical_catches
        return without, tuple(unconverged)

    return Influence(with_all.critical_catches, *remember(_influence_key(refitted, advice_choices), refit))


def _influence_key(analysis: Analysis, advice_choices: AdviceChoices) -> str:
    points = analysis.stock.reference_points
    held_against = [points.limit_t, points.upper_t, analysis.survey_reads]
    model = advice_inputs(analysis) if advice_choices.inputs == "survey" else None
    series = series_key(analysis, advice_choices.inputs)
    return cache_key(
        "influence", series, advice_choices.survival, held_against, analysis.sampler, model and model.key()
    )
