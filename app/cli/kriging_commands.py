"""The commands that krige. Each reads its flags into a scenario, asks one service and writes one result."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import as_of, flags_of, in_years
from app.cli.options import Data, Output, Year, Years
from app.cli.output import Format, write_file, write_table
from services.engines.errors import require_choice
from services.engines.message import Message
from services.output import exports
from services.output.tables.indicators import indicators_table
from services.output.tables.kriging import biomass_table, cross_validation_table
from services.scenario.scenario import Scenario


@flags_of("biomass")
def biomass(scenario: Scenario, data: Data = None, year: Years = None, output: Output = Format.TABLE) -> None:
    write_table(biomass_table(in_years(data, scenario, year), every_year=year == "all"), output)


@flags_of("biomass")
def cross_validate(scenario: Scenario, data: Data = None, year: Years = None, output: Output = Format.TABLE) -> None:
    write_table(cross_validation_table(in_years(data, scenario, year), every_year=year == "all"), output)


@flags_of("biomass")
def export(
    scenario: Scenario,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .geojson file for the zones, or a .tif for the grid.")],
    data: Data = None,
    year: Year = None,
) -> None:
    writers = {".geojson": exports.zones_geojson, ".tif": exports.grid_geotiff, ".tiff": exports.grid_geotiff}
    require_choice(Message("file ending"), out.suffix.lower(), writers)
    write_file(out, writers[out.suffix.lower()](as_of(data, scenario, year)))


@flags_of("indicators")
def indicators(scenario: Scenario, data: Data = None, year: Years = None, output: Output = Format.TABLE) -> None:
    write_table(
        indicators_table(in_years(data, scenario, year), scenario, lambda _: None, every_year=year == "all"), output
    )
