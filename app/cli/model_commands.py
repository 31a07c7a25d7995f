"""The commands of the Models page."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import as_of, flags_of
from app.cli.options import Data, MeshFile, Output, Year
from app.cli.output import Format, progress, write_table
from services.catalogue.surveys import open_survey
from services.output.tables.models import (
    POPULATION_TABLES,
    coverage_table,
    mortality_table,
    population_table,
    spatiotemporal_table,
    stratified_table,
    two_survey_table,
)
from services.scenario.scenario import Scenario


@flags_of("coverage")
def coverage(scenario: Scenario, data: Data = None, output: Output = Format.TABLE) -> None:
    write_table(coverage_table(open_survey(data), scenario, progress), output)


@flags_of("stratified")
def stratified(scenario: Scenario, data: Data = None, output: Output = Format.TABLE) -> None:
    write_table(stratified_table(as_of(data, scenario, None)), output)


@flags_of("spatiotemporal")
def spatiotemporal(scenario: Scenario, data: Data = None, mesh: MeshFile = None, output: Output = Format.TABLE) -> None:
    write_table(spatiotemporal_table(as_of(data, scenario, None).with_mesh(mesh), scenario, progress), output)


@flags_of("two-survey")
def two_survey(
    scenario: Scenario,
    data: Data = None,
    second_survey: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV table of its sets. The demonstration has its own.")
    ] = None,
    output: Output = Format.TABLE,
) -> None:
    write_table(two_survey_table(open_survey(data), scenario, second_survey, progress), output)


@flags_of("mortality")
def mortality(scenario: Scenario, data: Data = None, year: Year = None, output: Output = Format.TABLE) -> None:
    write_table(mortality_table(open_survey(data), scenario.but(year=year), progress), output)


@flags_of("population")
def population(
    scenario: Scenario,
    data: Data = None,
    sizes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV table of size frequencies. Default: the survey's own.")
    ] = None,
    table: Annotated[
        str, typer.Option(metavar="TEXT", help=f"Which of the page's tables. One of: {', '.join(POPULATION_TABLES)}.")
    ] = "densities",
    output: Output = Format.TABLE,
) -> None:
    write_table(population_table(open_survey(data), scenario, sizes, progress, table), output)
