"""The stops of the budget's slider."""

import math

from engine.appraisal.plan.choices import usual_budget
from engine.case.schema.columns import LARGEST
from engine.methods.solver import Solver
from engine.views.common.formats import money
from engine.views.plan.terms import NO_LIMIT

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def budget_stops(solver: Solver) -> dict[float | None, str]:
    """Names by the scenario's `budget`, rising through round sums around the usual one. None is the case's own."""
    case, usual = solver.case, usual_budget(solver)
    own, power = case.setting("budget"), math.floor(math.log10(usual))
    sums = (float(f"{each}e{at}") for at in range(power - 2, power + 2) for each in _ROUND)
    stops = {0.0, LARGEST, *(each for each in sums if usual / 20 <= each <= min(10 * usual, LARGEST))}
    stops |= {each for each in (own, solver.scenario.get("budget")) if each is not None}
    own = LARGEST if own is None and not len(case["budgets"]) else own  # a slider set to this is at rest
    names = {each: NO_LIMIT if each == LARGEST else money(each, case.currency) for each in stops}
    # A slider knows its stops by their names.
    alike = [name for name in names.values() if list(names.values()).count(name) > 1]
    names |= {each: f"{each:,.15g} {case.currency}".strip() for each in names if names[each] in alike}
    found = [(each, None if each == own else each, name) for each, name in names.items()]
    if len(case["budgets"]):
        found = [each for each in found if each[1] is not None]
        found.append((float(case["budgets"]["budget"].mean()), None, "By year, as in the case"))
    return {stop: name for _, stop, name in sorted(found, key=lambda each: each[0])}
