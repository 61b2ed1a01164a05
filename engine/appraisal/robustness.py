"""Whether a choice survives other assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.appraisal.cost_benefit import Appraisal, Comparison, compare
from engine.arrays import Array
from engine.case.scenario import Scenario
from engine.methods.solver import Solver


@dataclass(frozen=True)
class Sweep:
    """Every alternative in every scenario, by one method."""

    comparisons: dict[str, Comparison]

    @property
    def alternatives(self) -> tuple[Appraisal, ...]:
        return next(iter(self.comparisons.values())).alternatives

    def values(self, measure: str) -> Array:
        """A field of the appraisals, by scenario and alternative."""
        return np.array(
            [[getattr(each, measure) for each in found.alternatives] for found in self.comparisons.values()]
        )

    @property
    def winners(self) -> dict[str, Appraisal]:
        return {name: found.best for name, found in self.comparisons.items()}

    @property
    def regret(self) -> Array:
        """The NPV given up against the scenario's winner, by scenario and alternative."""
        npv = self.values("npv")
        return npv.max(axis=1, keepdims=True) - npv

    @property
    def safest(self) -> Appraisal:
        """The alternative whose largest regret is least."""
        return self.alternatives[int(self.regret.max(axis=0).argmin())]


def sweep(solver: Solver, scenarios: Mapping[str, Scenario], method: str) -> Sweep:
    return Sweep(
        {name: compare(solver.in_scenario(scenario), method, ranges=False) for name, scenario in scenarios.items()}
    )
