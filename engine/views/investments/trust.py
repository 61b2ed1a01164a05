"""How far the recommendation can be trusted."""

from engine.appraisal.cost_benefit import compare, winner
from engine.appraisal.robustness import sweep
from engine.methods.names import SIMULATIONS
from engine.methods.solver import Solver
from engine.views.common.terms import MAIN_METHODS
from engine.views.methods.sentences import agreement, fuzzy_range
from engine.views.risk.sentences import against_expectation
from engine.views.scenarios.sentences import robustness
from engine.workspace.study import Study


def trust(study: Study, solver: Solver) -> list[str]:
    """Whether other methods and scenarios would change the decision. That takes longer than making it."""
    comparison = compare(solver, study.method)
    gap = [against_expectation(solver, study.method)] if study.method in SIMULATIONS else []
    if len(comparison.alternatives) == 1:
        return [*gap, fuzzy_range(solver.run("fuzzy"))]
    methods = dict.fromkeys([*MAIN_METHODS, study.method])
    found = [*gap, agreement({method: comparison[winner(solver, method)] for method in methods})]
    if len(study.scenarios) > 1:
        found.append(" ".join(robustness(sweep(solver, study.scenarios, study.method))).strip())
    return found
