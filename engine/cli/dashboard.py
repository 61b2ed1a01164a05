"""`gridworth`, with no command."""

import os
from typing import Annotated

import typer

from engine.case.problems import refusal
from engine.cli.options import Scheduler
from engine.resources import LOOPBACK
from engine.version import __version__


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"gridworth {__version__}")
        raise typer.Exit


def _serve(port: int | None, browser: bool, hosted: bool, host: str, workers: int | None, scheduler: str) -> int:
    """Serve until stopped, and return the exit status."""
    from engine.cli import launch
    from engine.workers import Workers

    if hosted:
        os.environ["GRIDWORTH_HOSTED"] = "1"
    try:
        launch.check_host(host)
        port = launch.free_port(port, host)
    except launch.LaunchError as error:
        raise refusal(str(error)) from error
    Workers(scheduler=scheduler).connect()
    given = {"GRIDWORTH_WORKERS": workers, "GRIDWORTH_SCHEDULER": scheduler or None}
    os.environ.update({name: str(value) for name, value in given.items() if value is not None})
    print(f"Starting Gridworth at {launch.url(host, port)} (Ctrl+C stops it)", flush=True)
    return launch.serve(port, browser=browser, host=host)


def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, metavar="N", help="The dashboard's port; else 8501 or the next free."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Serve the dashboard without opening it.")] = False,
    hosted: Annotated[
        bool, typer.Option("--hosted", help="Serve many visitors, kept apart and within limits.")
    ] = False,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. Any but this computer's own needs --hosted.")
    ] = LOOPBACK,
    workers: Annotated[
        int | None,
        typer.Option(
            min=0, max=256, metavar="N", help="Processes for long work; 0 is every core. Else 0, or 1 if hosted."
        ),
    ] = None,
    scheduler: Scheduler = "",
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """What supply interruptions cost, and which investment pays. With no command, open the dashboard."""
    if context.invoked_subcommand:
        if workers or scheduler:
            context.fail("Write --workers and --scheduler after the command.")
        if port or no_browser:
            context.fail("--port and --no-browser belong to the dashboard. Leave them out, or give no command.")
        if hosted or host != LOOPBACK:
            context.fail("--hosted and --host belong to the dashboard. Leave them out, or give no command.")
        return
    raise typer.Exit(_serve(port, not no_browser, hosted, host, workers, scheduler))
