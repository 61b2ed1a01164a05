"""The `gridworth` command."""

import json
import math
import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import engine
from engine import launch
from engine.api import solver_for
from engine.appraisal import cost_benefit
from engine.appraisal.suggest import search
from engine.case.case import EXISTING, Case
from engine.case.problems import CaseError, refusal
from engine.case.scenario import BASE
from engine.files.template import template_bytes
from engine.files.write import write_file
from engine.methods.simulation.run import Effort
from engine.methods.solver import DEFAULT_METHOD, SIMULATIONS
from engine.reports.formats import check_ending, report_bytes
from engine.views import text
from engine.views.formats import counted, joined
from engine.views.terminal_progress import progress_on
from engine.workers import Workers
from engine.workspace.study import Study

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Source = Annotated[str, typer.Argument(metavar="CASE", help="A folder, a zip, a workbook, or the name of a sample.")]
Method = Annotated[str, typer.Option(metavar="M", help=f"One of: {', '.join(engine.METHODS)}.")]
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


def _report(kind: str, messages: Iterable[object], said: Iterable[object] = ()) -> None:
    errors, known = text.Printer(sys.stderr), set(map(str, said))
    for message in (each for each in messages if str(each) not in known):
        errors.line(f"{kind}: {message}")


def _report_refusal(error: CaseError) -> None:
    _report("Warning", error.warnings)
    _report("Error", error.problems)
    if any(problem.question and problem.question.topic == "decimal" for problem in error.problems):
        _report("Hint", ["Give the decimal mark with --decimal point or --decimal comma."])


def _load(source: str, decimal: str | None, encoding: str | None) -> Case:
    case = engine.load_case(source, decimal=decimal, encoding=encoding)
    _report("Warning", case.warnings)
    return case


def _effort(method: str, **options: float | None) -> dict[str, Any]:
    """The simulation options that were given, with a warning if the method has no use for them."""
    given = {name: value for name, value in options.items() if value is not None}
    if given and method in engine.METHODS and method not in SIMULATIONS:
        names = joined(f"--{name}" for name in given)
        _report("Warning", [f"{method} does not simulate, so it ignores {names}. Use --method {SIMULATIONS[0]}."])
    return given


def _workers(count: int, scheduler: str) -> Workers:
    workers = Workers(count, scheduler)
    workers.connect()
    return workers


def _print_json(content: dict[str, Any]) -> None:
    typer.echo(json.dumps(content, indent=2, allow_nan=False))  # ASCII, so it is the same in every code page


def _headed(*parts: str | None) -> text.Printer:
    out = text.Printer(sys.stdout)
    out.line(" | ".join(filter(None, parts)))
    return out


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"gridworth {engine.__version__}")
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
    ] = launch.LOOPBACK,
    workers: WorkerCount = 0,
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
        if hosted or host != launch.LOOPBACK:
            context.fail("--hosted and --host belong to the dashboard. Leave them out, or give no command.")
        return
    if hosted:
        os.environ["GRIDWORTH_HOSTED"] = "1"
    launch.check_host(host)
    port = launch.free_port(port, host)
    _workers(workers, scheduler)
    given = {"GRIDWORTH_WORKERS": workers, "GRIDWORTH_SCHEDULER": scheduler}
    os.environ.update({name: str(value) for name, value in given.items() if value})
    typer.echo(f"Starting Gridworth at {launch.url(host, port)} (Ctrl+C stops it)")
    raise typer.Exit(launch.serve(port, browser=not no_browser, host=host))


