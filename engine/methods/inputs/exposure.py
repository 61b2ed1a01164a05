"""Outages sorted into the few distinct kinds that need a sum over the slots. No scenario changes it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from engine.arrays import Array, distinct, groups, number
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.runs import Runs, Shortages
from engine.outages.outages import Outages, combine, taken

_MANY_HITS = 5000


class Exposure:
    """A *target* is a name by which scenarios address failures, with their `overlapping` and `by_repair`.
    A *kind* is a target, a cost factor, a failure profile, a duration profile and a duration.

    Most hits take all of a point's load, or a share of it, so their cost is linear in that load and a run of points is
    summed through running totals: `whole` and `shared`. The rest are `shortages`, which are summed point by point.
    """

    def __init__(self, outages: Outages, demand: Demand) -> None:
        self._outages, self.demand = outages, demand
        self.identity = object()  # stands for it in cache keys, without keeping it alive
        hits, failures = outages.hits, outages.failures
        self.failure_target, first = distinct(failures.target, failures.overlapping, failures.by_repair)
        self.targets, self.target_overlapping = failures.target[first], failures.overlapping[first].astype(int)
        self.target_by_repair = failures.by_repair[first]
        self.failure_profile, self.failure_profiles = number(failures.failure_profile)
        hit_profile, self.duration_profiles = number(hits.duration_profile)
        failure_class, _ = distinct(self.failure_target, self.failure_profile, failures.cost_factor)
        self._hit_kind, first = distinct(
            failure_class[hits.failure] * len(self.duration_profiles) + hit_profile, hits.duration_h
        )
        self.kind_target = self.failure_target[hits.failure[first]]
        self.kind_failure_profile = self.failure_profile[hits.failure[first]]
        self.kind_cost_factor = failures.cost_factor[hits.failure[first]]
        self.kind_duration_profile = hit_profile[first]
        self.kind_duration_h = hits.duration_h[first]

    @property
    def outages(self) -> Outages:
        return self._outages

    @property
    def outage_summary(self) -> Outages:
        """The outages, for those who need no hits."""
        return self._outages

    @property
    def hit_kind(self) -> Array:
        return self._hit_kind

    @property
    def parts(self) -> Sequence["Exposure"]:
        """The exposure to each model of supply. An expected value is the sum over them."""
        return (self,)

    @property
    def is_large(self) -> bool:
        """Whether it pays to keep and share the work on its hits."""
        return len(self.hit_kind) >= _MANY_HITS

    @property
    def size(self) -> int:
        """Roughly its bytes, with those of its outages."""
        return 120 * (len(self.hit_kind) + len(self.failure_target)) + self.outages.shares.nbytes

    @property
    def kinds(self) -> int:
        return len(self.kind_target)

    @cached_property
    def kind_overlapping(self) -> Array:
        return self.target_overlapping[self.kind_target]

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """(the number of each kind's pair of profiles, a kind with each pair)."""
        return distinct(self.kind_failure_profile, self.kind_duration_profile)

    @cached_property
    def kinds_by_profiles(self) -> list[Array]:
        """The kinds of each pair of profiles."""
        return list(groups(self.pairs[0]))

    @cached_property
    def hit_rate(self) -> Array:
        """Per year, before the scenario, were there no gauges or shapes."""
        hits = self.outages.hits
        return self.outages.failure_rate[hits.failure] * (hits.luck_to - hits.luck_from)

    @cached_property
    def is_gauged(self) -> bool:
        hits = self.outages.hits
        return bool((hits.over >= 0).any() or (hits.within >= 0).any())

    @cached_property
    def _is_whole(self) -> Array:
        hits = self.outages.hits
        return (hits.capacity_kw == 0) & (hits.shape < 0) & (hits.share == 1)

    @cached_property
    def _is_shared(self) -> Array:
        hits = self.outages.hits
        return (hits.capacity_kw == 0) & ~self._is_whole & (hits.share > 0)

    @cached_property
    def whole(self) -> Runs:
        """The hits that take all the load, on the points that have no supply of their own."""
        return Runs(self.outages, self.hit_kind, self.hit_rate, np.flatnonzero(self._is_whole), self.demand.plain)

    @cached_property
    def shared(self) -> Runs:
        """The hits that take a share of the load, on those plain points whose rows all lose that share."""
        points = self.demand.plain & ~self.demand.tiered
        return Runs(self.outages, self.hit_kind, self.hit_rate, np.flatnonzero(self._is_shared), points)

    @cached_property
    def shortages(self) -> Shortages:
        hits, demand = self.outages.hits, self.demand
        left_out = (
            (self._is_whole, ~demand.plain),
            (self._is_shared, ~demand.plain | demand.tiered),
            ((hits.capacity_kw > 0) & (hits.share > 0), np.ones(len(demand.ids), bool)),
        )
        return Shortages(self.outages, self.hit_kind, self.hit_rate, demand, left_out)

    @cached_property
    def takes_all(self) -> bool:
        """Whether any hit that happens takes all the load of its points, and would of any other point."""
        return bool(self.demand.plain.all()) and all(part._is_whole.all() for part in self.parts)

    @cached_property
    def proportional(self) -> bool:
        """Whether what these outages take is proportional to the load."""
        return not any(len(part.shortages.point) or part.is_gauged for part in self.parts)


class JoinedExposure(Exposure):
    """The exposures to several models of supply, one after another. A target or a profile may occur once in each."""

    def __init__(self, parts: Sequence[Exposure]) -> None:
        self._parts, self.demand = parts, parts[0].demand

        def joined(name: str, numbers: str = "") -> Array:
            """A column of all parts. One that holds numbers of the items `numbers` is renumbered."""
            columns = [getattr(part, name) for part in parts]
            if numbers:
                before = np.cumsum([0, *(len(getattr(part, numbers)) for part in parts[:-1])])
                columns = [column + first for column, first in zip(columns, before, strict=True)]
            return np.concatenate(columns)

        self.targets, self.target_overlapping = joined("targets"), joined("target_overlapping")
        self.target_by_repair = joined("target_by_repair")
        self.failure_profiles, self.duration_profiles = joined("failure_profiles"), joined("duration_profiles")
        self.kind_target = joined("kind_target", "targets")
        self.kind_failure_profile = joined("kind_failure_profile", "failure_profiles")
        self.kind_duration_profile = joined("kind_duration_profile", "duration_profiles")
        self.kind_cost_factor, self.kind_duration_h = joined("kind_cost_factor"), joined("kind_duration_h")
        self.failure_target = joined("failure_target", "targets")
        self.failure_profile = joined("failure_profile", "failure_profiles")

    @cached_property
    def hit_kind(self) -> Array:
        before = np.cumsum([0, *(part.kinds for part in self._parts[:-1])])
        return np.concatenate([part.hit_kind + first for part, first in zip(self._parts, before, strict=True)])

    @cached_property
    def outage_summary(self) -> Outages:
        def without_hits(own: Outages) -> Outages:
            hits = taken(own.hits, np.zeros(0, int))
            return replace(own, hits=hits, shares=own.shares[:0], findings=partial(getattr, own, "details"))

        return combine([without_hits(part.outages) for part in self._parts])

    @cached_property
    def outages(self) -> Outages:
        return combine([part.outages for part in self._parts])

    @property
    def parts(self) -> Sequence[Exposure]:
        return self._parts
