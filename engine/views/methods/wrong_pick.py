"""Whether the method changes the decision, and what the traditional method's choice would lose."""

from engine.appraisal.cost_benefit import Appraisal, compare, winner
from engine.appraisal.lifetime import lifetime, unmet_limits
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.views.common.formats import money, named

_TIMED, _AVERAGED = "time-correlated", "traditional"
_LITTLE = 0.05  # of the yearly cost


def _picks(solver: Solver) -> tuple[str, str] | None:
    """The traditional and the time-correlated winner, unless it makes no difference which is taken."""
    if len(solver.case.alternatives) == 1:
        return None
    wrong, right = winner(solver, _AVERAGED), winner(solver, _TIMED)
    if wrong == right:
        return None
    worse, better = (lifetime(solver, _TIMED, each).npv for each in (wrong, right))
    tied = abs(better - worse) <= 1e-9 * abs(better) and not unmet_limits(solver, _TIMED, wrong)
    return None if tied else (wrong, right)


def differ_little(solver: Solver) -> bool:
    """Whether the two methods give nearly the same cost, and the same decision."""
    timed, averaged = solver.run(_TIMED).eic, solver.run(_AVERAGED).eic
    return abs(timed - averaged) <= _LITTLE * averaged and not _picks(solver)


def _would(pick: Appraisal, feasible: bool) -> str:
    if not feasible:
        return "find no way to keep the limits"
    return "keep the existing system" if pick.id == EXISTING else f"build {named(pick.name)}"


def wrong_pick(solver: Solver) -> list[str]:
    """Each method's winner, and the loss from following the traditional one. Empty if they pick the same."""
    if not (picks := _picks(solver)):
        return []
    comparison = compare(solver, _TIMED)
    wrong, right = (comparison[each] for each in picks)
    old = _would(wrong, not unmet_limits(solver, _AVERAGED, wrong.id))
    new = _would(right, right.feasible)
    choice = f"The traditional method would {old}; the time-correlated method would {new}."
    if not wrong.feasible:
        return [choice, "With time taken into account, the traditional choice breaks a limit on interruptions."]
    loss = money(right.npv - wrong.npv, comparison.currency)
    return [choice, f"With time taken into account, the traditional choice is {loss} worse in net present value."]
