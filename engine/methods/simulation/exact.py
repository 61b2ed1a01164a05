"""The mean that Monte Carlo converges to, without simulating, and why it is not the time-correlated value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from engine.arrays import Array, ratio
from engine.case.demand.damage import ROUNDING, Damage
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.model import Model
from engine.methods.simulation.distributions import Distribution, DurationMultipliers, Variability
from engine.methods.tally import COST

# Cells of a distribution, finest in the upper tail, where a capacity is most often passed.
_CELLS = np.concatenate([[0], ndtr(np.linspace(-2.5, 4.5, 47)), [1]])
# The cost jumps at the load that fills a gauge. Where few gauges do not even that out, the cells must be finer.
_FINE_CELLS = np.concatenate([[0], ndtr(np.linspace(-3.5, 4.5, 801)), [1]])
_FEW_SHORTAGES = 50


@dataclass(frozen=True, eq=False)
class MeanDamage(Damage):
    """E[c(d·X)] for a random multiplier X, in closed form:

    Σ (step − bend·knot)·P(X ≥ knot/d) + bend·d·E[X; X ≥ knot/d]
    """

    distribution: Distribution

    def __call__(self, duration_h: Any) -> Array:
        hours = np.asarray(duration_h, float)
        total = self.steps[0] + self.bends[0] * hours
        for knot, step, bend in zip(self.knots[1:], self.steps[1:], self.bends[1:], strict=True):
            above, moment = self.distribution.tail(ratio(knot * ROUNDING, hours, np.inf))
            total = total + (step - bend * knot) * above + bend * hours * moment
        return total

    def weighted(self, values: Array, weights: Array, multipliers: Array) -> Array:
        values, same = np.unique(values, return_inverse=True)
        weights = np.bincount(same, weights)
        return np.reshape([self(values * each) @ weights for each in np.ravel(multipliers)], np.shape(multipliers))


def _averaged(model: Model, duration: Distribution) -> Expectation:
    def averaged(damage: Damage) -> Damage:
        return damage if duration.fixed else MeanDamage(damage.knots, damage.steps, damage.bends, duration)

    return Expectation(replace(model, sectors=tuple(replace(s, damage=averaged(s.damage)) for s in model.sectors)))


def _is_of_shortages(part: Model) -> bool:
    return not part.exposure.target_overlapping.any()


def _with_durations(part: Model, duration: Distribution) -> float:
    exposure, weights = part.exposure, np.diff(_CELLS)
    if duration.fixed or not (part.demand.has_standby or (exposure.target_by_repair < 1).any()):
        return float(_averaged(part, duration).total[COST])
    if not _is_of_shortages(part):
        return float(Expectation(part).surface_of(COST, duration.between(_CELLS), np.ones(1))[:, 0] @ weights)
    lengths = DurationMultipliers(duration, exposure.target_by_repair)(
        np.arange(len(exposure.targets)), duration.between(_CELLS)[:, None]
    )
    lengths = np.broadcast_to(lengths, (len(weights), len(exposure.targets))) / (weights @ lengths)
    costs = [Expectation(replace(part, duration_factor=part.duration_factor * each)).total[COST] for each in lengths]
    return float(weights @ costs)


def cost_with_durations(model: Model, duration: Distribution) -> float:
    """The expected cost, in money a year, when a multiplier on each duration follows a distribution.

    It is exact, or by quadrature for standby supply and shortages.
    """
    return sum(_with_durations(part, duration) for part in model.parts)


def _added_by_load(part: Model, variability: Variability) -> float:
    if variability.load.fixed or part.exposure.proportional or _is_of_shortages(part):
        return 0.0
    cells = _FINE_CELLS if part.meter and len(part.exposure.shortages.point) <= _FEW_SHORTAGES else _CELLS
    averaged = _averaged(part, variability.duration)
    costs = averaged.surface_of(COST, np.ones(1), variability.load.between(cells))[0]
    return float(costs @ np.diff(cells) - averaged.total[COST])


def spread_steps(model: Model, variability: Variability) -> dict[str, float]:
    """The expected cost as first the duration and then the load is let vary; the cost's own spread moves no mean."""
    mean = cost_with_durations(model, variability.duration)
    added = sum(_added_by_load(part, variability) for part in model.parts)
    return {"time-correlated": float(Expectation(model).total[COST]), "duration": mean, "load": mean + added}
