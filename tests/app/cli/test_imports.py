"""A command's start is mostly the import of libraries, so these tests hold it to those that it uses."""

import pytest

from app.cli.commands import COMMANDS
from services.runtime.cache import forget_in_memory
from tests.processes import printed

RUN_AND_LIST_MODULES = """
import sys
from app.__main__ import main
try:
    main()
except SystemExit as end:
    assert end.code == 0
print(*sys.modules)
"""
SLOW = {"arviz", "celery", "dash", "flask", "matplotlib", "numba", "nutpie", "pandas", "plotly", "pymc", "pyproj"}
SLOW |= {"pytensor", "redis", "requests", "scipy", "skgstat"}


def imported_by(*arguments):
    return set(printed("-c", RUN_AND_LIST_MODULES, *arguments).splitlines()[-1].split())


def test_the_list_of_commands_imports_no_mathematics():
    imported = imported_by("--help")
    assert "typer" in imported
    assert not imported & {*SLOW, "numpy", "pydantic", "shapely"}


@pytest.mark.parametrize("command", ["biomass", "forecast", "risk"])
def test_a_cached_command_imports_no_slow_library(opilio, dfo_folder, command):
    arguments = (command, "--data", dfo_folder, "--year", "2012", "--format", "csv")
    forget_in_memory()  # A result that only this process holds would not be on the disk.
    assert opilio(*arguments).code == 0
    assert not imported_by(*arguments) & SLOW


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.words)
def test_each_listed_command_exists_and_has_its_flags(opilio, command):
    shown = opilio(f"{command.words} --help")
    assert shown.code == 0
    assert any(flag in shown.out for flag in ("--data", "--jobs", "--base-url"))
    assert ("--sampler" in shown.out) == (
        command.words in ("forecast", "risk", "hindcast", "influence", "report", "sensitivity", "evaluate", "table")
    )