@app.command()
def run(
    source: Source,
    method: Method = DEFAULT_METHOD,
    alternative: Annotated[str, typer.Option(metavar="ID", help="The alternative to build first.")] = EXISTING,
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
    case = _load(source, decimal, encoding)
    effort = _effort(method, years=years, seed=seed, precision=precision)
    result = solver_for(case, scenario, Effort(**effort), _workers(workers, scheduler)).run(method, alternative)
    _report("Warning", result.warnings, case.warnings)
    if as_json:
        _print_json(result.to_json())
    else:
        text.print_result(_headed(case.name, case.alternatives[alternative], scenario, method), result)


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
    case = _load(source, decimal, encoding)
    effort = _effort(method, years=years, seed=seed, precision=precision)
    solver = solver_for(case, scenario, Effort(**effort), _workers(workers, scheduler))
    comparison = cost_benefit.compare(solver, method)
    length = {key: solver.run(method).details[key] for key in ("years", "seed") if method in SIMULATIONS}
    _report("Warning", comparison.warnings, case.warnings)
    if as_json:
        _print_json(comparison.to_json() | length)
    else:
        text.print_comparison(_headed(case.name, scenario, method), comparison, length)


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
    if budget is not None and not 0 <= budget < math.inf:
        raise refusal("--budget must be a sum of 0 or more. Leave it out for no limit.")
    case = _load(source, decimal, encoding)
    if not len(case["branches"]):
        raise refusal("Measures are placed in a network, and this case has none. Add branches and sources.")
    solver = solver_for(case, scenario, workers=_workers(workers, scheduler))
    with progress_on(sys.stderr) as progress:
        suggestion = search.suggest(replace(solver, progress=progress), budget)
    _report("Warning", suggestion.warnings, case.warnings)
    if as_json:
        _print_json(suggestion.to_json())
    else:
        text.print_suggestion(_headed(case.name, scenario, DEFAULT_METHOD), suggestion)


@app.command()
def check(source: Source, decimal: DecimalMark = None, encoding: Encoding = None) -> None:
    """List every problem in a case's files."""
    case = _load(source, decimal, encoding)
    warnings = f", with {counted(len(case.warnings), 'warning')}" if case.warnings else ""
    text.Printer(sys.stdout).line(f"{case.name} is valid{warnings}: {text.contents(case)}.")


def _is_same(source: str, target: str) -> bool:
    try:
        return Path(source).samefile(target)
    except OSError:
        return False


@app.command()
def convert(
    source: Source,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A folder, a .zip or an .xlsx file.")],
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Save a case as a folder, a zip or a workbook."""
    if not target:
        raise refusal("OUT is empty. Name a folder, a .zip or an .xlsx file.")
    if _is_same(source, target):
        raise refusal("This is the case being read, and it would be overwritten. Choose another name.", target)
    case = _load(source, decimal, encoding)
    engine.save_case(case, target)
    text.Printer(sys.stdout).line(f"Saved {case.name} as {target}")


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
    from engine.reports.content import report_of  # brings in Plotly, which no other command needs

    ending = Path(target).suffix.lower().lstrip(".")
    check_ending(ending)
    if _is_same(source, target):
        raise refusal("This is the case being read, and it would be overwritten. Choose another name.", target)
    case = _load(source, decimal, encoding)
    study = Study(case, method=method, effort=Effort(years, seed or 0)).in_scenario(scenario or BASE)
    content = report_of(study, solver_for(case, None, workers=_workers(workers, scheduler)))
    _report("Warning", content.warnings[len(case.warnings) :])
    write_file(Path(target), report_bytes(content, ending))
    text.Printer(sys.stdout).line(f"{content.sections[0].answer} Saved the report as {target}")


@app.command()
def template(target: Annotated[str, typer.Argument(metavar="OUT", help="A new .xlsx file.")]) -> None:
    """Write an Excel workbook to fill in."""
    if not target.lower().endswith(".xlsx"):
        raise refusal("The template is an Excel workbook. Give a name that ends in .xlsx.", target)
    if os.path.lexists(target):
        raise refusal("This file exists, and may hold your data. Choose another name.", target)
    write_file(Path(target), template_bytes())
    text.Printer(sys.stdout).line(f"Saved the template as {target}")


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    try:
        app(arguments, prog_name="gridworth")
    except CaseError as error:
        _report_refusal(error)
        sys.exit(BAD_INPUT)
    except launch.LaunchError as error:
        _report("Error", [error])
        sys.exit(BAD_INPUT)
