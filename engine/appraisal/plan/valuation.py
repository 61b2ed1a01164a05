"""The candidates' worth as terms that add up. It holds for any budget.

A set's *term* is what it saves beyond the terms of its parts, and so is negative where projects cure the same faults.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.appraisal.failure_costs import sways
from engine.appraisal.finance import discount_factors
from engine.appraisal.lifetime import Lifetime, Outlay
from engine.appraisal.plan.gauges import MONEY, Gauges
from engine.appraisal.plan.projects import REPLACEMENT, Group, Project, Rules, projects_of, rules_of
from engine.appraisal.plan.replacement import Replacements
from engine.appraisal.plan.savings import Savings
from engine.appraisal.plan.settings import Settings
from engine.appraisal.suggest.suggestion import Measure
from engine.appraisal.wear import horizon
from engine.arrays import Array, lookup
from engine.cache import Cache
from engine.case.case import EXISTING
from engine.case.scenario import Scenario
from engine.case.schema.plan import PLAN_KEYS
from engine.methods.simulation.run import unwatched
from engine.methods.solver import Solver
from engine.outages.cache_size import room_for

TASK = "Valuing the projects"
_MOST_TERMS, _NEGLIGIBLE = 1500, 2e-4  # the last is a share of what the term's least member saves
_NOT_ASSUMED = (*(key.name for key in PLAN_KEYS), "probability", "description")


def _beyond_parts(values: Mapping[Group, Array]) -> dict[Group, Array]:
    """Each set's value less the terms of those of its parts that are known."""
    terms: dict[Group, Array] = {}
    for group in sorted(values, key=len):
        terms[group] = values[group] - sum(own for part, own in terms.items() if part < group)
    return terms


def _charges(outlay: Outlay, rate: float, years: int) -> Array:
    """By start year, the present value of the annuities and running costs within the horizon."""
    return -Lifetime(outlay, rate, *np.zeros((4, years))).npv_by_start


@dataclass(frozen=True, eq=False)
class Valuation:
    projects: list[Project]
    rules: Rules
    gauges: Gauges
    assets: Replacements | None
    existing: Array  # by gauge and year of the horizon
    charges: Array  # by project that changes the network and start year
    alone: Array  # what each of them saves, by project, gauge and year
    younger: dict[int, Array]  # as in `Savings`
    terms: dict[Group, Array]  # of two or more projects, by gauge and year

    @cached_property
    def discount(self) -> Array:
        solver = self.gauges.solver
        return discount_factors(solver.scenario.setting(solver.case, "discount_rate"), horizon(solver))

    @cached_property
    def asset(self) -> Array:
        """By project that is a replacement."""
        return np.array([each.asset for each in self.projects if each.kind == REPLACEMENT], int)

    @cached_property
    def npv(self) -> Array:
        """By project and year of the plan: its worth by itself, if it is built then."""
        found = np.cumsum((self.alone[:, MONEY] * self.discount)[:, ::-1], axis=1)[:, ::-1] - self.charges
        for at, more in self.younger.items():
            found[at, : self.gauges.years] += more[MONEY] @ self.discount
        return np.vstack([found, *([self.assets.npv[self.asset]] if self.assets else [])])[:, : self.gauges.years]

    @cached_property
    def worth_later(self) -> Array:
        """By project: for a replacement whose economic year comes after the plan, its worth then. A plan forgoes it."""
        found = np.zeros(len(self.projects))
        if self.assets:
            is_late = self.assets.best_year[self.asset] > self.gauges.years
            found[len(self.charges) :] = self.assets.npv[self.asset].max(axis=1) * is_late
        return found

    @cached_property
    def avoided(self) -> Array:
        """By replacement, year of the plan in which it is made, and year of the plan: the failures that are spared."""
        years = self.gauges.years
        if not self.assets:
            return np.zeros((0, years, years))
        return np.stack([self.assets.avoided(year + 1, self.asset)[:, :years] for year in range(years)], axis=1)

    def saves(self, gauge: int, year: int) -> Array:
        """By project and year of the plan in which it is built: what it takes off a gauge in a year, by itself."""
        found = np.outer(self.alone[:, gauge, year - 1], np.arange(1, self.gauges.years + 1) <= year)
        for at, more in self.younger.items():
            found[at] += more[gauge, :, year - 1]
        if not self.assets:
            return found
        return np.vstack([found, self.assets.effects[gauge, self.asset, year - 1, None] * self.avoided[:, :, year - 1]])

    def charge(self, schedule: Mapping[int, int]) -> float:
        """The present cost of some projects within the horizon."""
        found = sum(self.charges[at, year - 1] for at, year in schedule.items() if at < len(self.charges))
        if replaced := [(self.projects[at].asset, year) for at, year in schedule.items() if at >= len(self.charges)]:
            assert self.assets
            asset, year = np.array(replaced).T
            found += self.assets.charge(year, asset).sum()
        return float(found)


