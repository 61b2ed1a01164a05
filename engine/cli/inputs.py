"""From a command's arguments to what the engine takes."""

from pathlib import Path
from typing import Any

from engine.case.case import Case
from engine.case.problems import refusal
from engine.cli.output import tell
from engine.files.read import load_case
from engine.files.sheets.containers import case_paths
from engine.files.sheets.report_mark import is_report
from engine.methods.names import METHODS, SIMULATIONS
from engine.methods.simulation.run import Effort
from engine.views.common.formats import joined
from engine.workers import Workers


def open_case(source: str, decimal: str | None, encoding: str | None, mapping: str | None = None) -> Case:
    case = load_case(source, decimal=decimal, encoding=encoding, mapping=mapping)
    tell("Warning", case.warnings)
    return case


def is_same(one: str | Path, other: str | Path) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def _is_part(source: str, target: Path) -> bool:
    """Whether a file is one of those that the case in a folder is read from."""
    try:
        return any(is_same(each, target) for each in case_paths(Path(source))) and not is_report(target.read_bytes())
    except OSError:
        return False


def refuse_overwriting(source: str, target: str) -> None:
    if is_same(source, target) or _is_part(source, Path(target)):
        raise refusal("This is the case being read, and it would be overwritten. Choose another name.", target)


def effort_for(method: str, **options: Any) -> Effort:
    """From the simulation options that were given, with a warning if the method has no use for them."""
    given = {name: value for name, value in options.items() if value is not None}
    if given and method in METHODS and method not in SIMULATIONS:
        names = joined(f"--{name}" for name in given)
        tell("Warning", [f"{method} does not simulate, so it ignores {names}. Use --method {SIMULATIONS[0]}."])
    return Effort(**given)


def connected_workers(count: int, scheduler: str) -> Workers:
    workers = Workers(count, scheduler)
    workers.connect()
    return workers
