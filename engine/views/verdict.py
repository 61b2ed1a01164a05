"""The recommendation, and how far it can be trusted."""

from engine.appraisal.cost_benefit import compare, winner
from engine.appraisal.robustness import sweep
from engine.methods.names import SIMULATIONS
from engine.methods.solver import Solver
from engine.views import sentences
from engine.views.risk import against_expectation
from engine.views.terms import MAIN_METHODS
from engine.workspace.study import Study


def decision(study: Study, solver: Solver) -> str:
    """The recommendation; where there is nothing to choose from, with the cost."""
    comparison = compare(solver, study.method)
    found = sentences.recommendation(comparison)
    return found if len(comparison.alternatives) > 1 else f"{sentences.cost(solver.run(study.method))} {found}"


def trust(study: Study, solver: Solver) -> list[str]:
    """Whether other methods and scenarios would change the decision. That takes longer than making it."""
    comparison = compare(solver, study.method)
    gap = [against_expectation(solver, study.method)] if study.method in SIMULATIONS else []
    if len(comparison.alternatives) == 1:
        return [*gap, sentences.fuzzy_range(solver.run("fuzzy"))]
    methods = dict.fromkeys([*MAIN_METHODS, study.method])
    found = [*gap, sentences.agreement({method: comparison[winner(solver, method)] for method in methods})]
    if len(study.scenarios) > 1:
        found.append(" ".join(sentences.robustness(sweep(solver, study.scenarios, study.method))).strip())
    return found
