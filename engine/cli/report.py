"""`gridworth report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from engine.cli.options import (
    CaseName,
    DecimalMark,
    Encoding,
    MappingFile,
    Method,
    ScenarioName,
    Scheduler,
    Seed,
    WorkerCount,
    Years,
)
from engine.methods.names import DEFAULT_METHOD

if TYPE_CHECKING:
    from engine.reports.template.package import Template


def _template(path: str, target: str) -> "Template":
    from engine.case.problems import refusal
    from engine.cli.inputs import is_same
    from engine.files.sheets.containers import files_at
    from engine.files.sheets.limits import ReadLimits
    from engine.reports.template.package import read_template

    if Path(target).suffix.lower() != ".pptx":
        raise refusal("A template is for slides. End this name in .pptx, or leave out --template.", target)
    if Path(path).is_dir():
        raise refusal("This is a folder. Give --template a .potx or .pptx file.", path)
    if is_same(path, target):
        raise refusal("This is the template, and it would be overwritten. Choose another name.", target)
    return read_template(*files_at(Path(path), ReadLimits())[0])


def report(
    source: CaseName,
    target: Annotated[str, typer.Argument(metavar="OUT", help="An .html, .pptx or .xlsx file.")],
    method: Method = DEFAULT_METHOD,
    scenario: ScenarioName = None,
    years: Years = None,
    seed: Seed = None,
    template: Annotated[
        str | None, typer.Option(metavar="FILE", help="Put the slides on this PowerPoint template, .potx or .pptx.")
    ] = None,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Write the recommendation and its grounds as a web page, a deck or a workbook."""
    from engine.api import solver_for
    from engine.case.scenario import BASE
    from engine.cli.inputs import connected_workers, open_case, refuse_overwriting
    from engine.cli.output import say, tell
    from engine.cli.saving import save
    from engine.methods.simulation.run import Effort
    from engine.reports.content import report_of
    from engine.reports.formats import check_ending, report_bytes
    from engine.workspace.study import Study

    ending = Path(target).suffix.lower().lstrip(".")
    check_ending(ending)
    refuse_overwriting(source, target)
    own = _template(template, target) if template is not None else None
    case = open_case(source, decimal, encoding, mapping)
    study = Study(case, method=method, effort=Effort(years, seed or 0)).in_scenario(scenario or BASE)
    content = report_of(study, solver_for(case, None, workers=connected_workers(workers, scheduler)))
    tell("Warning", content.warnings[len(case.warnings) :])
    save(Path(target).parent, {Path(target).name: report_bytes(content, ending, own)})
    say(f"{content.sections[0].answer} Saved the report as {target}")
