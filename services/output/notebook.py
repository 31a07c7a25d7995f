"""The commands' tables as pandas DataFrames. Keywords are the commands' flags, with underscores."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from services.catalogue.surveys import open_survey
from services.data.survey import Survey
from services.engines.errors import require_choice
from services.engines.message import Message
from services.evaluation.trial import RUNS
from services.forecast.hindcast import Hindcast
from services.output.tables.advice import forecast_table, risk_table
from services.output.tables.evaluation import QuotaFunction, evaluation_table
from services.output.tables.indicators import indicators_table
from services.output.tables.kriging import biomass_table
from services.output.tables.models import (
    coverage_table,
    mortality_table,
    population_table,
    spatiotemporal_table,
    stratified_table,
    two_survey_table,
)
from services.output.tables.reading import check_table, tows_table
from services.output.tables.record import hindcast_table, influence_table
from services.output.tables.table import Table
from services.runtime.libraries import our_settings
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame

Data = Survey | str | Path | None
File = str | Path | None


class OpilioWarning(UserWarning):
    """What the dashboard would say beside a result. A DataFrame also keeps it, in `attrs["notes"]`."""


def load_survey(data: Data = None) -> Survey:
    """From a file, a folder or "demo". By default the downloaded survey, or else the demonstration."""
    return data if isinstance(data, Survey) else open_survey(data)


def tows(survey: Data = None) -> "DataFrame":
    """One row a tow that counts, with the density of each variable."""
    return data_frame(tows_table(load_survey(survey)), warns=False)


def check(survey: Data = None) -> "DataFrame":
    """What was read, and the rows that were left out or mended."""
    return data_frame(check_table(load_survey(survey)), warns=False)


@our_settings()
def estimate(survey: Data = None, *, year: int | Literal["all"] | None = None, **choices: Any) -> "DataFrame":
    """Kriged totals with 95% intervals, for the study area and each zone."""
    every_year = year == "all"
    scenario = _scenario(year=None if every_year else year, **choices)
    return data_frame(
        biomass_table(Analysis.of(load_survey(survey), scenario, every_year=every_year), every_year=every_year)
    )


@our_settings()
def indicators(survey: Data = None, *, year: int | Literal["all"] | None = None, **choices: Any) -> "DataFrame":
    """The stages, sizes, fishery and habitat, each against its own history."""
    every_year = year == "all"
    scenario = _scenario(year=None if every_year else year, **choices)
    analysis = Analysis.of(load_survey(survey), scenario, every_year=every_year)
    return data_frame(indicators_table(analysis, scenario, lambda _: None, every_year=every_year))


@our_settings()
def forecast(survey: Data = None, *, added_years: File = None, **choices: Any) -> "DataFrame":
    """The recruitment stages, fitted up to a survey year and forecast beyond it."""
    scenario = _scenario(**choices)
    return data_frame(forecast_table(_analysis(survey, scenario, added_years), scenario.inputs, lambda _: None))


@our_settings()
def risk(
    survey: Data = None,
    *,
    quota: float | Iterable[float] = (),
    added_years: File = None,
    mesh: File = None,
    **choices: Any,
) -> "DataFrame":
    """What each quota, in tonnes, risks in the season after a survey. Without any, a ladder of round ones."""
    scenario = _scenario(**choices)
    given = quota if isinstance(quota, Iterable) and not isinstance(quota, str) else [quota]
    quotas_t = [scenario.but(quota=tonnes).quota or 0.0 for tonnes in given]
    analysis = _analysis(survey, scenario, added_years).with_mesh(mesh)
    return data_frame(risk_table(analysis, scenario, quotas_t, lambda _: None))


@our_settings()
def hindcast(
    survey: Data = None, *, of: str = "recruits", from_year: int = 0, added_years: File = None, **choices: Any
) -> "DataFrame":
    """The forecast `of` recruits, the residual or the biomass, refitted at each past year and scored on what came."""
    scenario = _scenario(**choices)
    asked = Hindcast.asked_by(scenario, of, from_year)
    return data_frame(hindcast_table(_analysis(survey, scenario, added_years), asked, lambda _: None))


@our_settings()
def influence(survey: Data = None, *, added_years: File = None, **choices: Any) -> "DataFrame":
    """The limit and upper risks of a `quota`, without each earlier survey in turn."""
    scenario = _scenario(**choices)
    return data_frame(influence_table(_analysis(survey, scenario, added_years), scenario, lambda _: None))


@our_settings()
def evaluate(
    survey: Data = None,
    *,
    procedure: str | QuotaFunction | Iterable[str | QuotaFunction] = (),
    runs: int = RUNS,
    reverse: bool = False,
    replay: bool = False,
    added_years: File = None,
    **choices: Any,
) -> "DataFrame":
    """How each `procedure` does over decades, under six operating models.

    A function is given the survey's estimate, and the last quota if it has a second argument. It returns the quota.
    """
    given = [procedure] if isinstance(procedure, str) or not isinstance(procedure, Iterable) else list(procedure)
    scenario = _scenario(procedure=[one for one in given if not callable(one)], **choices)
    table = evaluation_table(
        _analysis(survey, scenario, added_years),
        scenario,
        lambda _: None,
        runs=runs,
        reverse=reverse,
        replayed=replay,
        functions=[one for one in given if callable(one)],
    )
    return data_frame(table)


@our_settings()
def coverage_index(survey: Data = None, **choices: Any) -> "DataFrame":
    """Biomass by year, allowing for uneven coverage. The span is `from_year` to `to_year`."""
    return data_frame(coverage_table(load_survey(survey), _scenario(**choices), lambda _: None))


@our_settings()
def spatiotemporal_index(survey: Data = None, *, mesh: File = None, **choices: Any) -> "DataFrame":
    """Totals by year and zone, from a mixed model of all the years together. `mesh` is a CSV file of triangles."""
    scenario = _scenario(**choices)
    return data_frame(spatiotemporal_table(_analysis(survey, scenario, None).with_mesh(mesh), scenario, lambda _: None))


@our_settings()
def stratified_index(survey: Data = None, *, variable: str | int | None = None) -> "DataFrame":
    """The design-based total of each stratum and of the whole, by year."""
    return data_frame(stratified_table(Analysis.of(load_survey(survey), _scenario(variable=variable))))


@our_settings()
def two_survey_index(survey: Data = None, *, second_survey: str | Path | None = None, **choices: Any) -> "DataFrame":
    """Animals per km² by year, from the survey and a CSV file of a second one."""
    path = Path(second_survey) if second_survey else None
    return data_frame(two_survey_table(load_survey(survey), _scenario(**choices), path, lambda _: None))


@our_settings()
def mortality(survey: Data = None, **choices: Any) -> "DataFrame":
    """Natural mortality by each method and model."""
    return data_frame(mortality_table(load_survey(survey), _scenario(**choices), lambda _: None))


@our_settings()
def population(
    survey: Data = None, *, sizes: str | Path | None = None, table: str = "densities", **choices: Any
) -> "DataFrame":
    """Crab per km² by year, instar and stage, from the survey's own sizes or a CSV file of them.

    `table` may ask for the model's "parameters", mean "widths", "variants" or track "record" instead.
    """
    path = Path(sizes) if sizes else None
    return data_frame(population_table(load_survey(survey), _scenario(**choices), path, lambda _: None, table))


def _analysis(survey: Data, scenario: Scenario, added_years: File) -> Analysis:
    return Analysis.of(load_survey(survey), scenario, added_years=added_years)


def _scenario(**choices: Any) -> Scenario:
    return Link.of(**checked_choices(choices))


def checked_choices(choices: dict[str, Any]) -> dict[str, Any]:
    """A call's keywords as a link's choices. Raises if one is no choice."""
    for name in choices:
        require_choice(Message("choice"), name, Link.model_fields)
    if isinstance(choices.get("variable"), int):  # A species' code.
        return choices | {"variable": str(choices["variable"])}
    return choices


def data_frame(table: Table, *, warns: bool = True) -> "DataFrame":
    """The table's rows, with its notes in `attrs` and, if it `warns`, as warnings too."""
    from pandas import DataFrame

    frame = DataFrame(
        [{name: str(cell) if isinstance(cell, str) else cell for name, cell in row.items()} for row in table.rows]
    )
    frame.attrs["notes"] = [str(note) for note in table.notes]
    for note in table.notes if warns else ():
        if note not in table.routine_notes:
            warnings.warn(str(note), OpilioWarning, stacklevel=4)
    return frame
