"""Whether a choice survives other assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.appraisal.cost_benefit import Appraisal, Comparison, compare, comparison_key
from engine.arrays import Array
from engine.case.problems import quoted
from engine.case.scenario import Scenario
from engine.methods.simulation.run import unwatched
from engine.methods.solver import Solver
from engine.methods.warnings import added
from engine.workers import Job, Tick, Workers

_START_S, _START_S_PER_BRANCH = 3.0, 0.002  # roughly what a worker takes before its first result


@dataclass(frozen=True)
class Sweep:
    """Every alternative in every scenario, by one method."""

    comparisons: dict[str, Comparison]

    @property
    def alternatives(self) -> tuple[Appraisal, ...]:
        return next(iter(self.comparisons.values())).alternatives

    @property
    def labels(self) -> list[str]:
        """The scenarios' names, with a mark on those that the method does not apply in full."""
        marks = {"wholly": "", "partly": " (partly applied)", "not": " (not applied)"}
        return [name + marks[found.applied] for name, found in self.comparisons.items()]

    def values(self, measure: str) -> Array:
        """A field of the appraisals, by scenario and alternative."""
        return np.array(
            [[getattr(each, measure) for each in found.alternatives] for found in self.comparisons.values()]
        )

    def warnings(self, known: Sequence[str] = ()) -> tuple[str, ...]:
        """Some known warnings, and then the scenarios' others. One that not all have names the first that does."""
        found, seen = list(known), tuple(known)
        for name, comparison in self.comparisons.items():
            more = added(seen, comparison.warnings)
            for warning in more[len(seen) :]:
                in_all = all(
                    len(added(each.warnings, [warning])) == len(each.warnings) for each in self.comparisons.values()
                )
                found.append(warning if in_all else f"In the scenario {quoted(name)}: {warning}")
            seen = more
        return tuple(found)

    @property
    def winners(self) -> dict[str, Appraisal]:
        return {name: found.best for name, found in self.comparisons.items()}

    @property
    def regret(self) -> Array:
        """The NPV given up against the scenario's winner, by scenario and alternative; NaN where infeasible."""
        best = np.array([[each.npv] for each in self.winners.values()])
        return np.where(self.values("feasible"), best - self.values("npv"), np.nan)

    @property
    def worst_regret(self) -> Array:
        """Each alternative's largest regret in the scenarios where it is feasible."""
        return np.nan_to_num(self.regret).max(axis=0)

    @property
    def safest(self) -> Appraisal:
        """Of the alternatives that are feasible in most scenarios, the one whose largest regret is least."""
        return self.alternatives[int(np.lexsort((self.worst_regret, -self.values("feasible").sum(axis=0)))[0])]


def _compared(solver: Solver, method: str, scenario: Scenario, tick: Tick) -> Comparison:
    return compare(replace(solver, scenario=scenario, progress=lambda task, share: tick()), method, ranges=False)


def _workers(solver: Solver) -> Workers:
    """A new process has an empty cache and first traces the network, so a larger case is shared later."""
    if solver.workers.patience_s is not None or not solver.workers.start_empty:
        return solver.workers
    return replace(solver.workers, patience_s=_START_S + _START_S_PER_BRANCH * len(solver.case["branches"]))


def sweep(solver: Solver, scenarios: Mapping[str, Scenario], method: str) -> Sweep:
    """Scenarios that are not in the cache are shared among the workers, if they take long."""
    keys = {each: comparison_key(solver.in_scenario(each), method, ranges=False) for each in scenarios.values()}
    found = {
        each: compare(solver.in_scenario(each), method, ranges=False)
        for each, key in keys.items()
        if key in solver.cache
    }
    new = [each for each in keys if each not in found]
    alone = replace(solver, progress=unwatched, workers=Workers(1) if len(new) > 1 else solver.workers)
    job = Job(partial(_compared, alone, method), _workers(solver))
    for scenario, own in zip(new, job.map(new, partial(solver.progress, "Comparing scenarios")), strict=True):
        found[scenario] = solver.cache.get(keys[scenario], partial(replace, own))
    return Sweep({name: found[each] for name, each in scenarios.items()})
