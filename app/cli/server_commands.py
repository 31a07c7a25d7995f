"""The commands that keep running, and what `opilio` does without any command."""

from typing import Annotated

import typer

from app.cli.options import Data
from app.mantine import import_only_our_controls
from services.engines.errors import OpilioError
from services.runtime.libraries import lasting_imports

Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")]


def opilio(
    context: typer.Context,
    data: Data = None,
    host: Host = "127.0.0.1",
    port: Port = 8050,
    no_browser: NoBrowser = False,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """From a trawl survey to quota advice. Without a command, serve the dashboard."""
    if version:
        from importlib import metadata

        print(f"opilio {metadata.version('opilio')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        serve(data, host, port, no_browser)
    elif (data, host, port, no_browser) != (None, "127.0.0.1", 8050, False):
        raise OpilioError(f"Put flags after the command, as in: opilio {context.invoked_subcommand} --data PATH")


def serve(data: Data = None, host: Host = "127.0.0.1", port: Port = 8050, no_browser: NoBrowser = False) -> None:
    with lasting_imports():
        import_only_our_controls()
        from app.server import run_server

    run_server(data, host, port, open_browser=not no_browser)


def worker(jobs: Annotated[int, typer.Option(min=1, max=64, help="How many to do at once.")] = 4) -> None:
    from services.runtime.worker import run_worker

    run_worker(jobs)
