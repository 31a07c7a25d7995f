"""Flags are drawn from the choices that an analysis uses, so a change there could take one from a user's script."""

from pathlib import Path

import pytest
import typer

from app.cli.commands import command_line

RELEASED = (Path(__file__).parents[2] / "fixtures" / "released-flags.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition(":")[0])
def test_every_flag_that_was_released_is_still_taken(line):
    words, flags = (part.split() for part in line.split(":"))
    command = typer.main.get_command(command_line(words))
    for word in words:
        command = command.commands[word]
    assert set(flags) <= {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
