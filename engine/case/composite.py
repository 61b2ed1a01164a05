"""The composite damage function of a customer mix: c(d) = Σ w·c_sector(d) (Eassa)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array, number, ratio, sums
from engine.case.case import Case
from engine.case.demand.damage import Damage, read_damage
from engine.case.demand.hourly import loaded_points
from engine.case.demand.profiles import read_profiles
from engine.case.problems import quoted, refusal
from engine.case.scenario import Scenario

BY_ENERGY, BY_PEAK = 0.0, math.inf  # the boundaries at which one weighting holds throughout
BOUNDARY_H = 1.0  # Eassa's


def _weighted_lines(functions: tuple[Damage, ...], weights: Array, knots: Array) -> tuple[Array, Array]:
    """(intercept, slope) of the weighted sum after each knot."""
    lines = [(each.intercepts[each.piece(knots)], each.slopes[each.piece(knots)]) for each in functions]
    intercepts, slopes = np.tensordot(weights, np.array(lines), 1)
    return intercepts, slopes


@dataclass(frozen=True, eq=False)
class Mix:
    """Some sectors, with their damage functions in the study's money and their loads."""

    names: tuple[str, ...]
    functions: tuple[Damage, ...]
    peak_kw: Array  # (sectors,)
    average_kw: Array  # (sectors,)

    @classmethod
    def of(cls, case: Case, scenario: Scenario | None = None, point: str | None = None) -> "Mix":
        """The mix of a whole case or of one point. A load that is not given follows from the load profile."""
        scenario, points = scenario or Scenario(), loaded_points(case)
        if point is not None:
            points = points.take(points["id"] == point)
            if not len(points):
                raise refusal(f"There is no delivery point {quoted(point)}.")
        codes, names = number(points["sector"])
        profiles, damage = read_profiles(case["profiles"]), read_damage(case["damage_functions"])
        defined = {record["id"]: record for record in case["sectors"].records()}
        rows = [defined.get(name, {}) for name in names]
        load_factors = [scenario.profile(profiles, row.get("load_profile", ""), "load").slots().mean() for row in rows]
        load_factor, growth = np.array(load_factors)[codes], scenario.multipliers("load", names)
        peak = np.where(points.given("peak_kw"), points["peak_kw"], ratio(points["average_kw"], load_factor))
        average = np.where(points.given("average_kw"), points["average_kw"], peak * load_factor)
        functions = tuple(
            damage[name].scaled(row.get("price_factor", 1.0) * scenario.multiplier("cost", name))
            for name, row in zip(names, rows, strict=True)
        )
        count = len(names)
        return cls(tuple(names), functions, sums(codes, peak, count) * growth, sums(codes, average, count) * growth)

    @property
    def loaded(self) -> bool:
        return bool(self.peak_kw.any() and self.average_kw.any())

    @property
    def peak_shares(self) -> Array:
        """Shares of the sum of the peaks, which need not coincide."""
        return ratio(self.peak_kw, self.peak_kw.sum())

    @property
    def energy_shares(self) -> Array:
        return ratio(self.average_kw, self.average_kw.sum())

    def composite(self, boundary_h: float = BOUNDARY_H) -> Damage:
        """Weighted by peak below the boundary, and by energy at and above it; it may jump there."""
        if not boundary_h >= 0:
            raise refusal("The boundary between short and long interruptions must be 0 h or more.")
        if not self.loaded:
            raise refusal("There is no load to weight the sectors by.")
        knots = np.unique(np.concatenate([*(each.knots for each in self.functions), [boundary_h]]))
        knots = knots[np.isfinite(knots)]
        short, long = (
            _weighted_lines(self.functions, shares, knots) for shares in (self.peak_shares, self.energy_shares)
        )
        intercepts, slopes = np.where(knots < boundary_h, short, long)
        bends = np.diff(slopes, prepend=0)
        return Damage(knots, np.diff(intercepts, prepend=0) + bends * knots, bends)

    def shares(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"Sector": self.names, "Peak, %": 100 * self.peak_shares, "Energy, %": 100 * self.energy_shares}
        )


def damage_rows(name: str, damage: Damage) -> pd.DataFrame:
    """A function as rows of `damage_functions` that give it back; a jump takes two rows."""
    knots, after = damage.knots, damage(damage.knots)
    jumps = (np.abs(damage.steps) > 1e-12 * after.max()) & (knots > 0)
    hours, costs = np.append(knots[jumps], knots), np.append((after - damage.steps)[jumps], after)
    if len(knots) == 1 or jumps[-1] or not math.isclose(damage.slopes[-1], damage.slopes[-2], rel_tol=1e-12):
        beyond = max(2 * knots[-1], 1.0)  # so that the last slope is kept
        hours, costs = np.append(hours, beyond), np.append(costs, damage(beyond))
    order = np.argsort(hours, kind="stable")
    return pd.DataFrame({"sector": name, "duration_h": hours[order], "cost_per_kw": np.maximum(costs[order], 0)})
