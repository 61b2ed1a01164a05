"""What a set of measures is worth, by the appraisal that `compare` makes of an alternative."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from engine.appraisal.finance import discount_factors
from engine.appraisal.growth import yearly_loads
from engine.appraisal.lifetime import escalation, lifetime, unmet_limits, utility_cost
from engine.appraisal.suggest.suggestion import Measure, Plan, changes_of_measures
from engine.arrays import Array
from engine.cache import Cache
from engine.case.alternatives.combining import TRIAL, with_trial
from engine.case.case import EXISTING
from engine.methods.names import DEFAULT_METHOD
from engine.methods.simulation.run import unwatched
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY, QUANTITIES
from engine.outages.cache_size import room_for


class Valuation:
    """Trials are solved in a cache of their own. A *level* value is the equal yearly one over the horizon."""

    def __init__(self, solver: Solver) -> None:
        self.solver = replace(solver, cache=Cache(room_for(solver.case, 300)), progress=unwatched)
        loads, rate = yearly_loads(solver), solver.scenario.setting(solver.case, "discount_rate")
        discount = discount_factors(rate, len(loads))
        self.present_value_factor = float(discount.sum())  # turns a level value into a present one
        weights, sales = discount * loads / self.present_value_factor, solver.case.setting("lost_sales_per_kwh")
        self.level_load, self.grows = float(weights.sum()), bool((loads != 1).any())
        prices = np.zeros(QUANTITIES)
        prices[[ENERGY, COST]] = sales * self.level_load, weights @ escalation(solver)
        # Of the interruptions and lost sales in a first year's tally by point, if they grow in step with the load.
        self.level_cost = partial(np.matmul, prices)

    @cached_property
    def _existing_utility_cost(self) -> float:
        return utility_cost(self.solver, DEFAULT_METHOD, EXISTING)

    def _trial(self, measures: Sequence[Measure]) -> tuple[Solver, str]:
        if not measures:
            return self.solver, EXISTING
        yearly = math.fsum(each.yearly for each in measures)
        return replace(self.solver, case=with_trial(self.solver.case, changes_of_measures(measures), yearly)), TRIAL

    def plan(self, measures: Sequence[Measure]) -> Plan:
        solver, name = self._trial(measures)
        return Plan(
            tuple(measures),
            solver.run(DEFAULT_METHOD, name).eic,
            utility_cost(solver, DEFAULT_METHOD, name) - self._existing_utility_cost,
            lifetime(solver, DEFAULT_METHOD, name).npv,
            not unmet_limits(solver, DEFAULT_METHOD, name),
        )

    def by_point(self, measures: Sequence[Measure]) -> Array:
        """The `level_cost` by point, with the limits met at the level load. It is quicker than a plan."""
        solver, name = self._trial(measures)
        return self.level_cost(solver.times(load=self.level_load).expectation(name).by_point) / self.level_load
