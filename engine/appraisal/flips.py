"""How far each main slider can move, alone, before another alternative is recommended."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from engine.appraisal.cost_benefit import comparison_key, winner
from engine.appraisal.lifetime import unmet_limits
from engine.appraisal.response import Response
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.inputs.demand import has_point_limits
from engine.methods.names import expected_method
from engine.methods.solver import Solver

# The highest position of each main slider, and its step. All start at zero.
SLIDERS = {
    "failure_rate": (4.0, 0.05),
    "duration": (4.0, 0.05),
    "load": (2.0, 0.01),
    "cost": (4.0, 0.05),
    "investment": (4.0, 0.05),
    "discount_rate": (0.15, 0.0025),
}
_MONEY = ("cost", "investment", "discount_rate")  # these change no interruption, and so no limit's verdict
_SOLVED_SHARES = np.array([0.1, 0.3, 0.6, 1.0])  # of the way to the slider's end, where each try is a solve
_LOAD_STEP = 0.1  # under a capacity, each load that is tried is a sum over the slots and years
_SMALL = 300  # delivery points, branches and events, times systems: few enough to solve while a slider is dragged


@dataclass(frozen=True)
class Flip:
    position: float
    to: str  # the alternative that is recommended just beyond it
    feasible: bool = True  # if not, nothing keeps the limits there, and the existing system stays


@dataclass(frozen=True)
class Flips:
    """The nearest flip on each side of a slider, or None if there is none between it and zero, or `most`."""

    parameter: str
    method: str
    best: str
    most: float
    below: Flip | None
    above: Flip | None
    feasible: bool = True  # whether `best` keeps the limits

    def hold_at(self, position: float) -> bool:
        """Whether they are also the nearest from another position of the same slider."""
        low, high = self.below.position if self.below else -np.inf, self.above.position if self.above else np.inf
        return low < position < high and position <= self.most


class FlipSearch:
    """For the sliders as they stand. A method that is not one of `EXPECTATIONS` gives way to the time-correlated."""

    def __init__(self, solver: Solver, method: str) -> None:
        self.solver, self.method = solver, expected_method(method)
        self._ids = list(solver.case.alternatives)

    @cached_property
    def _response(self) -> Response:
        return Response(self.solver, self.method)

    @cached_property
    def _feasible(self) -> Array:
        return np.array(self._response.feasible)

    @cached_property
    def _is_small(self) -> bool:
        rows = sum(len(self.solver.case[name]) for name in ("delivery_points", "branches", "events"))
        return rows * len(self._ids) <= _SMALL and not any(map(self.solver.ageing, self._ids))

    @cached_property
    def _has_limits(self) -> bool:
        return any(has_point_limits(self.solver.changed(each)["delivery_points"]) for each in self._ids)

    def _is_solved(self, parameter: str) -> bool:
        """Whether each try is a solve of its own."""
        if parameter in _MONEY:
            return parameter == "cost" and not self._response.now("cost") and not self._response.is_scalable
        return self._has_limits or not self._response.is_scalable

    def _key(self, parameter: str) -> tuple[object, ...]:
        return "flips", self.solver.case.results_digest, self.solver.scenario, self.method, parameter

    def is_quick(self, parameter: str) -> bool:
        """Whether `along` takes no more than a moment, given what has been solved already."""
        if self._key(parameter) in self.solver.cache:
            return True
        if comparison_key(self.solver, self.method) in self.solver.cache and parameter in _MONEY:
            return not self._is_solved(parameter)
        return self._is_small and all(map(self.solver.scalable, self._ids)) and not self._is_solved(parameter)

    def _scores(self, parameter: str, positions: Array) -> Array:
        """By position and alternative, and last for none that keeps the limits. The highest is recommended."""
        if self._has_limits and parameter not in _MONEY:  # what is feasible moves too
            trials = (self.solver.in_scenario(self.solver.scenario.set(parameter, at)) for at in positions)
            return np.eye(len(self._ids) + 1)[[self._place_of_winner(each) for each in trials]]
        npv = self._response.npv(parameter, positions, range(len(self._ids)))
        none = np.full((len(npv), 1), -np.inf if self._feasible.any() else 0.0)
        return np.hstack([np.where(self._feasible, npv, -np.inf), none])

    def _place_of_winner(self, solver: Solver) -> int:
        best = winner(solver, self.method)
        return len(self._ids) if unmet_limits(solver, self.method, best) else self._ids.index(best)

    def _choice(self, place: int) -> tuple[str, bool]:
        """The alternative for a place in the scores, and whether it keeps the limits."""
        return (self._ids[place], True) if place < len(self._ids) else (EXISTING, False)

    def _outward(self, parameter: str, now: float, end: float) -> Array:
        """The positions to try on the way to an end of the slider."""
        if self._is_solved(parameter):
            return now + (end - now) * _SOLVED_SHARES
        if parameter in ("cost", "investment"):  # every NPV is a straight line, so a lead once lost stays lost
            return np.array([end])
        step = _LOAD_STEP if parameter == "load" else SLIDERS[parameter][1]
        return np.linspace(now, end, int(np.ceil(abs(end - now) / step)) + 1)[1:]

    def _nearest(self, parameter: str, best: int, now: float, end: float) -> Flip | None:
        if end == now:
            return None
        positions, solved = self._outward(parameter, now, end), self._is_solved(parameter)
        known = {} if solved else dict(zip(positions.tolist(), self._scores(parameter, positions), strict=True))

        def lead(position: float) -> float:
            """Not negative while the same alternative is recommended, or ties but for rounding."""
            if position not in known:
                known[position] = self._scores(parameter, np.array([position]))[0]
            own, rival = known[position][best], np.delete(known[position], best).max()
            return float(own - rival + 1e-12 * abs(own))

        near = now
        for far in positions.tolist():
            if lead(far) < 0:
                root = _root(lead, near, far, 1e-3 if solved else 1e-7)
                beyond = min((at for at in known if lead(at) < 0), key=lambda at: abs(at - root))
                return Flip(root, *self._choice(int(known[beyond].argmax())))
            near = far
        return None

    def _search(self, parameter: str) -> Flips:
        now = self._response.now(parameter)
        best, most = int(self._scores(parameter, np.array([now]))[0].argmax()), max(SLIDERS[parameter][0], now)
        below, above = (self._nearest(parameter, best, now, end) for end in (0.0, most))
        chosen, feasible = self._choice(best)
        return Flips(parameter, self.method, chosen, most, below, above, feasible)

    def along(self, parameter: str) -> Flips:
        """For one of `SLIDERS`, in a case that has alternatives."""
        return self.solver.cache.get(self._key(parameter), lambda: self._search(parameter))


def _root(lead: Callable[[float], float], near: float, far: float, within: float) -> float:
    """Where a lead is lost. A tie counts as a lead, so that a stretch of ties ends at the root."""
    return float(brentq(lambda at: lead(at) or 1e-300, near, far, xtol=within, maxiter=500))
