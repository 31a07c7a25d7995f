"""The commands that make a forecast, and give the risks that rest on it."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import as_of, flags_of
from app.cli.options import AddedYears, Data, MeshFile, Output, Quota, Quotas, Year
from app.cli.output import Format, progress, write_file, write_table
from services.catalogue.surveys import DEMONSTRATION, downloaded_folder
from services.engines.errors import require_choice
from services.engines.message import Message
from services.evaluation.trial import RUNS
from services.forecast.hindcast import Hindcast
from services.output.report import gather_report
from services.output.tables.advice import forecast_table, risk_table
from services.output.tables.evaluation import evaluation_table
from services.output.tables.kriging import sensitivity_table
from services.output.tables.record import hindcast_table, influence_table
from services.scenario.scenario import Scenario


@flags_of("forecast")
def forecast(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    added_years: AddedYears = None,
    output: Output = Format.TABLE,
) -> None:
    write_table(forecast_table(as_of(data, scenario, year, added_years), scenario.inputs, progress), output)


@flags_of("risk", "variable")
def risk(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    quota: Quotas = None,
    added_years: AddedYears = None,
    mesh: MeshFile = None,
    output: Output = Format.TABLE,
) -> None:
    quotas_t = [scenario.but(quota=tonnes).quota or 0.0 for tonnes in quota or ()]
    analysis = as_of(data, scenario, year, added_years).with_mesh(mesh)
    write_table(risk_table(analysis, scenario, quotas_t, progress), output)


@flags_of("record")
def hindcast(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    of: Annotated[
        str, typer.Option(metavar="TEXT", help="What to forecast: recruits, residual or biomass.")
    ] = "recruits",
    since: Annotated[int, typer.Option("--from", metavar="Y", help="The first origin.", show_default=False)] = 0,
    added_years: AddedYears = None,
    output: Output = Format.TABLE,
) -> None:
    asked = Hindcast.asked_by(scenario, of, since)
    write_table(hindcast_table(as_of(data, scenario, year, added_years), asked, progress), output)


@flags_of("risk")
def influence(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    quota: Quota = None,
    added_years: AddedYears = None,
    output: Output = Format.TABLE,
) -> None:
    write_table(influence_table(as_of(data, scenario, year, added_years), scenario.but(quota=quota), progress), output)


@flags_of("evaluation")
def evaluate(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    runs: Annotated[int, typer.Option(metavar="N", help="The runs of each procedure in each operating model.")] = RUNS,
    reverse: Annotated[
        bool,
        typer.Option("--reverse", help="Give the highest rate, and scaling of the rule, within --most-limit-percent."),
    ] = False,
    replay: Annotated[bool, typer.Option("--replay", help="Run the procedures through the real past.")] = False,
    added_years: AddedYears = None,
    output: Output = Format.TABLE,
) -> None:
    analysis = as_of(data, scenario, year, added_years)
    write_table(evaluation_table(analysis, scenario, progress, runs=runs, reverse=reverse, replayed=replay), output)


@flags_of("sensitivity")
def sensitivity(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    quota: Quota = None,
    output: Output = Format.TABLE,
) -> None:
    table = sensitivity_table(as_of(data, scenario, year), scenario.but(quota=quota), progress)
    write_table(table, output)


@flags_of("report", "variable")
def report(
    scenario: Scenario,
    data: Data = None,
    year: Year = None,
    quota: Quotas = None,
    added_years: AddedYears = None,
    mesh: MeshFile = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="An .html file, or .xlsx for its tables alone.")] = Path(
        "report.html"
    ),
) -> None:
    from components.report.document import report_html
    from components.report.workbook import report_workbook

    writers = {".html": report_html, ".htm": report_html, ".xlsx": report_workbook}
    require_choice(Message("file ending"), out.suffix.lower(), writers)
    quotas = quota or []
    scenario = scenario.but(quota=quotas[0] if quotas else None, option=(*scenario.option, *quotas[1:]))
    analysis = as_of(data, scenario, year, added_years).with_mesh(mesh)
    data = data or (DEMONSTRATION if analysis.survey.is_demonstration else str(downloaded_folder()))
    gathered = gather_report(analysis, scenario, data, progress)
    write_file(out, writers[out.suffix.lower()](gathered))
