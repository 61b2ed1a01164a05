"""The states of a mesh, and how likely and how frequent each is (Billinton and Allan's state enumeration)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import Any

import numpy as np

from engine.arrays import Array, sums
from engine.case.scenario import Scenario
from engine.outages.network.flow.modes import Mode
from engine.outages.outages import YEAR_H, FaultFactors

_LEAST = 1e-12

Member = tuple[str, float, float]  # as in `Members`: component, share and hours


@dataclass(frozen=True, eq=False)
class Steps:
    """Each state with each of the modes that are out in it, sorted by state."""

    state: Array
    mode: Array
    taken: Array  # how many of the mode are out
    without: Array  # the state with one fewer out
    ways: Array  # of choosing so many


@dataclass(frozen=True, eq=False)
class Chances:
    """Rates and frequencies are per year."""

    probability: Array  # by state, as are the next two
    exit_rate: Array
    repair_rate: Array  # of all that is out together
    step_frequency: Array  # by step, how often the state is entered by that mode going out last
    step_repair_rate: Array

    @property
    def frequency(self) -> Array:
        return self.probability * self.exit_rate

    @property
    def left_out(self) -> float:
        return max(1 - float(self.probability.sum()), 0.0)


@dataclass(frozen=True, eq=False)
class States:
    """Each state lists the modes that are out, in rising order. State 0 has none, and those with fewer come first."""

    modes: Sequence[Mode] = ()
    out: Sequence[tuple[int, ...]] = ((),)
    order: int = 0  # the most that are out at once

    @classmethod
    def up_to(cls, modes: Sequence[Mode], order: int, most: float) -> "States":
        """All states up to an order, or up to the highest that gives at most `most`. One mode at most is planned."""
        out: list[tuple[int, ...]] = [()]
        latest, forced = out[:], sum(mode.planned for mode in modes)
        for done in range(order):
            latest, before = [], latest
            for state in before:
                busy = {modes[each].element for each in state}
                latest += [
                    (*state, each)
                    for each in range(max(state[-1], forced) if state else 0, len(modes))
                    if modes[each].element not in busy or 0 < state.count(each) < modes[each].count
                ]
                if len(out) + len(latest) > max(most, 1):
                    return cls(modes, out, done)
            out += latest
        return cls(modes, out, order)

    def aged(self, factors: FaultFactors, year: int) -> "States":
        """With the rates of a place on the factors' axis of years."""
        modes = [each.aged(factors, year) for each in self.modes] if factors else self.modes
        if modes == self.modes:
            return self
        found = replace(self, modes=modes)
        vars(found).update({name: getattr(self, name) for name in ("steps", "size", "units_running", "names")})
        return found

    @cached_property
    def of_mode(self) -> dict[str, Array]:
        """Some of the modes' attributes as arrays."""
        kinds: dict[str, Any] = {"rate": float, "hours": float, "count": int, "element": int, "unit_node": int}
        kinds |= {"planned": bool, "target": object}
        return {name: np.array([getattr(mode, name) for mode in self.modes], kind) for name, kind in kinds.items()}

    @cached_property
    def _number(self) -> dict[tuple[int, ...], int]:
        return {state: number for number, state in enumerate(self.out)}

    @cached_property
    def steps(self) -> Steps:
        rows = [
            (number, mode, state.count(mode), self._number[state[:place] + state[place + 1 :]])
            for number, state in enumerate(self.out)
            for place, mode in enumerate(state)
            if state.index(mode) == place
        ]
        ways = np.array([float(comb(self.modes[mode].count, taken)) for _, mode, taken, _ in rows])
        state, mode, taken, without = np.array(rows, int).reshape(-1, 4).T
        return Steps(state, mode, taken, without, ways)

    @cached_property
    def size(self) -> Array:
        """By state, how many are out."""
        return np.array([len(state) for state in self.out])

    @cached_property
    def units_running(self) -> Array:
        """By state, the one that has the same out but for the units."""
        return np.array([self._number[tuple(m for m in state if self.modes[m].unit_node < 0)] for state in self.out])

    @cached_property
    def names(self) -> list[str]:
        """Such as "L3 + G1 ×2"."""

        def named(mode: int, taken: int) -> str:
            return f"{self.modes[mode].name} ×{taken}" if taken > 1 else self.modes[mode].name

        ordered = (sorted(state, key=lambda mode: self.modes[mode].planned) for state in self.out)
        return [" + ".join(named(*each) for each in Counter(state).items()) or "Nothing out" for state in ordered]

    @cached_property
    def causes(self) -> list[list[tuple[str, float, tuple[Member, ...]]]]:
        """By state, (name, share of it, components). An outage by itself is divided among those that can cause it."""

        def members(mode: Mode) -> list[Member]:
            if not mode.is_own_fault:
                return [(name, 0.0, 0.0) for name in mode.members]
            return [(name, rate / mode.rate, mode.hours) for name, rate in mode.causes]

        found: list[list[tuple[str, float, tuple[Member, ...]]]] = []
        of_mode = [members(each) for each in self.modes]
        for name, state in zip(self.names, self.out, strict=True):
            modes = [self.modes[each] for each in state]
            if len(modes) == 1 and not (only := modes[0]).branches:
                own = float(only.is_own_fault), only.hours
                found.append([(only.labelled(each), rate / only.rate, ((each, *own),)) for each, rate in only.causes])
            else:
                found.append([(name, 1.0, tuple(dict.fromkeys(each for mode in state for each in of_mode[mode])))])
        return found

    def chances(self, scenario: Scenario) -> Chances:
        """Forced outages are independent, and keep their unavailability whatever is planned.

        Planned work takes its full hours, one job at a time, and starts with all in service. So during a job that ends
        at the rate μp, the odds of a forced outage are λ / (μ + μp).
        """
        of, steps, states = self.of_mode, self.steps, len(self.out)
        hours = of["hours"] * scenario.multipliers("duration", of["target"])
        factors = scenario.multipliers("failure_rate", of["target"]) * (hours > 0)
        rate = of["rate"] * factors
        for place, mode in enumerate(self.modes):
            if mode.duty:
                rate[place] = mode.rate_when_needed(factors[place], hours[place])
        repair_rate, jobs = YEAR_H / np.maximum(hours, _LEAST), int(of["planned"].sum())
        forced, together = rate * ~of["planned"], of["element"][:, None] == of["element"]

        # A regime is a job in progress, or last, none.
        working = (rate / repair_rate)[:jobs]
        working = working / max(working.sum(), 1)
        time = np.append(working, max(1 - working.sum(), 0))
        odds = forced / (repair_rate + np.append(repair_rate[:jobs], 0)[:, None])
        odds[:jobs] *= ~together[:jobs]
        if jobs:
            down = odds / (1 + odds @ together)
            rest = (down[-1] * (1 - working @ together[:jobs]) - working @ down[:-1]) / max(time[-1], _LEAST)
            odds[-1] = np.maximum(rest, 0) / np.maximum(1 - rest @ together, _LEAST)
        all_up = np.exp(-np.log1p(odds @ together) @ (of["count"] / together.sum(axis=0)))

        is_job, regime = of["planned"][steps.mode], np.full(states, jobs)
        regime[steps.state[is_job]] = steps.mode[is_job]
        probability, factor = (time * all_up)[regime], steps.ways * odds[regime[steps.state], steps.mode] ** steps.taken
        np.multiply.at(probability, steps.state[~is_job], factor[~is_job])

        entries = probability[steps.without] * forced[steps.mode] * (of["count"][steps.mode] - steps.taken + 1)
        starts = is_job & (steps.without == 0)
        entries[starts] = (working * repair_rate[:jobs])[steps.mode[starts]]
        step_repair_rate = steps.taken * repair_rate[steps.mode]
        repairs = sums(steps.state, step_repair_rate, states)
        exit_rate = (
            repairs + forced @ of["count"] - sums(steps.state, steps.taken * (forced @ together)[steps.mode], states)
        )
        exit_rate[0] += rate[:jobs].sum()
        return Chances(probability, exit_rate, repairs, entries, step_repair_rate)
