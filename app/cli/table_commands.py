"""The command that prints any table of any page."""

from dataclasses import replace
from typing import Annotated

import typer
from rich.markup import escape

from app.cli.encoding import as_written
from app.cli.flags import scenario_flags
from app.cli.options import AddedYears, Data, MeshFile, Output, Quota, Year
from app.cli.output import Format, progress, write_table
from services.catalogue.surveys import open_survey
from services.scenario.scenario import Scenario

# A table's name implies some choices, and others have flags of their own.
_NO_SCENARIO_FLAG = ("variants", "record", "survey", "year", "quota", "mesh", "sizes", "second_survey")


@scenario_flags(*(name for name in Scenario.model_fields if name not in _NO_SCENARIO_FLAG))
def table(
    scenario: Scenario,
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="The table. Without it, they are listed.")] = None,
    link: Annotated[
        str, typer.Option(metavar="ADDRESS", help="A page's address, whose choices are used. Other flags override it.")
    ] = "",
    data: Data = None,
    year: Year = None,
    quota: Quota = None,
    of: Annotated[
        str | None, typer.Option(metavar="TEXT", help="For track-record: recruits, residual or biomass.")
    ] = None,
    pin: Annotated[
        list[str] | None, typer.Option(metavar="QUERY", help="For comparison: a scenario, as window=1. Repeatable.")
    ] = None,
    added_years: AddedYears = None,
    mesh: MeshFile = None,
    sizes: Annotated[str | None, typer.Option(metavar="FILE", help="A CSV table of size frequencies.")] = None,
    second_survey: Annotated[
        str | None, typer.Option(metavar="FILE", help="A CSV table of a second survey's sets.")
    ] = None,
    output: Output = Format.TABLE,
) -> None:
    from app.page_tables.tables import page_table  # It brings Dash, which --help does not need.

    own_flags = {"year": year, "quota": quota, "record_of": of, "pin": pin}
    found = page_table(
        name,
        open_survey(data) if data else None,
        link,
        scenario.model_dump(exclude_unset=True) | {choice: value for choice, value in own_flags.items() if value},
        added_years=added_years,
        mesh=mesh,
        sizes=sizes,
        second_survey=second_survey,
        as_shown=output is Format.TABLE,
        report=progress,
    )
    if output is Format.TABLE:  # A heading may hold a zone's name, which is no markup.
        rows = [{escape(as_written(heading)): cell for heading, cell in row.items()} for row in found.rows]
        found = replace(found, rows=rows)
    write_table(found, output)
