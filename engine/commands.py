"""What the commands do. Each imports what only it needs, so that a short run starts quickly."""

import math
import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from json.encoder import encode_basestring_ascii
from pathlib import Path
from typing import Any

import orjson

from engine.api import solver_for
from engine.appraisal import cost_benefit
from engine.case.case import Case
from engine.case.problems import CaseError, refusal
from engine.case.scenario import BASE
from engine.files.read import load_case
from engine.methods.names import DEFAULT_METHOD, METHODS, SIMULATIONS
from engine.methods.simulation.run import Effort
from engine.views import text
from engine.views.formats import counted, joined
from engine.workers import Workers

_NOT_ASCII = re.compile("[^\x00-\x7e]+")


def tell(kind: str, messages: Iterable[object], said: Iterable[object] = ()) -> None:
    errors, known = text.Printer(sys.stderr), set(map(str, said))
    for message in (each for each in messages if str(each) not in known):
        errors.line(f"{kind}: {message}")


def tell_refusal(error: CaseError) -> None:
    tell("Warning", error.warnings)
    tell("Error", error.problems)
    if any(problem.question and problem.question.topic == "decimal" for problem in error.problems):
        tell("Hint", ["Give the decimal mark with --decimal point or --decimal comma."])


@dataclass(frozen=True)
class Source:
    name: str
    decimal: str | None
    encoding: str | None

    def load(self) -> Case:
        case = load_case(self.name, decimal=self.decimal, encoding=self.encoding)
        tell("Warning", case.warnings)
        return case

    def protect(self, target: str) -> None:
        try:
            same = Path(self.name).samefile(target)
        except OSError:
            same = False
        if same:
            raise refusal("This is the case being read, and it would be overwritten. Choose another name.", target)


def _effort(method: str, options: dict[str, Any]) -> Effort:
    """From the simulation options that were given, with a warning if the method has no use for them."""
    given = {name: value for name, value in options.items() if value is not None}
    if given and method in METHODS and method not in SIMULATIONS:
        names = joined(f"--{name}" for name in given)
        tell("Warning", [f"{method} does not simulate, so it ignores {names}. Use --method {SIMULATIONS[0]}."])
    return Effort(**given)


def _connected(workers: Workers) -> Workers:
    workers.connect()
    return workers


def _print_json(content: dict[str, Any]) -> None:
    """In ASCII, so that it is the same in every code page."""
    written = orjson.dumps(content, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY).decode()
    print(
        written if written.isascii() else _NOT_ASCII.sub(lambda found: encode_basestring_ascii(found[0])[1:-1], written)
    )


def _headed(*parts: str | None) -> text.Printer:
    out = text.Printer(sys.stdout)
    out.line(" | ".join(filter(None, parts)))
    return out


def run(
    source: Source, method: str, alternative: str, scenario: str | None, as_json: bool, workers: Workers, **effort: Any
) -> None:
    case = source.load()
    result = solver_for(case, scenario, _effort(method, effort), _connected(workers)).detailed(method, alternative)
    tell("Warning", result.warnings, case.warnings)
    if as_json:
        _print_json(result.to_json())
    else:
        text.print_result(_headed(case.name, case.alternatives[alternative], scenario, method), result)


def compare(source: Source, method: str, scenario: str | None, as_json: bool, workers: Workers, **effort: Any) -> None:
    case = source.load()
    solver = solver_for(case, scenario, _effort(method, effort), _connected(workers))
    comparison = cost_benefit.compare(solver, method)
    length = {key: solver.run(method).details[key] for key in ("years", "seed") if method in SIMULATIONS}
    tell("Warning", comparison.warnings, case.warnings)
    if as_json:
        _print_json(comparison.to_json() | length)
    else:
        text.print_comparison(_headed(case.name, scenario, method), comparison, length)


def suggest(source: Source, budget: float | None, scenario: str | None, as_json: bool, workers: Workers) -> None:
    from engine.appraisal.suggest import search
    from engine.views.terminal_progress import progress_on

    if budget is not None and not 0 <= budget < math.inf:
        raise refusal("--budget must be a sum of 0 or more. Leave it out for no limit.")
    case = source.load()
    if not len(case["branches"]):
        raise refusal("Measures are placed in a network, and this case has none. Add branches and sources.")
    solver = solver_for(case, scenario, workers=_connected(workers))
    with progress_on(sys.stderr) as progress:
        suggestion = search.suggest(replace(solver, progress=progress), budget)
    tell("Warning", suggestion.warnings, case.warnings)
    if as_json:
        _print_json(suggestion.to_json())
    else:
        text.print_suggestion(_headed(case.name, scenario, DEFAULT_METHOD), suggestion)


def check(source: Source) -> None:
    case = source.load()
    warnings = f", with {counted(len(case.warnings), 'warning')}" if case.warnings else ""
    text.Printer(sys.stdout).line(f"{case.name} is valid{warnings}: {text.contents(case)}.")


def convert(source: Source, target: str) -> None:
    from engine.files.write import save_case

    if not target:
        raise refusal("OUT is empty. Name a folder, a .zip or an .xlsx file.")
    source.protect(target)
    save_case(case := source.load(), target)
    text.Printer(sys.stdout).line(f"Saved {case.name} as {target}")


def report(
    source: Source, target: str, method: str, scenario: str | None, workers: Workers, years: int | None, seed: int
) -> None:
    from engine.files.write import write_file
    from engine.reports.content import report_of
    from engine.reports.formats import check_ending, report_bytes
    from engine.workspace.study import Study

    ending = Path(target).suffix.lower().lstrip(".")
    check_ending(ending)
    source.protect(target)
    case = source.load()
    study = Study(case, method=method, effort=Effort(years, seed)).in_scenario(scenario or BASE)
    content = report_of(study, solver_for(case, None, workers=_connected(workers)))
    tell("Warning", content.warnings[len(case.warnings) :])
    write_file(Path(target), report_bytes(content, ending))
    text.Printer(sys.stdout).line(f"{content.sections[0].answer} Saved the report as {target}")


def template(target: str) -> None:
    from engine.files.template import template_bytes
    from engine.files.write import write_file

    if not target.lower().endswith(".xlsx"):
        raise refusal("The template is an Excel workbook. Give a name that ends in .xlsx.", target)
    if os.path.lexists(target):
        raise refusal("This file exists, and may hold your data. Choose another name.", target)
    write_file(Path(target), template_bytes())
    text.Printer(sys.stdout).line(f"Saved the template as {target}")


def dashboard(port: int | None, browser: bool, hosted: bool, host: str, workers: int | None, scheduler: str) -> int:
    """Serve until stopped, and return the exit status."""
    from engine import launch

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