def _between_assets(gauges: Gauges, wanted: Array) -> Iterator[tuple[int, int, Array]]:
    """(two assets, by gauge and year what a further failure a year of both adds beyond that of each)."""
    found: dict[tuple[int, int], Array] = {}
    for anchor, year in enumerate(gauges.anchors):
        solver = gauges.solver.in_year(year)
        place = lookup(gauges.point, solver.model().demand.ids)
        for sway in sways(solver, gauges.method, EXISTING):
            by_asset = scipy.sparse.csr_array(sway.by_asset @ scipy.sparse.diags_array(wanted.astype(float)))
            by_asset.eliminate_zeros()
            joint = np.flatnonzero(np.diff(by_asset.indptr) > 1)
            readings = gauges.of_causes(sway, place)[:, joint] if len(joint) else np.zeros((0, 0))
            for gauge, values in enumerate(readings):
                pairs = scipy.sparse.triu(by_asset[joint].T @ (by_asset[joint] * values[:, None]), 1, "coo")
                for one, other, value in zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data, strict=True):
                    found.setdefault((one, other), np.zeros((len(readings), len(gauges.anchors))))[gauge, anchor] += (
                        value
                    )
    return ((*pair, gauges.by_year(own)) for pair, own in found.items())


def _with_assets(found: Valuation, savings: Savings, wanted: Array) -> Iterator[tuple[Group, Array]]:
    """The terms in which replacements take part. `wanted` is by replacement."""
    assets = found.assets
    assert assets
    project = np.full(len(assets.name), -1)
    project[found.asset[wanted]] = len(found.charges) + np.flatnonzero(wanted)
    # A replacement is taken to be made in its own best year, or in whichever earlier one is looked at.
    best = np.nan_to_num(assets.npv[:, : found.gauges.years]).argmax(axis=1) + 1
    avoided = assets.avoided(best)
    for year in range(1, found.gauges.years):
        avoided[best > year, year - 1] = assets.avoided(year, best > year)[:, year - 1]
    for area in savings.areas:
        for group, effects in _beyond_parts(area.effects).items():
            for at, asset in enumerate(area.assets.tolist()):
                if project[asset] >= 0:
                    yield group | {int(project[asset])}, effects[:, at] * avoided[asset]
    for one, other, both in _between_assets(found.gauges, project >= 0):
        yield frozenset(project[[one, other]].tolist()), -both * avoided[one] * avoided[other]


def _that_matter(found: Valuation, terms: Mapping[Group, Array], has_targets: bool) -> dict[Group, Array]:
    """The largest terms, by their money or by their share of an index."""
    scale = np.ones(len(found.existing))
    level = np.abs(found.existing) @ found.discount
    scale[1:] = np.divide(level[MONEY], level[1:], out=np.zeros(len(level) - 1), where=level[1:] > 0) * has_targets
    own = np.abs(found.alone) @ found.discount * scale
    if found.assets:
        spared = found.assets.effects[:, found.asset] * found.assets.failures[found.asset]
        own = np.vstack([own, (spared @ found.discount).T * scale])
    own, apart = own.max(axis=1), {each for each in found.rules.apart if len(each) == 2}
    sizes = {group: float((np.abs(values) @ found.discount * scale).max()) for group, values in terms.items()}
    kept = [
        group
        for group, size in sizes.items()
        if size > max(_NEGLIGIBLE * own[list(group)].min(), 1e-10 * level[MONEY])
        and not any(frozenset((max(group), each)) in apart for each in group)
    ]
    return {group: terms[group] for group in sorted(kept, key=sizes.__getitem__, reverse=True)[:_MOST_TERMS]}


