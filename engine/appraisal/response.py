"""What every alternative costs as one slider moves, without solving the case again where that can be avoided."""

from typing import NamedTuple

import numpy as np

from engine.appraisal.finance import annuity, discount_factors
from engine.arrays import Array, groups, number, sums
from engine.methods.expectation import Expectation, expectation_of
from engine.methods.model import Model
from engine.methods.solver import Solver
from engine.methods.tally import COST
from engine.methods.whole import SHORT_H

_ONE = np.ones(1)


class Outcome(NamedTuple):
    """Each array is by slider position and alternative, the existing system first."""

    eic: Array
    net_benefit: Array
    npv: Array


class Response:
    """A case around its scenario, by an expectation method. Trials stay out of the shared cache."""

    def __init__(self, solver: Solver, method: str) -> None:
        case, scenario = solver.case, solver.scenario
        self.solver, self.method, self.ids = solver, method, list(case.alternatives)
        self.tallies = [solver.expectation(each, method) for each in self.ids]
        self._years, growth = int(self.now("horizon_years")), self.now("load_growth")
        self._growth = (1 + growth) ** np.arange(self._years) if growth else _ONE
        rows = {row["id"]: row for row in case["alternatives"].records()}
        self._outlays = [
            (row["investment"] * scenario.get("investment", row["id"]), row["lifetime_years"])
            for row in map(rows.__getitem__, self.ids[1:])
        ]
        self._running = np.array([0.0, *(rows[each].get("annual_cost", 0.0) for each in self.ids[1:])])
        self._yearly = np.array([self._costs(tally)[0] for tally in self.tallies])
        self._solved: dict[tuple[str, float], list[Expectation]] = {}

    def now(self, parameter: str, target: str = "") -> float:
        return float(self.solver.scenario.value(self.solver.case, parameter, target))

    def _solve(self, parameter: str, position: float) -> list[Expectation]:
        if position == self.now(parameter):
            return self.tallies
        if (parameter, position) not in self._solved:
            scenario = self.solver.scenario.set(parameter, position)
            self._solved[parameter, position] = [
                expectation_of(Model.of(self.solver.built(each), scenario, tally.model.exposure), self.method)
                for each, tally in zip(self.ids, self.tallies, strict=True)
            ]
        return self._solved[parameter, position]

    def scalable(self, parameter: str) -> tuple[list[Expectation], float]:
        """Tallies that a multiplier can scale, and where its slider stands in them: anywhere but at zero."""
        position = self.now(parameter) or 1.0
        return self._solve(parameter, position), position

    def _costs(self, tally: Expectation, loads: Array = _ONE) -> Array:
        """By multiplier on the loads and year. Without shortages, cost is proportional to load."""
        if not len(tally.model.exposure.shortage_point) or (loads is _ONE and self._growth is _ONE):
            return tally.total[COST] * np.outer(loads, self._growth)
        return np.array([tally.surface(_ONE, load * self._growth)[1][0] for load in loads])

    def _duration_costs(self, tally: Expectation, durations: Array) -> Array:
        """By multiplier on the durations and year."""
        found = tally.surface(durations, self._growth)[1]
        if tally.whole.factors:
            # Correction factors price short interruptions apart, and a surface keeps the model's own split.
            hours = tally.model.kind_duration_h
            short = (np.outer(durations, hours) <= SHORT_H).sum(axis=1)
            for alike in groups(np.unique(short, return_inverse=True)[1]):
                if short[alike[0]] != (hours <= SHORT_H).sum():
                    longest = durations[alike].max()
                    moved = Expectation(tally.model.scaled(duration=longest), factors=True)
                    found[alike] = moved.surface(durations[alike] / (longest or 1), self._growth)[1]
        return found

    def _yearly_costs(self, parameter: str, positions: Array) -> Array:
        """By position, alternative and year; a single year stands for all if the load does not grow."""
        if parameter in ("investment", "discount_rate"):
            return np.repeat(self._yearly[None], len(positions), axis=0)
        if parameter == "profile_strength":
            return np.array([[self._costs(tally)[0] for tally in self._solve(parameter, at)] for at in positions])
        tallies, position = self.scalable(parameter)
        factors = positions / position
        if parameter in ("failure_rate", "cost"):
            yearly = self._yearly if tallies is self.tallies else np.array([self._costs(each)[0] for each in tallies])
            return factors[:, None, None] * yearly
        costs = self._duration_costs if parameter == "duration" else self._costs
        return np.stack([costs(tally, factors) for tally in tallies], axis=1)

    def at(self, parameter: str, positions: Array) -> Outcome:
        """The outcome with one overall slider at each of some positions."""
        rates, prices = (
            positions if parameter == name else np.array([self.now(name)]) for name in ("discount_rate", "investment")
        )
        annuities = np.array([[0.0, *(annuity(cost, rate, life) for cost, life in self._outlays)] for rate in rates])
        discount = np.array([discount_factors(rate, self._years) for rate in rates])
        costs = self._yearly_costs(parameter, positions)
        net = costs[:, :1] - costs - (annuities * prices[:, None] + self._running)[:, :, None]
        return Outcome(costs[:, :, 0], net[:, :, 0], (net * discount[:, None, :]).sum(axis=2))

    def parts(self, parameter: str) -> tuple[Array, Array]:
        """(names, first-year cost by name and alternative): causes for "failure_rate", sectors for "cost"."""
        names, costs = [], []
        for tally in self.tallies:
            exposure = tally.model.exposure
            if parameter == "cost":
                names.append(tally.model.demand.sector_names)
                costs.append(tally.by_sector[COST])
            else:
                by_failure = tally.by_failure[COST] * exposure.outages.failure_rate
                names.append(exposure.targets)
                costs.append(sums(exposure.failure_target, by_failure, len(exposure.targets)))
        codes, known = number(np.concatenate(names))
        found = np.zeros((len(known), len(self.ids)))
        found[codes, np.repeat(np.arange(len(names)), [len(each) for each in names])] = np.concatenate(costs)
        return known, found
