"""`gridworth compare`."""

from dataclasses import replace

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
    from engine.appraisal.regulation.incentives import has_incentives, who_pays_json
    from engine.appraisal.regulation.ledger import METHOD
    from engine.cli.inputs import connected_workers, effort_for, open_case
    from engine.cli.output import print_json, tell, titled
    from engine.views.investments.terminal import print_comparison

    case = open_case(source, decimal, encoding, mapping)
    solver = solver_for(case, scenario, effort_for(method), connected_workers(workers, scheduler))
    regulated = has_incentives(solver)  # who pays is then simulated, whatever the method
    effort = effort_for(METHOD if regulated else method, years=years, seed=seed, precision=precision)
    solver = replace(solver, effort=effort)
    comparison = cost_benefit.compare(solver, method)
    tell("Warning", comparison.warnings, case.warnings)
    if as_json:
        length = {key: solver.run(method).details[key] for key in ("years", "seed") if method in SIMULATIONS}
        print_json(comparison.to_json() | length | ({"who_pays": who_pays_json(solver)} if regulated else {}))
    else:
        print_comparison(out := titled(case.name, scenario, method), solver, method)
        if regulated:
            from engine.views.regulation.terminal import print_who_pays

            print_who_pays(out, solver)