def _valued(solver: Solver, method: str, settings: Settings, measures: Sequence[Measure]) -> Valuation:
    """The trials are solved in a cache of their own, so that they push nothing else out."""
    quiet = replace(solver, cache=Cache(room_for(solver.case, 300)), progress=unwatched)
    gauges = Gauges.of(quiet, method, settings.years, settings.keeps_limits)
    assets = Replacements.of(gauges)
    projects, years = projects_of(quiet, assets, measures), horizon(solver)
    changing, rate = (
        [each for each in projects if each.kind != REPLACEMENT],
        solver.scenario.setting(solver.case, "discount_rate"),
    )
    charges = np.array([_charges(each.outlay, rate, years) for each in changing]).reshape(-1, years)
    discount = discount_factors(rate, years)

    def worth(group: Group, money: Array) -> float:
        return float(discount @ money - charges[list(group), 0].sum())

    savings = Savings(gauges, changing, rules_of(solver.case, projects, settings.years), assets, worth)
    for share in savings.solve_all():
        solver.progress(TASK, share)
    terms: dict[Group, Array] = defaultdict(lambda: np.zeros((len(savings.existing), years)))
    for area in savings.areas:
        for group, values in _beyond_parts(area.saved).items():
            terms[group] += values
    for group, money in savings.utility.items():
        terms[group][MONEY] += money
    alone = np.zeros((len(changing), len(savings.existing), years))
    for at in range(len(changing)):
        alone[at] = terms.pop(frozenset([at]), 0.0)
    existing = savings.existing.sum(axis=1)
    found = Valuation(projects, savings.rules, gauges, assets, existing, charges, alone, savings.younger, {})
    if assets:
        wanted = (found.npv.max(axis=1) > found.worth_later) | settings.has_targets
        wanted[list(found.rules.asked_for)] = True
        for group, values in _with_assets(found, savings, wanted[len(changing) :]):
            terms[group] += values
    terms = _that_matter(found, terms, settings.has_targets)
    return replace(found, terms=terms, gauges=replace(gauges, solver=replace(quiet, cache=Cache(0))))


def assumptions(scenario: Scenario) -> Scenario:
    """A scenario without what it asks of a plan."""
    return Scenario(tuple(entry for entry in scenario.entries if entry[0][0] not in _NOT_ASSUMED))


def valuation_of(solver: Solver, method: str, settings: Settings, measures: Sequence[Measure] = ()) -> Valuation:
    """By an expectation method."""
    solver = solver.in_scenario(assumptions(solver.scenario))
    asked = settings.years, settings.has_targets, settings.keeps_limits
    key = "valuation", solver.case.results_digest, solver.scenario, method, asked, repr(tuple(measures))

    def size(found: Valuation) -> int:
        return (
            found.existing.nbytes * (4 * len(found.projects) + len(found.terms) + settings.years * len(found.younger))
            + solver.size
        )

    return solver.cache.get(key, lambda: _valued(solver, method, settings, measures), size, lasting=True)


def replacements_of(solver: Solver, method: str) -> Replacements | None:
    """The existing system's assets, each by itself. None if nothing ages."""
    years, solver = Settings.of(solver).years, solver.in_scenario(assumptions(solver.scenario))
    key = "replacements", solver.case.results_digest, solver.scenario, method, years
    return solver.cache.get(key, lambda: Replacements.of(Gauges.of(solver, method, years, False)), 20 * solver.size)
