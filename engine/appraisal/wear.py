"""What ageing does to a system's outages in each year of the horizon, as factors on those of its first year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, digest, lookup, ratio, sums
from engine.case.supply.components import components_of
from engine.methods.solver import Solver
from engine.outages.outages import FaultFactors, Outages


@dataclass(frozen=True, eq=False)
class Wear:
    """A *fault* is a place in the flattened `Components.faults`."""

    name: Array  # by fault, as are the next two
    hours: Array
    rate: Array  # in the first year
    factors: Array  # by fault and year
    in_proportion: bool  # whether the factors say it all; they do not if a duration changes too

    @cached_property
    def digest(self) -> bytes:
        return digest(self.factors)

    @cached_property
    def by_name(self) -> FaultFactors:
        """The factors of the faults that age."""
        moving = np.flatnonzero((self.factors != 1).any(axis=1)).tolist()
        return {(self.name[each], float(self.hours[each])): self.factors[each] for each in moving}

    def failure_rates(self, outages: Outages) -> Array:
        """By failure and year."""
        causes, failures = outages.causes, len(outages.failures.target)
        factors = np.vstack([self.factors, np.ones(self.factors.shape[1])])
        used = outages.faults[:, (outages.faults >= 0).any(axis=0)].T
        by_year = (causes.rate * year[used].prod(axis=0) for year in factors.T)
        return np.column_stack([sums(causes.failure, each, failures) for each in by_year])

    def agrees_with(self, other: "Wear") -> bool:
        """Whether all faults that the two have alike in the first year stay alike."""
        own, theirs = (
            each.name + [f" {own!r}" for own in zip(each.hours, each.rate, strict=True)] for each in (self, other)
        )
        row = lookup(own, theirs)
        return bool(np.allclose(self.factors[row >= 0], other.factors[row[row >= 0]], rtol=1e-12, atol=0))


def horizon(solver: Solver) -> int:
    return int(solver.scenario.setting(solver.case, "horizon_years"))


def wear_of(solver: Solver, alternative: str) -> Wear:
    """Of a system that may or may not age."""
    ageing, years = solver.ageing(alternative), horizon(solver)

    def compute() -> Wear:
        first = components_of(solver.built(alternative))
        name, (rate, hours) = np.tile(first.name, len(first.faults.rate)), first.faults
        if not ageing:
            return Wear(name, hours.ravel(), rate.ravel(), np.ones((rate.size, years)), True)
        later = [components_of(ageing.with_failures(each)).faults for each in ageing.failures(years).T]
        rates = np.array([each.rate.ravel() for each in later]).T
        steady = all(np.array_equal(each.hours[each.rate > 0], hours[each.rate > 0]) for each in later)
        arises = rates[rates[:, 0] == 0].any()
        return Wear(name, hours.ravel(), rate.ravel(), ratio(rates, rates[:, :1], 1.0), steady and not arises)

    key = "wear", solver.built(alternative).digest_of("branches", "component_types", "busbars"), years
    return solver.cache.get((key, ageing.digest if ageing else None), compute, lambda found: found.factors.nbytes)
