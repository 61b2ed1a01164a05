"""A search of many sets with the plain model of the trials, which finds those worth solving in full."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, islice

import numpy as np

from engine.appraisal.suggest.estimates import estimated_savings
from engine.appraisal.suggest.suggestion import NOTHING, Choice, Move
from engine.appraisal.suggest.trials import Trials
from engine.arrays import Array

_STEP_VERTICES = 60_000  # traced in one step, which sets how many moves it tries
_ALL_VERTICES = 1_500_000  # traced in all, unless that is fewer than `_LEAST_TRIALS`
_LEAST_TRIALS = 500
_BEAM = 10  # how many of the best sets have their neighbours tried
PAST_BEST = 1.5  # the frontier goes on to this many times the best investment


class Screen:
    """Grows sets of options greedily, and then improves them by local moves, within an `allowance` of trials."""

    def __init__(self, trials: Trials, budget: float, progress: Callable[[float], None]) -> None:
        self.trials, self.options, self.budget, self.progress = trials, trials.options, budget, progress
        size = self.options.case.network.size
        self.width, self.allowance = max(_STEP_VERTICES // size, 6), max(_ALL_VERTICES // size, _LEAST_TRIALS)
        self.total: dict[Choice, float] = {}  # the level cost of interruptions, plus the measures' charges
        self.operating_cost: dict[Choice, float] = {}  # the total without the measures' own price
        self.investment: dict[Choice, float] = {}
        self.trust = np.ones(len(self.options))  # the share of each option's estimate that its trial bore out
        self._columns = [each.tolist() for each in (self.options.investment, self.options.yearly, self.options.charge)]
        self.noise = 1e-9 * self.totals([NOTHING])[0]

    def totals(self, choices: Sequence[Choice]) -> Array:
        """The total cost of each set; infinite if it breaks the budget or its measures do not fit together."""
        investment, yearly, charge = (each.__getitem__ for each in self._columns)
        new = []
        for choice in dict.fromkeys(choices):
            if choice in self.total or len(self.options.fitting(choice)) < len(choice):
                continue
            if (spent := math.fsum(map(investment, choice))) <= self.budget * (1 + 1e-12):
                self.investment[choice] = spent
                new.append(choice)
        for start in range(0, len(new), step := 5 * self.width):
            batch = new[start : start + step]
            for choice, cost in zip(batch, self.trials.costs(batch).tolist(), strict=True):
                self.total[choice] = cost + sum(map(charge, choice))
                self.operating_cost[choice] = self.total[choice] - sum(map(yearly, choice))
            self.progress(len(self.total) / self.allowance)
        return np.array([self.total.get(choice, np.inf) for choice in choices])

    @property
    def best(self) -> Choice:
        """The cheapest set so far; of those that differ by rounding alone, the smallest."""
        least = min(self.total.values()) + self.noise
        return min((each for each, total in self.total.items() if total <= least), key=len)

    def _score(self, gain: Array, by_ratio: bool) -> Array:
        return gain / np.maximum(self.options.investment, 1e-9) if by_ratio else gain

    def _gains(self, choice: Choice, by_ratio: bool) -> tuple[Array, Array]:
        """(net benefit of adding each option, options worth adding together from the best down)."""
        options, now = self.options, self.total[choice]
        fits = options.fits_beside(choice)
        fits &= options.investment <= self.budget * (1 + 1e-12) - self.investment[choice]
        gain, label, tried = np.full(len(options), -np.inf), options.position, np.flatnonzero(fits)
        guess = None

        def ranked() -> Array:
            order = np.argsort(-self._score(gain, by_ratio), kind="stable")[: fits.sum()]
            return order[np.sort(np.unique(label[order], return_index=True)[1])]

        if len(tried) > self.width:
            guess, label = estimated_savings(self.trials, choice)
            gain[fits] = (guess * self.trust - options.charge)[fits]
            enablers = np.flatnonzero(options.enables & fits)
            in_turn = np.roll(enablers, -len(self.total))[: max(self.width // 8, 1)]
            tried = np.union1d(ranked()[: max(self.width // 8, 3)], in_turn)
        gain[tried] = now - self.totals([choice | {each} for each in tried.tolist()])
        if guess is not None:
            self.trust[tried] = np.clip((gain + options.charge)[tried] / np.maximum(guess[tried], 1e-9), 0, 1)
        return gain, ranked()

    def grow(self, choice: Choice, by_ratio: bool, share: float) -> Choice:
        """Add what pays, best first, until nothing does or a share of the trials is used.

        A step adds several measures of like merit, if together they give most of what they promise singly.
        """
        failures = 0
        while len(self.total) < share * self.allowance and failures < 3:
            gain, order = self._gains(choice, by_ratio)
            order = order[gain[order] > self.noise]
            if not len(order):
                break
            score = self._score(gain, by_ratio)[order]
            order = order[score >= score[0] / 2][: max(len(self.options) // 50, 1)]
            order = np.array(self.options.fitting(order.tolist()))
            counts = _lengths(len(order))
            sets = [choice.union(order[:count].tolist()) for count in counts]
            real = self.total[choice] - self.totals(sets)
            good = np.flatnonzero(real >= 0.75 * np.cumsum(gain[order])[counts - 1])
            pick = good[real[good].argmax()] if len(good) else real.argmax()
            choice, failures = (sets[pick], 0) if real[pick] > self.noise else (choice, failures + 1)
        return choice

    def _moves(self, choice: Choice) -> Iterable[Move]:
        """Drops, adds, swaps with the options nearest by or best, and pairs; the likeliest to help first."""
        options, members = self.options, sorted(choice)
        gain, order = self._gains(choice, False)
        yield from ((NOTHING, frozenset([each])) for each in order[: self.width // 4].tolist())
        saves = np.flatnonzero(np.isfinite(gain))
        saves = saves[np.argsort(-(gain + options.charge)[saves], kind="stable")].tolist()
        enablers = [each for each in saves if options.enables[each]]
        pairs = ((one, other) for other in saves for one in enablers if one != other)
        yield from ((NOTHING, frozenset(pair)) for pair in islice(pairs, self.width // 2))
        yield from ((frozenset([each]), NOTHING) for each in members)
        count, rest = max(self.width // max(len(members), 1), 2), np.setdiff1d(np.arange(len(options)), members)
        wanted = self._wanted(choice, rest)[: count // 2] if len(rest) > count and self.budget < np.inf else []
        for member in members:
            near = options.near(member, choice, count - len(wanted))
            yield from ((frozenset([member]), frozenset([each])) for each in [*near, *wanted])
        if len(saves) ** 2 <= self.width:
            yield from ((NOTHING, frozenset(pair)) for pair in combinations(saves, 2))
        if len(members) * len(rest) ** 2 <= 2 * self.width:
            for pair in combinations(rest.tolist(), 2):
                yield from ((frozenset([each]), frozenset(pair)) for each in members)
        if len(members) ** 2 * len(rest) <= 2 * self.width:
            for pair in combinations(members, 2):
                yield from ((frozenset(pair), frozenset([each])) for each in rest.tolist())

    def _wanted(self, choice: Choice, rest: Array) -> list[int]:
        """Options by their estimated net benefit, whether or not the budget has room for them."""
        gain = estimated_savings(self.trials, choice)[0] - self.options.charge
        return rest[np.argsort(-gain[rest], kind="stable")].tolist()

    def _explore(self, choice: Choice) -> None:
        """Try every move from a set, and then the helpful ones together."""
        moves = list(islice(self._moves(choice), max(self.allowance - len(self.total), 0)))
        totals = self.totals([(choice - dropped) | added for dropped, added in moves])
        used, helpful = set[int](), []
        for place in np.argsort(totals, kind="stable")[: np.sum(totals < self.total[choice] - self.noise)]:
            positions = set(self.options.position[list(moves[place][0] | moves[place][1])].tolist())
            if used.isdisjoint(positions):
                used |= positions
                helpful.append(moves[place])
        step = max(len(helpful) // 24, 1)
        for start in range(0, len(helpful), step):
            dropped, added = (NOTHING.union(*part) for part in zip(*helpful[start : start + step], strict=True))
            if self.totals([trial := (choice - dropped) | added])[0] < self.total[choice]:
                choice = trial

    def improve(self, starts: Sequence[Choice]) -> None:
        """Explore the starts, then the best sets known, until all of those are explored or the trials are used."""
        explored, waiting = set[Choice](), sorted(set(starts), key=self.total.__getitem__)
        while waiting and len(self.total) < self.allowance:
            explored.add(waiting[0])
            self._explore(waiting[0])
            leaders = heapq.nsmallest(_BEAM, self.total, key=self.total.__getitem__)
            waiting = [each for each in [*leaders, *starts] if each not in explored]

    def go_past(self, best: Choice) -> None:
        """Try sets beyond the best, adding what saves most for its price, so that the frontier shows the turn."""
        choice, goal = best, PAST_BEST * self.investment[best]
        for step in range(8):
            gain, order = self._gains(choice, True)
            saving = gain + self.options.charge
            order = order[saving[order] > self.noise]
            if not len(order) or (step >= 3 and self.investment[choice] >= goal):
                return
            order = order[np.argsort(-self._score(saving, True)[order], kind="stable")]
            count = max(int(np.searchsorted(np.cumsum(self.options.investment[order]), goal / 15)), 1)
            sets = [choice.union(self.options.fitting(order[:each].tolist())) for each in (count, 1)]
            choice = sets[0] if np.isfinite(self.totals(sets)[0]) else sets[1]

    def search(self) -> None:
        if len(self.options):
            self.improve([self.grow(NOTHING, True, 0.5), self.grow(NOTHING, False, 0.6), NOTHING])
            self.go_past(self.best)


def _lengths(most: int) -> Array:
    """1, 2, 4 … and the most."""
    return np.unique(np.minimum(2 ** np.arange(most.bit_length() + 1), most))
