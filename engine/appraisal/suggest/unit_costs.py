"""What one interruption costs each point. No switch or line changes that, so all trials share it."""

from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

import numpy as np

from engine.appraisal.suggest.options import GENERATION, Options
from engine.arrays import Array
from engine.case.demand.hourly import loaded_points
from engine.case.scenario import Scenario
from engine.case.supply.components import of_type
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.model import Model
from engine.methods.tally import COST
from engine.outages.events import event_outages
from engine.outages.outages import Causes, Failures, Hits, Outages


class UnitCosts:
    """Time-correlated costs by variant and point. Variant 0 is today; each other adds a size of local generation.

    `value` turns the quantities by point into a cost.
    """

    def __init__(
        self, options: Options, scenario: Scenario, value: Callable[[Array], Array] = itemgetter(COST)
    ) -> None:
        self._value = value
        self._case, self._scenario, self._kind_type = options.case, scenario, options.kind_type
        today = Demand.of(loaded_points(self._case))
        self._demands, self.variant = [today], np.zeros(len(options), int)  # by option
        generating = options.action == GENERATION
        size = np.array([row.get("capacity_kw", 0.0) for row in options.prices])[options.item]
        for kw in np.unique(size[generating]):
            alike, generation = generating & (size == kw), today.local_generation_kw.copy()
            generation[options.target[alike]] += kw
            self.variant[alike] = len(self._demands)
            self._demands.append(replace(today, local_generation_kw=generation))
        self._models: dict[int, Model] = {}
        self._known: dict[tuple[int, float], Array] = {}
        self.events = np.zeros((len(self._demands), len(today.ids)))  # a year, from the `events` table
        if len(self._case["events"]):
            self.events = self._costs(event_outages(self._case), -1)

    def _costs(self, outages: Outages, cause: int) -> Array:
        exposures = [Exposure(outages, demand) for demand in self._demands]
        if cause not in self._models:
            self._models[cause] = Model.of(self._case, self._scenario, exposures[0])
        return np.array(
            [self._value(Expectation(replace(self._models[cause], exposure=each)).by_point) for each in exposures]
        )

    def of(self, kind: int, hours: float) -> Array:
        """Money a year, by variant and point, if a kind of fault comes once a year and supply is out for `hours`."""
        if (kind, hours) not in self._known:
            row, count, zero = self._kind_type[[kind]], self.events.shape[1], np.zeros(1, int)
            name, failure, duration = (
                of_type(self._case, each, row) for each in ("id", "failure_profile", "duration_profile")
            )
            hits = Hits(zero, zero, zero + count, np.array([hours]), np.zeros(1), duration)
            outages = Outages(np.arange(count), Causes(name, zero, np.ones(1)), Failures(name, failure), hits)
            self._known[kind, hours] = self._costs(outages, kind)
        return self._known[kind, hours]
