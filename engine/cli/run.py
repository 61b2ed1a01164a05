"""`gridworth run`."""

from typing import Annotated

import typer

from engine.cli.options import (
    AsJson,
    CaseName,
    DecimalMark,
    Encoding,
    MappingFile,
    Method,
    Precision,
    ScenarioName,
    Scheduler,
    Seed,
    WorkerCount,
    Years,
)
from engine.methods.names import DEFAULT_METHOD


def run(
    source: CaseName,
    method: Method = DEFAULT_METHOD,
    alternative: Annotated[str, typer.Option(metavar="ID", help="The alternative to build first.")] = "existing",
    scenario: ScenarioName = None,
    years: Years = None,
    seed: Seed = None,
    precision: Precision = None,
    as_json: AsJson = False,
    ranked: Annotated[bool, typer.Option("--importance", help="Also rank the branches and busbars.")] = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Print the yearly interruptions and their cost."""
    from engine.api import solver_for
    from engine.appraisal.importance import importance
    from engine.appraisal.spares import spare_pools
    from engine.cli.inputs import connected_workers, effort_for, open_case
    from engine.cli.output import print_json, say, tell, titled
    from engine.views.costs.sources import cost_sources
    from engine.views.costs.terminal import print_result
    from engine.views.importance.terminal import print_importance

    case = open_case(source, decimal, encoding, mapping)
    effort = effort_for(method, years=years, seed=seed, precision=precision)
    solver = solver_for(case, scenario, effort, connected_workers(workers, scheduler))
    result = solver.detailed(method, alternative)
    tell("Warning", result.warnings, case.warnings)
    ranking = importance(solver, method, alternative) if ranked else None
    if as_json:
        content = result.to_json()
        if pools := spare_pools(solver, method, alternative):
            content["spares"] = [each.to_json() for each in pools]
        print_json(content | ({"importance": ranking.to_json()} if ranking else {}))
    else:
        out = titled(case.name, case.alternatives[alternative], scenario, method)
        print_result(out, result)
        for sentence in cost_sources(case):
            say(sentence)
        if ranking:
            print_importance(out, ranking)
