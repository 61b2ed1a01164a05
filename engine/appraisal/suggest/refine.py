"""Improving a set with the whole model. Moves that act on different feeders are tried in one solve."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np

from engine.appraisal.suggest.layout import NetworkLayout
from engine.appraisal.suggest.suggestion import Choice, Measure, Move, Plan
from engine.appraisal.suggest.valuation import Valuation
from engine.arrays import Array, sums


class Offer(Protocol):
    """Some options, by their numbers."""

    layout: NetworkLayout
    investment: Array
    charge: Array  # all that each costs a year, with what it adds to repairs

    def areas(self, option: int) -> frozenset[int]: ...
    def fitting(self, options: Iterable[int]) -> list[int]: ...
    def measures(self, chosen: Iterable[int]) -> dict[int, Measure]: ...


class Refiner:
    """Values sets of options, built on top of some measures. `tick` is called after each solve."""

    def __init__(
        self, valuation: Valuation, offer: Offer, built: Sequence[Measure], budget: float, tick: Callable[[], None]
    ) -> None:
        self.valuation, self.offer, self.built, self.tick = valuation, offer, built, tick
        self.budget = budget - math.fsum(each.investment for each in built)
        self.plans: dict[Choice, Plan] = {}
        self._tried: set[Move] = set()

    def _measures(self, choice: Choice) -> list[Measure]:
        return [*self.built, *self.offer.measures(choice).values()]

    def plan(self, choice: Choice) -> Plan:
        if choice not in self.plans:
            self.plans[choice] = self.valuation.plan(self._measures(choice))
            self.tick()
        return self.plans[choice]

    @property
    def best(self) -> Choice:
        """Of the sets valued, as `compare` would pick; of those that differ by rounding alone, the smallest."""
        plans = {each: plan for each, plan in self.plans.items() if plan.feasible} or self.plans
        noise = 1e-9 * max(plan.eic for plan in plans.values()) * self.valuation.present_value_factor
        most = max(plan.npv for plan in plans.values()) - noise
        return min((each for each, plan in plans.items() if plan.npv >= most), key=len)

    def _areas(self, move: Move) -> frozenset[int]:
        return frozenset[int]().union(*map(self.offer.areas, move[0] | move[1]))

    def _fitted(self, choice: Choice, moves: Sequence[Move]) -> tuple[Choice, list[int]]:
        """(what some moves leave of a set; that, and then their additions that fit beside all before them)."""
        kept = choice.difference(*(dropped for dropped, _ in moves))
        return kept, self.offer.fitting([*kept, *(each for _, added in moves for each in added)])

    def _after(self, choice: Choice, moves: Sequence[Move]) -> Choice:
        """The set after some moves, with those of their additions that fit and are within the budget."""
        kept, fitted = self._fitted(choice, moves)
        found, spent = set(kept), math.fsum(self.offer.investment[list(kept)])
        for option in fitted[len(kept) :]:
            if spent + self.offer.investment[option] <= self.budget * (1 + 1e-12):
                found.add(option)
                spent += self.offer.investment[option]
        return frozenset(found)

    def _in_rounds(self, moves: Iterable[Move], rounds: int) -> list[list[Move]]:
        """Some rounds of moves in separate areas, the first moves first."""
        packs: list[tuple[list[Move], set[int]]] = [([], set()) for _ in range(rounds)]
        for move in moves:
            areas = self._areas(move)
            if pack := next((pack for pack in packs if pack[1].isdisjoint(areas)), None):
                pack[0].append(move)
                pack[1].update(areas)
        return [own for own, _ in packs if own]

    def _by_area(self, choice: Choice) -> Array:
        layout, costs = self.offer.layout, self.valuation.by_point(self._measures(choice))
        self.tick()
        return sums(layout.area[np.maximum(layout.point_place, 0)], costs, layout.area[-1] + 1)

    def _gains_by_area(self, choice: Choice, moves: Sequence[Move], rounds: int) -> dict[Move, float]:
        before, gains, charge = self._by_area(choice), {}, self.offer.charge
        for pack in self._in_rounds(moves, rounds):
            trial = frozenset(self._fitted(choice, pack)[1])
            saved = before - self._by_area(trial)
            for move in pack:
                dropped, added = map(list, move)
                cost = charge[added].sum() - charge[dropped].sum()
                gains[move] = saved[list(self._areas(move))].sum() - cost if trial >= move[1] else 0.0
        return gains

    def step(self, choice: Choice, moves: Iterable[Move], rounds: int) -> Choice:
        """The best set once some moves, the likeliest first, are tried in about this many solves."""
        now = self.plan(choice).npv
        fresh = sorted(dict.fromkeys(moves), key=self._tried.__contains__)
        if len(fresh) <= rounds:
            gains = {move: self.plan(self._after(choice, [move])).npv - now for move in fresh}
        else:
            gains = self._gains_by_area(choice, fresh, rounds)
        self._tried.update(gains)
        helpful = sorted((move for move in gains if gains[move] > 0), key=lambda move: -gains[move])
        if helpful:
            for together in (*self._in_rounds(helpful, 1), helpful):
                self.plan(self._after(choice, together))
            if self.best == choice:
                self.plan(self._after(choice, helpful[:1]))
        return self.best
