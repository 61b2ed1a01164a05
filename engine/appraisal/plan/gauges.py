"""The figures by which a plan is judged, and the years in which its candidates are solved for them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.appraisal.failure_costs import Sway, money_weights
from engine.appraisal.growth import is_steady, yearly_loads
from engine.appraisal.point_limits import limits_of
from engine.appraisal.wear import horizon
from engine.arrays import Array, ratio, sums
from engine.case.ageing.assets import has_life_laws
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.methods.tally import COST, COUNT, ENERGY, HOURS

MONEY, SAIFI, SAIDI, LIMITS = range(4)  # the last is the first of the points' limits

_MOST_LIMITS, _NEAR = 60, 0.5
_LARGE = 5000  # rows of a case


@dataclass(frozen=True, eq=False)
class Gauges:
    """A *reading* has COST, ENERGY, SAIFI, SAIDI and then the limits on its first axis, and is of one year."""

    solver: Solver
    method: str
    years: int  # of the plan
    point: Array  # by limit that is followed: the point's id, COUNT or HOURS, and the most allowed
    quantity: Array
    allowed: Array

    @classmethod
    def of(cls, solver: Solver, method: str, years: int, with_limits: bool) -> "Gauges":
        """It follows the limits that the existing system comes nearest to breaking in the plan's first or last year."""
        points = solver.case["delivery_points"]
        point, _, quantity, allowed = limits_of(points)
        kept = np.zeros(0, int)
        if with_limits:
            values = [solver.in_year(at).expectation(EXISTING, method).by_point[quantity, point] for at in (1, years)]
            use = ratio(np.max(values, axis=0), allowed, np.inf)
            kept = np.argsort(-use, kind="stable")[:_MOST_LIMITS]
            kept = kept if len(use) <= _MOST_LIMITS else kept[use[kept] > _NEAR]
        return cls(solver, method, years, points.ids[point[kept]], quantity[kept], allowed[kept])

    @cached_property
    def anchors(self) -> list[int]:
        """The years that are solved. Those between are interpolated."""
        last, years = horizon(self.solver), self.years
        case = self.solver.case
        may_age = has_life_laws(case) or (case["changes"]["column"] == "life_law").any()  # once a project is built
        if is_steady(self.solver, EXISTING) and not may_age:
            return [1]
        if self.solver.size > 100 * _LARGE:
            return sorted({1, years if 1 < years < last else (last + 1) // 2, last})
        return sorted({round(each) for each in (*np.linspace(1, years, 3), *np.linspace(years, last, 4))})

    @cached_property
    def _spread(self) -> Array:
        """By anchor and year of the horizon, the weights of the interpolation."""
        if len(self.anchors) == 1:
            return np.ones((1, horizon(self.solver)))
        curve = scipy.interpolate.CubicSpline(self.anchors, np.eye(len(self.anchors)))
        return curve(np.arange(1, horizon(self.solver) + 1)).T

    def by_year(self, readings: Array) -> Array:
        """By gauge first and year of the horizon last, from readings that have the anchors on their last axis."""
        loads, weights = yearly_loads(self.solver), money_weights(self.solver)
        cost, energy = readings[:2] / loads[np.array(self.anchors) - 1] @ self._spread * loads
        return np.concatenate([[cost * weights[COST] + energy * weights[ENERGY]], readings[2:] @ self._spread])

    def of_points(self, by_point: Array, customers: Array, place: Array, area: Array, areas: int) -> Array:
        """A reading by area. `place` is that of each limit's point among the points, or −1; `area` is by point."""
        share = ratio(customers, customers.sum())
        found = [by_point[COST], by_point[ENERGY], by_point[COUNT] * share, by_point[HOURS] * share]
        limits, there = np.zeros((len(place), areas)), np.flatnonzero(place >= 0)
        limits[there, area[place[there]]] = by_point[self.quantity[there], place[there]]
        return np.vstack([*(sums(area, each, areas) for each in found), limits])

    def of_causes(self, sway: Sway, place: Array) -> Array:
        """A reading by cause. A limit's is the point's own value, shared out by the hits on it."""
        tally, hits = sway.tally, sway.outages.hits
        by_failure, everyone = tally.by_failure, tally.model.demand.customers.sum()
        found = [by_failure[COST], by_failure[ENERGY], *(ratio(by_failure[each], everyone) for each in (COUNT, HOURS))]
        for quantity, point in zip(self.quantity.tolist(), place.tolist(), strict=True):
            seen = np.append(0, np.cumsum(sway.outages.order == point))
            weight = (seen[hits.stop] - seen[hits.start]) * (hits.luck_to - hits.luck_from)
            weight = weight * np.where(hits.over >= 0, 0.5, 1) * (hits.duration_h if quantity == HOURS else 1)
            own = sums(hits.failure, weight * tally.model.kind_rate[tally.model.exposure.hit_kind], len(found[0]))
            found.append(own * ratio(tally.by_point[quantity, point], own @ sway.outages.failure_rate))
        return sway.by_cause(np.array(found))
