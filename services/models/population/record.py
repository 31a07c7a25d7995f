"""The track record of the males' projected recruits: refitted at each past year, on the sizes known then."""

from contextlib import suppress
from typing import Literal

from services.data.model_tables.sizes import SizeTable
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.forecast.scoring import judge_lognormal
from services.engines.message import Message
from services.forecast.hindcast import HORIZONS, Hindcast, Trial, converged_trials, hindcast, record_warnings
from services.models.population.fit import FEWEST_YEARS, chosen_options, population, population_inputs
from services.models.population.recruits import Recruits
from services.models.population.summary import summarise
from services.runtime.cache import cache_key
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

Forecaster = Literal["instars", "instars-rescaled", "stages"]
Record = dict[Forecaster, list[Trial]]

FORECASTER_NAMES: dict[Forecaster, str] = {
    "instars": Message("This model"),
    "instars-rescaled": Message("This model, rescaled"),
    "stages": Message("The stage model"),
}
NO_PROJECTION = Message("A projection takes sizes of males that tell new matures from older ones.")


def projection_warnings(record: Record) -> list[str]:
    """What must be said of each model's record, under that model's name."""
    return [
        Message("{name}: {caution}", name=FORECASTER_NAMES[forecaster], caution=warning)
        for forecaster, trials in record.items()
        if forecaster != "instars-rescaled"  # It has the same fits as "instars".
        for warning in record_warnings(trials)
    ]


def record_key(analysis: Analysis, sizes: SizeTable, scenario: Scenario) -> str:
    inputs = population_inputs(analysis.survey, sizes, scenario)
    return cache_key("population record", inputs.key, chosen_options(inputs, scenario), analysis.key("record"))


def projection_record(analysis: Analysis, sizes: SizeTable, scenario: Scenario, report: Report) -> Record:
    """The instar model is judged on the tows' mean, and the stage model on kriged totals, in the same years."""
    if scenario.sex != "male":
        raise NoEstimateError(NO_PROJECTION, choice="sex")
    survey = analysis.survey
    area_km2 = survey.area_km2
    surveyed = population_inputs(survey, sizes, scenario).surveyed

    def as_of(year: int) -> tuple[Recruits, bool]:
        inputs = population_inputs(survey, sizes, scenario.but(from_year=surveyed[0], to_year=year))
        fitted = population(inputs, chosen_options(inputs, scenario))
        if (recruits := summarise(fitted).recruits) is None:
            raise NoEstimateError(NO_PROJECTION, choice="sex")
        return recruits, fitted.fit.converged

    origins = [year for year in surveyed[FEWEST_YEARS - 1 :] if any(year + step in surveyed for step in HORIZONS)]
    if not origins:
        raise NoEstimateError(
            Message("A track record takes at least {years} comparable surveys.", years=FEWEST_YEARS + 1)
        )
    report(Message("Fitting the population model, which can take a minute"))
    found = {year: area_km2 * density for year, density in as_of(surveyed[-1])[0].found.items()}
    record: Record = {"instars": [], "instars-rescaled": []}
    for done, origin in enumerate(origins):
        report(Message("Refitting as of {year}, {step} of {count}", year=origin, step=done + 1, count=len(origins)))
        recruits, converged = as_of(origin)
        for trials, projected in zip(record.values(), (recruits.plain, recruits.rescaled), strict=True):
            for year in (origin + step for step in HORIZONS if origin + step in found):
                observed = Estimate(found[year], 0)
                judged = judge_lognormal(projected[year].scaled(area_km2), observed)
                trials.append(Trial(origin, year, judged, observed, found[origin], converged))
    converged_trials(record["instars"])
    if not sizes.simulated and not survey.simulated:
        asked = {(trial.origin, trial.year) for trial in record["instars"]}
        with suppress(NoEstimateError):
            theirs = hindcast(analysis.in_year(surveyed[-1]), Hindcast(since=origins[0]), report)
            if same := [trial for trial in theirs if (trial.origin, trial.year) in asked]:
                record["stages"] = same
    return record
