"""`gridworth compare`."""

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
from engine.methods.names import DEFAULT_METHOD, SIMULATIONS


def compare(
    source: CaseName,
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
    mapping: MappingFile = None,
) -> None:
    """Print the cost and benefit of every alternative."""
    from engine.api import solver_for
    from engine.appraisal import cost_benefit
    from engine.cli.inputs import connected_workers, effort_for, open_case
    from engine.cli.output import print_json, tell, titled
    from engine.views.investments.terminal import print_comparison

    case = open_case(source, decimal, encoding, mapping)
    effort = effort_for(method, years=years, seed=seed, precision=precision)
    solver = solver_for(case, scenario, effort, connected_workers(workers, scheduler))
    comparison = cost_benefit.compare(solver, method)
    tell("Warning", comparison.warnings, case.warnings)
    if as_json:
        length = {key: solver.run(method).details[key] for key in ("years", "seed") if method in SIMULATIONS}
        print_json(comparison.to_json() | length)
    else:
        print_comparison(titled(case.name, scenario, method), solver, method)
