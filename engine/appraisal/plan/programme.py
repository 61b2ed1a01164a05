"""The choice of projects and years, as a mixed-integer programme for HiGHS.

A binary variable says that a project is built in a year. The projects of some terms form a *family*, which has a
variable for each year and each of its sets of two or more: 1 if exactly those of the family stand by then.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.appraisal.plan.projects import Group, Rules
from engine.arrays import Array
from engine.outages.network.flow.routing import DisjointSets

_LARGEST_FAMILY, _SMALL, _SMALL_NODES = 8, 600, 100
_GAP, _SMALL_GAP, _MOST_SECONDS = 0.009, 1e-6, 120
_INFEASIBLE = 2


@dataclass(frozen=True, eq=False)
class Target:
    """What the projects must take off a figure in one year."""

    year: int
    alone: Array  # by project and year in which it is built
    terms: Mapping[Group, float]
    needed: float
    allowed: float  # the figure's limit, of which a shortfall is a share


@dataclass(frozen=True, eq=False)
class Problem:
    npv: Array  # by project and year: its worth by itself; −inf where it cannot be built
    investment: Array  # by project
    budgets: Sequence[float]  # by year
    terms: Mapping[Group, Array] = field(
        default_factory=dict
    )  # by year, what it adds to the NPV that all stand by then
    rules: Rules = field(default_factory=Rules)
    targets: Sequence[Target] = ()


@dataclass(frozen=True)
class Choice:
    schedule: dict[int, int]
    npv: float
    bound: float  # no choice has a higher NPV
    shortfall: float = 0.0


def _families(terms: Iterable[Group]) -> dict[Group, list[Group]]:
    """The terms by family: all the projects that they link if those are few, or else the largest terms."""
    terms = sorted(terms, key=lambda group: (-len(group), sorted(group)))
    linked, members = DisjointSets(max((max(group) for group in terms), default=0) + 1), defaultdict[int, set[int]](set)
    for group in terms:
        for each in group:
            linked.join(min(group), each)
    for group in terms:
        members[linked[min(group)]] |= group
    found: dict[Group, list[Group]] = defaultdict(list)
    holding: dict[int, list[Group]] = defaultdict(list)
    for group in terms:
        family = frozenset(members[linked[min(group)]])
        if len(family) > _LARGEST_FAMILY:
            family = next((each for each in holding[min(group)] if group <= each), group)
        for each in family if family not in found else ():
            holding[each].append(family)
        found[family].append(group)
    return found


class _Programme:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.years = problem, len(problem.budgets)
        self._rows: list[tuple[Array, Array, float, float]] = []
        possible = np.isfinite(problem.npv) & (problem.investment[:, None] <= np.array(problem.budgets) * (1 + 1e-9))
        for project, (year, _) in problem.rules.fixed.items():
            possible[project] &= np.arange(1, self.years + 1) == year
        self.built = np.where(possible, np.cumsum(possible).reshape(possible.shape) - 1, -1)  # the variables' numbers
        self.binaries, self.worth = int(possible.sum()), [problem.npv[possible]]
        self.size = self.binaries
        self._sets: list[tuple[list[Group], Array, Array]] = []  # terms, which sets hold each, their variables by year
        live = possible.any(axis=1)
        for family, terms in _families(group for group in problem.terms if live[list(group)].all()).items():
            self._add_family(sorted(family), terms)
        self._add_rules(live)
        for year, budget in enumerate(problem.budgets):
            if budget < np.inf:
                own = possible[:, year]
                self._add(self.built[own, year], problem.investment[own] / (budget or 1), most=float(budget > 0))

    def _add(self, variables: Array, weights: Array | float, least: float = -np.inf, most: float = np.inf) -> None:
        self._rows.append((variables, np.broadcast_to(weights, len(variables)), least, most))

    def _by(self, projects: Iterable[int], year: int) -> Array:
        """The variables whose sum is the number of some projects that stand by a year."""
        found = self.built[list(projects), :year].ravel()
        return found[found >= 0]

    def _add_difference(self, plus: Array, minus: Array, most: float, weights: Array | float = 1.0) -> None:
        both = np.append(np.ones(len(plus)), -np.broadcast_to(weights, len(minus)))
        self._add(np.append(plus, minus), both, most=most)

    def _add_family(self, family: list[int], terms: list[Group]) -> None:
        sets = [frozenset(each) for size in range(2, len(family) + 1) for each in combinations(family, size)]
        holds = np.array([[term <= each for term in terms] for each in sets], float)
        variables = self.size + np.arange(len(sets) * self.years).reshape(len(sets), self.years)
        self.size += variables.size
        self.worth.append((holds @ np.array([self.problem.terms[term] for term in terms])).ravel())
        self._sets.append((terms, holds, variables))
        beyond_one = np.array([len(each) - 1.0 for each in sets])
        for project in family:
            within = variables[[project in each for each in sets]]
            for year in range(self.years):
                self._add_difference(within[:, year], self._by([project], year + 1), 0)
        for year in range(self.years):
            self._add_difference(self._by(family, year + 1), variables[:, year], 1, beyond_one)

    def _add_rules(self, live: Array) -> None:
        rules = self.problem.rules
        for project in sorted({*np.flatnonzero(live).tolist(), *rules.fixed}):
            self._add(self._by([project], self.years), 1.0, float(project in rules.fixed), 1)
        for group in rules.apart:
            if live[list(group)].all():
                self._add(self._by(group, self.years), 1.0, most=len(group) - 1)
        for project, other in rules.needs:
            for year in range(1, self.years + 1):
                self._add_difference(self._by([project], year), self._by([other], year), 0)

    def add_target(self, target: Target, slack: int) -> None:
        """The variable `slack` is the share by which it may be missed."""
        scale, own = target.allowed or abs(target.needed) or 1.0, self.built >= 0
        variables, weights = [self.built[own], np.array([slack])], [target.alone[own] / scale, np.ones(1)]
        for terms, holds, numbers in self._sets:
            variables.append(numbers[:, target.year - 1])
            weights.append(holds @ [target.terms[term] for term in terms] / scale)
        self._add(np.concatenate(variables), np.concatenate(weights), least=target.needed / scale)

    def solve(self, worth: Array, slack: float) -> "scipy.optimize.OptimizeResult":
        """For the highest `worth`, which is by variable. The last is the slack, and may reach `slack`."""
        self._add(np.array([self.size]), 1.0, 0, slack)
        variables, weights, least, most = zip(*self._rows, strict=True)
        self._rows.pop()
        rows = np.repeat(np.arange(len(variables)), [len(each) for each in variables])
        cells = rows.astype(np.int32), np.concatenate(variables).astype(np.int32)
        matrix = scipy.sparse.csr_array((np.concatenate(weights), cells), shape=(len(variables), self.size + 1))
        matrix.eliminate_zeros()
        solve = partial(
            scipy.optimize.milp,
            -worth,
            integrality=np.arange(self.size + 1) < self.binaries,
            bounds=scipy.optimize.Bounds(0, np.append(np.ones(self.size), np.inf)),
            constraints=scipy.optimize.LinearConstraint(matrix, least, most),
        )
        if self.binaries <= _SMALL:  # the last fraction of a per cent can take minutes, even then
            found = solve(options={"mip_rel_gap": _SMALL_GAP, "node_limit": _SMALL_NODES, "time_limit": _MOST_SECONDS})
            if found.status in (0, _INFEASIBLE) or (found.x is not None and found.mip_gap <= _GAP):
                return found
        return solve(options={"mip_rel_gap": _GAP, "time_limit": _MOST_SECONDS})


class Unsolved(Exception):
    """HiGHS ended with neither a choice nor a proof that there is none."""


def choose(problem: Problem, nearest: bool = False) -> Choice | None:
    """The choice with the highest NPV, or with `nearest` the one that misses its worst target least. None if none."""
    programme = _Programme(problem)
    for target in problem.targets:
        programme.add_target(target, programme.size)
    worth = np.concatenate([*programme.worth, [0.0]])
    scale = np.abs(worth).max() / 1e4 or 1.0
    found = programme.solve(
        np.append(np.zeros(programme.size), -1e3) if nearest else worth / scale, np.inf if nearest else 0
    )
    if found.x is None:
        if found.status != _INFEASIBLE:
            raise Unsolved(found.message)
        return None
    project, year = np.nonzero((programme.built >= 0) & (found.x[programme.built] > 0.5))
    npv = float(worth @ found.x)
    bound = npv if nearest or found.mip_dual_bound is None else max(-found.mip_dual_bound * scale, npv)
    return Choice(dict(zip(project.tolist(), (year + 1).tolist(), strict=True)), npv, bound, float(found.x[-1]))
