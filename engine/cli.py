"""The `gridworth` command: its arguments and help. The work is in `commands`, which is imported only to do some."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from engine.case.problems import CaseError
from engine.methods.names import DEFAULT_METHOD, METHODS
from engine.resources import LOOPBACK
from engine.version import __version__

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Source = Annotated[str, typer.Argument(metavar="CASE", help="A folder, a zip, a workbook, or the name of a sample.")]
Method = Annotated[str, typer.Option(metavar="M", help=f"One of: {', '.join(METHODS)}.")]
ScenarioName = Annotated[str | None, typer.Option(metavar="ID", help="A scenario that the case holds.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="Years to simulate; with --precision, the most.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Picks a simulation's random numbers; else 0.")]
Precision = Annotated[
    float | None,
    typer.Option(metavar="SHARE", help="Simulate until the cost's standard error is this share of it, such as 0.01."),
]
WorkerCount = Annotated[
    int, typer.Option(min=0, max=256, metavar="N", help="Processes for long work; 0 is every core.")
]
Scheduler = Annotated[str, typer.Option(metavar="ADDRESS", help="A Dask cluster for long work.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with every row and every digit.")]
DecimalMark = Annotated[str | None, typer.Option(metavar="point|comma", help="Settles numbers such as 1,250.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Code page of CSV files that are not Unicode, such as cp1252.")
]


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"gridworth {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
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
    from engine import commands

    raise typer.Exit(commands.dashboard(port, not no_browser, hosted, host, workers, scheduler))


@app.command()
def run(
    source: Source,
    method: Method = DEFAULT_METHOD,
    alternative: Annotated[str, typer.Option(metavar="ID", help="The alternative to build first.")] = "existing",
    scenario: ScenarioName = None,
    years: Years = None,
    seed: Seed = None,
    precision: Precision = None,
    as_json: AsJson = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Print the yearly interruptions and their cost."""
    from engine import commands

    case, shared = commands.Source(source, decimal, encoding), commands.Workers(workers, scheduler)
    commands.run(case, method, alternative, scenario, as_json, shared, years=years, seed=seed, precision=precision)


@app.command()
def compare(
    source: Source,
    method: Method = DEFAULT_METHOD,
    scenario: ScenarioName = None,
    years: Years = None,
    seed: Seed = None,
    precision: Precision = None,
    as_json: AsJson = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Print the cost and benefit of every alternative."""
    from engine import commands

    case, shared = commands.Source(source, decimal, encoding), commands.Workers(workers, scheduler)
    commands.compare(case, method, scenario, as_json, shared, years=years, seed=seed, precision=precision)


@app.command()
def suggest(
    source: Source,
    budget: Annotated[float | None, typer.Option(metavar="X", help="The most that may be invested.")] = None,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Search a network for the measures with the greatest net present value."""
    from engine import commands

    case, shared = commands.Source(source, decimal, encoding), commands.Workers(workers, scheduler)
    commands.suggest(case, budget, scenario, as_json, shared)


@app.command()
def check(source: Source, decimal: DecimalMark = None, encoding: Encoding = None) -> None:
    """List every problem in a case's files."""
    from engine import commands

    commands.check(commands.Source(source, decimal, encoding))


@app.command()
def convert(
    source: Source,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A folder, a .zip or an .xlsx file.")],
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Save a case as a folder, a zip or a workbook."""
    from engine import commands

    commands.convert(commands.Source(source, decimal, encoding), target)


@app.command()
def report(
    source: Source,
    target: Annotated[str, typer.Argument(metavar="OUT", help="An .html, .pptx or .xlsx file.")],
    method: Method = DEFAULT_METHOD,
    scenario: ScenarioName = None,
    years: Years = None,
    seed: Seed = None,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Write the recommendation and its grounds as a web page, a deck or a workbook."""
    from engine import commands

    case, shared = commands.Source(source, decimal, encoding), commands.Workers(workers, scheduler)
    commands.report(case, target, method, scenario, shared, years, seed or 0)


@app.command()
def template(target: Annotated[str, typer.Argument(metavar="OUT", help="A new .xlsx file.")]) -> None:
    """Write an Excel workbook to fill in."""
    from engine import commands

    commands.template(target)


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    if arguments is None:  # the process is this command's own
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and long work goes to processes
        gc.set_threshold(200_000)  # importing makes many objects and no garbage
        atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="gridworth")
    except CaseError as error:
        from engine import commands

        commands.tell_refusal(error)
        sys.exit(BAD_INPUT)
