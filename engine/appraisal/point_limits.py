"""The limits that points set on their interruptions, in each year of the horizon (Kjølle 1996, Eq. 5.1)."""

from dataclasses import dataclass

import numpy as np

from engine.appraisal.growth import later_key, scales_with_load, yearly_loads
from engine.arrays import Array, ratio
from engine.case.case import EXISTING
from engine.case.table import Table
from engine.methods.inputs.demand import POINT_LIMITS, has_point_limits
from engine.methods.names import expected_method
from engine.methods.solver import Solver

MOST_BREACHES = 20


def exceeds(values: Array | float, allowed: Array | float) -> Array:
    """Whether values are above their limits by more than rounding."""
    return np.asarray(values > allowed * (1 + 1e-9) + 1e-12)


@dataclass(frozen=True)
class Breach:
    """A point whose yearly mean is above its limit, which is a column of `delivery_points`. `year` is the first."""

    point: str
    limit: str
    allowed: float
    value: float
    year: int = 1


@dataclass(frozen=True, eq=False)
class _Checks:
    """Each limit of each point, were a system in service in every year."""

    point: Array
    limit: Array
    allowed: Array
    values: Array  # by year and check

    @property
    def broken(self) -> Array:
        return exceeds(self.values, self.allowed)

    def breaches(self, in_service: Array) -> list[Breach]:
        broken = self.broken & in_service[:, None]
        some = np.flatnonzero(broken.any(axis=0))
        year = broken.argmax(axis=0)[some]
        first = np.lexsort((ratio(self.allowed[some], self.values[year, some]), year))[:MOST_BREACHES]
        return [
            Breach(str(self.point[at]), self.limit[at], float(self.allowed[at]), float(self.values[own, at]), own + 1)
            for at, own in zip(some[first].tolist(), year[first].tolist(), strict=True)
        ]


def limits_of(points: Table) -> tuple[Array, Array, Array, Array]:
    """By limit: (the number of its point, its column, COUNT or HOURS, the most that it allows)."""
    codes, ids = points.numbered
    allowed = np.full((len(POINT_LIMITS), len(ids)), np.inf)
    for row, name in zip(allowed, POINT_LIMITS, strict=True):
        np.fmin.at(row, codes, points[name])
    limit, point = np.nonzero(allowed < np.inf)
    names, quantities = np.array(list(POINT_LIMITS), object), np.array(list(POINT_LIMITS.values()))
    return point, names[limit], quantities[limit], allowed[limit, point]


def _checks(solver: Solver, method: str, alternative: str) -> _Checks:
    """By the expectation behind the method, so that chance and ranges play no part."""
    points, loads, exact = solver.built(alternative)["delivery_points"], yearly_loads(solver), expected_method(method)
    if not has_point_limits(points):
        return _Checks(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((len(loads), 0)))

    def compute() -> _Checks:
        point, names, quantity, allowed = limits_of(points)
        years = np.ones(len(loads), int) if scales_with_load(solver, alternative) else np.arange(1, len(loads) + 1)
        years, level = np.unique(years, return_inverse=True)
        values = [
            solver.in_year(each).expectation(alternative, exact).by_point[quantity, point] for each in years.tolist()
        ]
        return _Checks(points.ids[point], names, allowed, np.array(values)[level])

    key = "limits", solver.key(alternative), later_key(solver, alternative), exact
    return solver.cache.get(key, compute, lambda found: found.values.nbytes)


def breaches(solver: Solver, method: str, alternative: str = EXISTING, start: int = 1) -> tuple[Breach, ...]:
    """The limits that are broken if the existing system serves until a start year: the earliest, then the worst."""
    waits = np.arange(1, len(yearly_loads(solver)) + 1) < start
    found = _checks(solver, method, alternative).breaches(~waits)
    if waits.any():
        before = _checks(solver, method, EXISTING).breaches(waits)
        known = {(each.point, each.limit) for each in before}
        found = before + [each for each in found if (each.point, each.limit) not in known]
    return tuple(found[:MOST_BREACHES])


def feasible_starts(solver: Solver, method: str, alternative: str) -> Array:
    """By start year, whether every limit is then kept in every year."""
    before, after = (_checks(solver, method, each).broken.sum(axis=1) for each in (EXISTING, alternative))
    return (np.cumsum(before) - before == 0) & (np.cumsum(after[::-1])[::-1] == 0)
