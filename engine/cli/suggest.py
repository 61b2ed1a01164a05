"""`gridworth suggest`."""

import math
import sys
from dataclasses import replace
from typing import Annotated

import typer

from engine.case.problems import refusal
from engine.cli.options import (
    AsJson,
    CaseName,
    DecimalMark,
    Encoding,
    MappingFile,
    ScenarioName,
    Scheduler,
    WorkerCount,
)
from engine.methods.names import DEFAULT_METHOD


def suggest(
    source: CaseName,
    budget: Annotated[float | None, typer.Option(metavar="X", help="The most that may be invested.")] = None,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Search a network for the measures with the greatest net present value."""
    from engine.api import solver_for
    from engine.appraisal.suggest import search
    from engine.cli.inputs import connected_workers, open_case
    from engine.cli.output import print_json, tell, titled
    from engine.cli.progress import progress_on
    from engine.views.suggest.terminal import print_suggestion

    if budget is not None and not 0 <= budget < math.inf:
        raise refusal("--budget must be a sum of 0 or more. Leave it out for no limit.")
    case = open_case(source, decimal, encoding, mapping)
    if not len(case["branches"]):
        raise refusal("Measures are placed in a network, and this case has none. Add branches and sources.")
    solver = solver_for(case, scenario, workers=connected_workers(workers, scheduler))
    with progress_on(sys.stderr) as progress:
        suggestion = search.suggest(replace(solver, progress=progress), budget)
    tell("Warning", suggestion.warnings, case.warnings)
    if as_json:
        print_json(suggestion.to_json())
    else:
        print_suggestion(titled(case.name, scenario, DEFAULT_METHOD), suggestion)
