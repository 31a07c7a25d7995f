"""The list of commands. Only the one that is run is imported, so none waits for another's libraries."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

import typer

from app.cli.encoding import write_any_character
from app.cli.output import tell
from app.cli.server_commands import opilio
from services.engines.errors import OpilioError

BAD_INPUT = 2


class Command(NamedTuple):
    """`module`, in this package, has a function named for the last of the command's `words`."""

    words: str
    module: str
    summary: str


COMMANDS = (
    Command("serve", "server_commands", "Serve the dashboard."),
    Command("worker", "server_commands", "Do the long jobs of the web processes that share OPILIO_REDIS_URL."),
    Command("biomass", "kriging_commands", "Kriged totals with 95% intervals, for the study area and each zone."),
    Command("cross-validate", "kriging_commands", "Each tow's density, predicted from all the others."),
    Command(
        "sensitivity",
        "advice_commands",
        "One year's total and its risks, by each of several hundred defensible methods.",
    ),
    Command("indicators", "kriging_commands", "The stages, sizes, fishery and habitat, each against its own history."),
    Command("export", "kriging_commands", "The zones with their totals as GeoJSON, or the kriged grid as GeoTIFF."),
    Command(
        "forecast", "advice_commands", "The recruitment stages, fitted up to a survey year and forecast four years on."
    ),
    Command("risk", "advice_commands", "What each quota risks in the season after a survey."),
    Command(
        "hindcast",
        "advice_commands",
        "A forecast refitted at each past year, beside what the survey then found, and scored.",
    ),
    Command("influence", "advice_commands", "A quota's limit and upper risks, without each earlier survey in turn."),
    Command("evaluate", "advice_commands", "How harvest rules do over decades, under six operating models."),
    Command(
        "report",
        "advice_commands",
        "The advice as one file that prints. The first quota is the one advised on, and any more join the options.",
    ),
    Command(
        "mortality",
        "model_commands",
        "Natural mortality by three models and three methods, from our series or the tables published in 2003.",
    ),
    Command(
        "population",
        "model_commands",
        "The instar model's crab per km² by year, instar and stage, or its other tables.",
    ),
    Command("table", "table_commands", "Any table of any page, by its name. Without a name, the list of them."),
    Command(
        "check",
        "data_commands",
        "What was read, a map of a year's tows, and each row left out or mended, with the reason.",
    ),
    Command(
        "fetch",
        "data_commands",
        "Download DFO's snow crab survey, which then becomes the default. If it is broken off, run it again.",
    ),
    Command(
        "index coverage", "model_commands", "Biomass by year, allowing for the parts of the area that a survey missed."
    ),
    Command(
        "index spatiotemporal",
        "model_commands",
        "Totals by year and zone, from a mixed model of all the years together.",
    ),
    Command("index stratified", "model_commands", "The design-based total of each stratum and of the whole, by year."),
    Command("index two-survey", "model_commands", "Animals per km² by year, from two surveys whose vessels changed."),
)


def run(arguments: Sequence[str] | None = None) -> int:
    """The exit code. Bad input gets one line and no traceback."""
    arguments = sys.argv[1:] if arguments is None else arguments
    write_any_character()
    try:
        return int(command_line(arguments)(arguments, prog_name="opilio", standalone_mode=False) or 0)
    except OpilioError as error:
        message = str(error)
    except typer.TyperException as error:
        message = error.format_message()
    except typer.Abort:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    tell("opilio: " + " ".join(message.split()))
    return BAD_INPUT


def command_line(arguments: Sequence[str]) -> typer.Typer:
    """A command that the arguments do not name can only be listed, so it needs no flags and no code."""
    cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    cli.callback(invoke_without_command=True)(opilio)
    index = typer.Typer(help="Indices of abundance, to set beside kriging.")
    cli.add_typer(index, name="index")
    for command in COMMANDS:
        group, _, name = command.words.rpartition(" ")
        register = {"": cli, "index": index}[group].command(name, help=command.summary)
        if name in arguments:
            register(getattr(import_module(f"app.cli.{command.module}"), name.replace("-", "_")))
        else:
            register(lambda: None)
    return cli
