"""The methods that compute an expected value directly (Kjølle 1996, chapters 5 and 6)."""

from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.case.problems import quoted
from engine.methods.model import Model
from engine.methods.result import Result
from engine.methods.shortage import ShortageLoss, shortage_surface
from engine.methods.tally import COST, ENERGY, Blend
from engine.methods.whole import WholeLoss

_EXTENSION_MATTERS = 0.02  # of the total cost


class Expectation(Blend):
    """The time-correlated sum over events and slots; with `factors`, whole losses use correction factors."""

    def __init__(self, model: Model, factors: bool = False) -> None:
        self.model, self.whole, self.shortage = model, WholeLoss(model, factors), ShortageLoss(model)
        super().__init__([self.whole, self.shortage])

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        beyond = self.whole.cost_at(np.ones(1), beyond_survey=True)[:, 0] + self.shortage.beyond_survey
        return self.model.exposure.outages.warnings + tuple(
            f"{cost / self.total[COST]:.0%} of the cost comes from continuing the damage function of "
            f"{quoted(sector.name)} past its last point, {sector.damage.knots[-1]:g} h. "
            "Add a point for a longer interruption if you have one."
            for sector, cost in zip(self.model.sectors, beyond, strict=True)
            if cost > _EXTENSION_MATTERS * self.total[COST] > 0
        )

    def surface(self, durations: Array, loads: Array) -> tuple[Array, Array]:
        """(EENS, EIC) for each pair of a multiplier on all durations and one on all loads."""
        energy, cost = shortage_surface(self.model, durations, loads)
        return (
            energy + self.whole.total[ENERGY] * np.outer(durations, loads),
            cost + np.outer(self.whole.cost_at(durations).sum(axis=0), loads),
        )


def expectation_of(model: Model, method: str) -> Expectation:
    """The tally of an expectation method; any other method gets the time-correlated one."""
    if method.startswith("traditional"):
        return Expectation(model.traditional(at_reference=method == "traditional-reference"))
    return Expectation(model, factors=method == "correction-factors")


def expected(tally: Expectation, method: str) -> Result:
    return Result(method, tally.model, tally, tally.warnings)
