"""The states of a grid, and how likely and how frequent each is (Billinton and Allan's state enumeration)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import comb

from engine.arrays import Array, expand
from engine.case.grid import HOURS, Grid
from engine.case.scenario import Scenario

_LEAST_H = 1e-9  # keeps the repair rate finite when a scenario sets durations to zero


@dataclass(frozen=True, eq=False)
class Chances:
    probability: Array  # by state
    exit_rate: Array  # by state, per year
    step_frequency: Array  # by step, per year in each direction

    @property
    def frequency(self) -> Array:
        return self.probability * self.exit_rate

    @property
    def stay_h(self) -> Array:
        """The mean stay in each state, up to a year."""
        return HOURS / np.maximum(self.exit_rate, 1)


@dataclass(frozen=True, eq=False)
class States:
    """`out[state, group]` members are out. State 0 has none out, and a repair leads to another of the states."""

    grid: Grid
    out: Array

    @classmethod
    def up_to(cls, grid: Grid, order: int) -> "States":
        out = np.zeros((1, len(grid.count)), np.int16)
        for group in grid.failing:
            room = np.minimum(order - out.sum(axis=1), grid.count[group])
            state, taken = expand(np.ones(len(out), int), room + 1)
            more = out[state]
            more[:, group] = taken
            out = np.vstack([out, more])
        return cls(grid, out[np.argsort(out.sum(axis=1), kind="stable")])

    @property
    def in_service(self) -> Array:
        return self.grid.count - self.out

    @cached_property
    def steps(self) -> tuple[Array, Array, Array]:
        """Every possible repair, as (state before, group repaired, state after)."""
        place = {row.tobytes(): index for index, row in enumerate(self.out)}
        before, group = np.nonzero(self.out)
        repaired = self.out[before]
        repaired[np.arange(len(group)), group] -= 1
        return before, group, np.array([place[row.tobytes()] for row in repaired], int)

    @cached_property
    def names(self) -> Array:
        """Such as "G1 ×2 + L3". Like circuits in parallel are named together, as "L6/L7"."""
        parts: list[list[str]] = [[] for _ in self.out]
        for state, group in zip(*self.steps[:2], strict=True):
            taken = self.out[state, group]
            parts[state].append("/".join(self.grid.members[group]) + (f" ×{taken}" if taken > 1 else ""))
        return np.array([" + ".join(each) or "Nothing out" for each in parts], object)

    def chances(self, scenario: Scenario) -> Chances:
        grid, (before, group, _) = self.grid, self.steps
        rate = grid.rate * scenario.multipliers("failure_rate", grid.target) * (grid.repair_h > 0)
        repair_rate = HOURS / np.maximum(grid.repair_h * scenario.multipliers("duration", grid.target), _LEAST_H)
        odds, taken = rate / repair_rate, self.out[before, group]
        probability = np.full(len(self.out), np.exp(-grid.count @ np.log1p(odds)))
        np.multiply.at(probability, before, comb(grid.count[group], taken) * odds[group] ** taken)
        exit_rate = self.in_service @ rate + self.out @ repair_rate
        return Chances(probability, exit_rate, probability[before] * taken * repair_rate[group])
