"""What sets of projects save in each area. Each solve builds one set in every area."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from engine.appraisal.growth import scales_with_load, yearly_loads
from engine.appraisal.lifetime import emergency_saving, repair_cost
from engine.appraisal.plan.areas import Areas
from engine.appraisal.plan.gauges import MONEY, Gauges
from engine.appraisal.plan.projects import Group, Project, Rules
from engine.appraisal.plan.replacement import Replacements, failure_effects, failure_reading
from engine.appraisal.plan.systems import makes_new, solver_with, unsound_part
from engine.arrays import Array, lookup
from engine.case.alternatives.combining import TRIAL, combined
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.methods.tally import POWER

MOST_IN_A_SET = 9
_LEAST_SOLVES, _MOST_SOLVES, _WORK, _EXACT_WORK = 30, 520, 60_000, 25_000  # the work is solves × rows of the case
_MOST_WITH_ASSETS, _MOST_PASSED_OVER = 3, 40
_UNPRICED = ("switches", "delivery_points", "sources")  # a change of these leaves the cost of repairs alone


@dataclass
class Area:
    """The sets that have been solved in an area, and those that wait, the most promising first."""

    projects: tuple[int, ...]
    assets: Array  # among the `Replacements`
    saved: dict[Group, Array] = field(default_factory=dict)  # by gauge and year
    effects: dict[Group, Array] = field(default_factory=dict)  # the change in those of its assets' failures
    waiting: list[tuple[int, float, tuple[int, ...]]] = field(default_factory=list)

    def want(self, rank: int, promise: float, group: Group) -> None:
        heapq.heappush(self.waiting, (rank, -promise, tuple(sorted(group))))

    def take(self, is_possible: Callable[[Group], bool], fits: Callable[[Group], bool]) -> Group | None:
        """The first set that `fits` a solve. It waits until it is solved."""
        passed, found = list[tuple[int, float, tuple[int, ...]]](), None
        while self.waiting and found is None and len(passed) < _MOST_PASSED_OVER:
            entry = heapq.heappop(self.waiting)
            if (group := frozenset(entry[2])) not in self.saved and is_possible(group):
                passed.append(entry)
                found = group if fits(group) else None
        for entry in passed:
            heapq.heappush(self.waiting, entry)
        return found


class Savings:
    """Where there are few projects, every set is solved for the whole system. Else the solves are rationed."""

    def __init__(
        self,
        gauges: Gauges,
        projects: Sequence[Project],
        rules: Rules,
        assets: Replacements | None,
        worth: Callable[[Group, Array], float],
    ) -> None:
        """`projects` change the network. `worth` is the NPV of some of them that save so much money a year."""
        self.gauges, self.solver, self._projects, self.rules = gauges, gauges.solver, projects, rules
        self._assets, self._worth, case = assets, worth, gauges.solver.case
        rows = self.solver.size // 100
        self.most_solves = int(np.clip(_WORK // rows, _LEAST_SOLVES, _MOST_SOLVES))
        self.is_whole = 2 ** len(projects) <= min(self.most_solves, max(_EXACT_WORK // rows, 8))
        self._areas = (
            Areas.whole(case, len(projects))
            if self.is_whole
            else Areas.by_feeder(case, [each.rows for each in projects])
        )
        of_asset = self._areas.of_branch[assets.assets.branch] if assets else np.zeros(0, int)
        self.areas = [Area(own, np.flatnonzero(of_asset == at)) for at, own in enumerate(self._areas.projects)]
        self._reached: dict[int, list[Area]] = defaultdict(list)
        for area in self.areas:
            for each in area.projects:
                self._reached[each].append(area)
        self._apart: dict[int, list[Group]] = defaultdict(list)
        for group in rules.apart:
            self._keep_apart(group)
        self.existing = self._readings(self.solver, EXISTING)[0]
        self.utility: dict[Group, Array] = {}  # what the utility saves itself, by year, where `areas` leave that out
        # By project that builds assets that age: what it saves more as they are new only in its own year.
        self.younger: dict[int, Array] = {}  # by gauge, year of the plan in which it is built, and year
        self.solves = 0

    def _keep_apart(self, group: Group) -> None:
        for each in group:
            self._apart[each].append(group)

    def _is_possible(self, group: Group, beside: Group = frozenset()) -> bool:
        return not any(apart - group <= beside for each in group for apart in self._apart.get(each, ()))

    def _readings(self, solver: Solver, alternative: str, with_assets: bool = False) -> tuple[Array, list[Array]]:
        """(the values by gauge, area and year; each anchor's `failure_reading`, if it is asked for)."""
        gauges, demand, scales = self.gauges, solver.model(alternative).demand, scales_with_load(solver, alternative)
        known = lookup(demand.ids, self.solver.case["delivery_points"].ids)
        area, place = np.append(self._areas.of_point, 0)[known], lookup(gauges.point, demand.ids)
        readings, of_assets = [], []
        for year in gauges.anchors:
            then = solver.in_year(1 if scales else year)
            by_point = then.expectation(alternative, gauges.method).by_point.copy()
            by_point[POWER:] *= yearly_loads(solver)[year - 1] if scales else 1
            readings.append(gauges.of_points(by_point, demand.customers, place, area, len(self.areas)))
            if with_assets and then.ageing(alternative):
                of_assets.append(failure_reading(gauges, then, alternative))
        return gauges.by_year(np.stack(readings, axis=-1)), of_assets

    def _utility_saving(self, trial: Solver) -> Array:
        method = self.gauges.method
        repairs = repair_cost(self.solver, method, EXISTING) - repair_cost(trial, method, TRIAL)
        return repairs + emergency_saving(trial, method, TRIAL)

    def _trial(self, group: Group) -> Solver:
        return solver_with(self.solver, self._projects, dict.fromkeys(group, 1))

    def _effects(self, trial: Solver, readings: Sequence[Array]) -> Array:
        """By gauge, existing asset and year, the change in what a failure from age adds."""
        assert self._assets
        found = np.zeros_like(self._assets.effects)
        if ageing := trial.ageing(TRIAL):
            own = lookup(self._assets.name, ageing.case["branches"]["id"][ageing.assets.branch])
            found[:, own >= 0] = failure_effects(self.gauges, trial, TRIAL, readings)[:, own[own >= 0]]
        return found - self._assets.effects

    def _new_assets(self, trial: Solver, built: Group, singles: set[int]) -> dict[int, Array]:
        """By project among `singles` that builds any: its assets among the trial's."""
        if not (ageing := trial.ageing(TRIAL)) or not ageing.is_new.any():
            return {}
        new, members = np.flatnonzero(ageing.is_new), sorted(built)
        asset = dict(zip(ageing.case["branches"]["id"][ageing.assets.branch[new]], new.tolist(), strict=True))
        found = defaultdict[int, set[int]](set)
        for row in combined([row | {"project": at} for row in self._projects[at].rows] for at in members):
            if row["project"] in singles and makes_new(row) and row["id"] in asset:
                found[row["project"]].add(asset[row["id"]])
        return {at: np.array(sorted(own)) for at, own in found.items()}

    def _note_younger(self, trial: Solver, new_assets: dict[int, Array], readings: Sequence[Array]) -> None:
        ageing, effects = trial.ageing(TRIAL), failure_effects(self.gauges, trial, TRIAL, readings)
        assert ageing
        for at, own in new_assets.items():
            assets, years = ageing.assets.take(own), effects.shape[-1]
            later = (replace(assets, age=assets.age - wait).failures(years) for wait in range(self.gauges.years))
            fewer = np.array([(ageing.failures(years)[own] - each) for each in later])
            self.younger[at] = np.triu(np.einsum("gay,say->gsy", effects[:, own], fewer))

    def _solve(self, built: Group) -> None:
        if unsound := unsound_part(self.solver, self._projects, built):
            self._keep_apart(unsound[0])
            self.rules = self.rules.with_apart([unsound[0]], [unsound_note(self._projects, *unsound)])
            return
        trial, self.solves = self._trial(built), self.solves + 1
        groups = ((at, area, built.intersection(area.projects)) for at, area in enumerate(self.areas))
        new = [(at, area, group) for at, area, group in groups if group and group not in area.saved]
        with_assets = {at for at, area, group in new if len(area.assets) and len(group) <= _MOST_WITH_ASSETS}
        singles = {min(group) for _, _, group in new if len(group) == 1} - self.younger.keys()
        new_assets = self._new_assets(trial, built, singles)
        values, of_assets = self._readings(trial, TRIAL, bool(with_assets or new_assets))
        if new_assets:
            self._note_younger(trial, new_assets, of_assets)
        saved, effects = self.existing - values, self._effects(trial, of_assets) if with_assets else np.zeros(0)
        if self.is_whole:
            saved[MONEY, 0] += self._utility_saving(trial)
        for at, area, group in new:
            area.saved[group] = saved[:, at].copy()
            if at in with_assets:
                area.effects[group] = effects[:, area.assets]
        for _, area, group in new:
            self._want_more(area, group)

    def _promise(self, area: Area, group: Group) -> float:
        """The NPV of a set that is solved in an area, with what its members save by themselves in the others."""
        alone = [frozenset([each]) for each in group]
        elsewhere = (
            other.saved[own][MONEY]
            for own in alone
            for other in self._reached[min(own)]
            if other is not area and own in other.saved
        )
        return self._worth(
            group, sum(elsewhere, area.saved[group][MONEY]) + sum(self.utility.get(own, 0) for own in alone)
        )

    def _want_more(self, area: Area, group: Group) -> None:
        """A set with one more member is ranked by its worth for each member, were their savings to add."""
        singles = [each for each in area.projects if frozenset([each]) in area.saved]
        if len(group) >= MOST_IN_A_SET:
            return
        few, own = len(area.projects) * (len(area.projects) + 1) <= 1.5 * self.most_solves, self._promise(area, group)
        for other in (each for each in singles if each not in group):
            promise = (own + self._promise(area, frozenset([other]))) / (len(group) + 1)
            area.want(1 if few and len(group) == 1 else 2, promise, group | {other})

    def _next_solve(self, only_singles: bool) -> Group:
        built, settled = frozenset[int](), set[int]()
        for area in sorted(self.areas, key=lambda each: (each.waiting[:1] or [(3, 0.0, ())])[0][:2]):

            def fits(group: Group, area: Area = area, built: Group = built) -> bool:
                agrees = all((each in group) == (each in built) for each in settled.intersection(area.projects))
                return agrees and self._is_possible(group, built) and (len(group) == 1 or not only_singles)

            if group := area.take(self._is_possible, fits):
                built |= group
                settled.update(area.projects)
        return built

    def solve_all(self) -> Iterator[float]:
        """Gives the share that is done as it goes."""
        for area in self.areas:
            every = 2 ** len(area.projects) <= self.most_solves
            for size in range(1, len(area.projects) + 1 if every else 2):
                for members in combinations(area.projects, size):
                    area.want(min(size - 1, 2), 0.0 if size < 3 else -np.inf, frozenset(members))
        for at, project in enumerate(self._projects if not self.is_whole else ()):
            group = frozenset([at])
            if any(row["table"] not in _UNPRICED for row in project.rows) and self._is_possible(group):
                self.utility[group] = self._utility_saving(self._trial(group))
                yield 0.0
        largest = max(len(area.projects) for area in self.areas)
        expected = max(min(2.0 ** min(largest, 30), self.most_solves), largest)
        while built := self._next_solve(only_singles=self.solves >= self.most_solves):
            self._solve(built)
            yield min(self.solves / expected, 1.0)


def unsound_note(projects: Sequence[Project], group: Group, why: str) -> str:
    names = " and ".join(f'"{projects[each].name}"' for each in sorted(group))
    return f"The plan does not build {names}{' together' if len(group) > 1 else ''}, as the case would be faulty. {why}"
