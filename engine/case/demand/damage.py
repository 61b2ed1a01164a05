"""Customer damage functions: the cost of one interruption, per kW, by its length."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Array, groups, ratio
from engine.case.table import Table

ROUNDING = 1 - 1e-12  # a product that misses a jump by rounding alone still reaches it


@dataclass(frozen=True, eq=False)
class Damage:
    """A piecewise-linear function, held as a step and a change of slope at each knot:

    c(d) = Σ [d ≥ knot]·(step + bend·(d − knot))
    """

    knots: Array  # (knots,) h, rising, the first 0
    steps: Array  # (knots,) money/kW
    bends: Array  # (knots,) money/kWh

    @classmethod
    def through(cls, duration_h: Array, cost_per_kw: Array) -> "Damage":
        """The function through survey points, given as two (points,) arrays in any order.

        It starts from (0, 0) unless a point is given at 0. Past the last point it continues the last
        slope, or stays level if that slope falls. A duration given twice is a jump.
        """
        order = np.argsort(duration_h, kind="stable")
        hours, costs = np.append(0.0, duration_h[order]), np.append(0.0, cost_per_kw[order])
        knots = np.unique(hours)
        before = costs[np.searchsorted(hours, knots, "left")]
        after = costs[np.searchsorted(hours, knots, "right") - 1]
        slopes = ratio(before[1:] - after[:-1], np.diff(knots))
        slopes = np.append(slopes, max(slopes[-1], 0) if len(slopes) else 0)
        return cls(knots, after - before, np.diff(slopes, prepend=0))

    @cached_property
    def slopes(self) -> Array:
        """The slope after each knot: (knots,), money/kWh."""
        return np.cumsum(self.bends)

    @cached_property
    def intercepts(self) -> Array:
        """Where the line after each knot would meet d = 0: (knots,), money/kW."""
        return np.cumsum(self.steps - self.bends * self.knots)

    def piece(self, duration_h: Any) -> Array:
        """The position of the last knot that each duration reaches, in the shape of `duration_h`."""
        return np.searchsorted(self.knots * ROUNDING, duration_h, "right") - 1

    def __call__(self, duration_h: Any) -> Array:
        """c(d) in money/kW, in the shape of `duration_h`."""
        piece = self.piece(duration_h)
        return self.intercepts[piece] + self.slopes[piece] * duration_h

    def scaled(self, factor: float) -> "Damage":
        return Damage(self.knots, self.steps * factor, self.bends * factor)

    def extension(self) -> "Damage":
        """The part of the cost that comes from continuing past the last survey point."""
        return Damage(np.array([0.0, self.knots[-1]]), np.zeros(2), np.array([0.0, self.slopes[-1]]))

    def weighted(self, values: Array, weights: Array, multipliers: Array) -> Array:
        """Σ weights·c(values·m) for each multiplier m, without forming values × multipliers.

        `values` and `weights` are (n,), and a value times a multiplier is in hours. The result has the shape of
        `multipliers`, in money/kW times the unit of the weights.
        """
        order = np.argsort(values)
        values, weights = values[order], weights[order]
        weight_from = np.append(np.cumsum(weights[::-1])[::-1], 0)
        moment_from = np.append(np.cumsum((weights * values)[::-1])[::-1], 0)
        total = np.zeros(np.shape(multipliers))
        for knot, step, bend in zip(self.knots, self.steps, self.bends, strict=True):
            first = np.searchsorted(values, ratio(knot * ROUNDING, multipliers, np.inf)) if knot else 0
            total += (step - bend * knot) * weight_from[first] + bend * multipliers * moment_from[first]
        return np.maximum(total, 0)


def cost_per_kw(table: Table) -> Array:
    """Each row of `damage_functions` in money per kW."""
    return np.where(table.given("cost_per_kw"), table["cost_per_kw"], table["cost_per_kwh"] * table["duration_h"])


def read_damage(table: Table) -> dict[str, Damage]:
    """The functions of a valid `damage_functions` table by sector, before any price factor."""
    codes, sectors = table.numbered
    hours, costs = table["duration_h"], cost_per_kw(table)
    return {sectors[codes[rows[0]]]: Damage.through(hours[rows], costs[rows]) for rows in groups(codes)}
