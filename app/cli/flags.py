"""Command flags made from the scenario's fields, so that a flag and its place in a link cannot drift apart."""

import inspect
from collections.abc import Callable
from functools import wraps
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer

from services.catalogue.surveys import open_survey
from services.engines.errors import OpilioError
from services.language import say, speaking
from services.scenario.advice_choices import AdviceChoices
from services.scenario.analysis import Analysis
from services.scenario.kriging_choices import INDEPENDENT_CHECK
from services.scenario.model_choices import ModelChoices
from services.scenario.scenario import METHOD_CHOICES, Scenario
from services.scenario.spatiotemporal_choices import SpatiotemporalChoices
from services.scenario.uses import USES

Command = Callable[..., None]

# A command takes a file where a link names an upload, and may take several quotas. --inputs serves `mortality`.
_READ_BY_COMMANDS = ("quota", "mesh", "second_survey", "sizes", "mortality_inputs")
_PRESET_HELP = "Start from the method of the 2012 assessment's independent check. Other flags override it."
_PRESET = inspect.Parameter(
    "independent_check",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[bool, typer.Option("--independent-check", help=_PRESET_HELP, rich_help_panel="Method")],
)


def flags_of(analysis: str, *also: str) -> Callable[[Command], Command]:
    """Give a command a flag for each choice that its analysis uses, but for those that it reads itself."""
    return scenario_flags(*(name for name in USES[analysis] if name not in _READ_BY_COMMANDS), *also)


def scenario_flags(*names: str) -> Callable[[Command], Command]:
    """Replace a command's `scenario` parameter with one flag for each named field, and one for the language."""

    names = tuple(dict.fromkeys((*names, "language")))

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(**arguments: Any) -> None:
            given = {name: value for name in names if (value := arguments.pop(name)) not in (None, [])}
            preset = INDEPENDENT_CHECK if arguments.pop("independent_check", False) else {}
            with speaking("fr" if given.get("language") == "fr" else "en"):
                try:
                    command(scenario=Scenario.of(**preset | given), **arguments)
                except OpilioError as error:
                    raise OpilioError(say(error.message)) from error

        own = [
            parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "scenario"
        ]
        parameters = [*own, *map(_flag, names), *[_PRESET] * ("model" in names)]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorate


def as_of(data: str | None, scenario: Scenario, year: str | None, added_years: str | None = None) -> Analysis:
    """The analysis that `--data`, `--year N` and the other flags ask for."""
    return Analysis.of(open_survey(data), scenario.but(year=year), added_years=added_years)


def in_years(data: str | None, scenario: Scenario, year: str | None) -> Analysis:
    """The same for a command that also takes `--year all`."""
    every_year = year == "all"
    return Analysis.of(open_survey(data), scenario.but(year=None if every_year else year), every_year=every_year)


def _flag(name: str) -> inspect.Parameter:
    """Values stay text here. The scenario checks them, with the same words for a flag as for a link."""
    field = Scenario.model_fields[name]
    kind: Any = field.annotation
    while get_origin(kind) in (Union, UnionType, Annotated):
        kind = next(option for option in get_args(kind) if option is not NoneType)
    repeated = get_origin(kind) in (tuple, dict)
    explained = [field.description]
    if get_origin(kind) is Literal:
        explained.append(f"One of: {', '.join(get_args(kind))}.")
    flag = name.removesuffix("_year").replace("_", "-") if name in ModelChoices.model_fields else name.replace("_", "-")
    if field.default and not repeated and kind is not bool:
        explained.append(f"Default: {field.default}.")
    option = typer.Option(
        f"--{flag}/--no-{flag}" if field.default is True else f"--{flag}",
        help=" ".join(filter(None, explained)),
        metavar=None if kind is bool else "N" if kind in (int, float) else "TEXT",
        show_default=False,
        rich_help_panel="Method"
        if name in METHOD_CHOICES
        else "Spatiotemporal model"
        if name in SpatiotemporalChoices.model_fields
        else "Advice"
        if name in AdviceChoices.model_fields
        else None,
    )
    written: Any = bool if kind is bool else list[str] if repeated else str
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[written | None, option]
    )
