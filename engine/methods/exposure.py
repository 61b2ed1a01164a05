"""Outages sorted into the few distinct kinds that need a sum over the slots. No scenario changes it."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Array, distinct, expand, groups, number, prefix, sums
from engine.methods.demand import EQUAL, Demand
from engine.outages.outages import Outages


class Exposure:
    """A *kind* is a target, a cost factor, a failure profile, a duration profile and a duration.

    Most hits are *whole*: the point loses all its load, so its cost is linear in that load and a
    run of points is summed through running totals. The rest leave some supply or depend on a gauge;
    each distinct (kind, point, supply left, condition) among them is a *shortage*, summed slot by slot.
    """

    def __init__(self, outages: Outages, demand: Demand) -> None:
        self.outages, self.demand = outages, demand
        hits, failures, order = outages.hits, outages.failures, outages.order
        self.failure_target, first = distinct(failures.target, failures.in_scenario)
        self.targets, self.target_in_scenario = failures.target[first], failures.in_scenario[first]
        self.failure_profile, self.failure_profiles = number(failures.failure_profile)
        self.hit_profile, self.duration_profiles = number(hits.duration_profile)
        failure_class, _ = distinct(self.failure_target, self.failure_profile, failures.cost_factor)
        self.hit_kind, first = distinct(
            failure_class[hits.failure] * len(self.duration_profiles) + self.hit_profile, hits.duration_h
        )
        self.kinds = len(first)
        self.kind_target = self.failure_target[hits.failure[first]]
        self.kind_failure_profile = self.failure_profile[hits.failure[first]]
        self.kind_cost_factor = failures.cost_factor[hits.failure[first]]
        self.kind_duration_profile = self.hit_profile[first]
        self.kind_duration_h = hits.duration_h[first]
        self.hit_rate = outages.failure_rate[hits.failure]

        self.gauged = hits.gauge >= 0
        self.whole = np.flatnonzero((hits.capacity_kw == 0) & ~self.gauged)
        self.plain = (demand.local_generation_kw == 0) & (demand.standby_kw == 0)
        rate, kind = self.hit_rate[self.whole], self.hit_kind[self.whole]
        edges = np.concatenate([hits.stop[self.whole], hits.start[self.whole]])
        self._steps = csr_array(
            (np.concatenate([rate, -rate]), (np.tile(kind, 2), edges)), shape=(self.kinds, len(order) + 1)
        )

        partial = np.flatnonzero((hits.capacity_kw > 0) | self.gauged)
        partial_hit, partial_place = expand(hits.start[partial], hits.stop[partial])
        generating = np.flatnonzero(~self.plain[order])
        whole_hit, which = expand(*(np.searchsorted(generating, edge[self.whole]) for edge in (hits.start, hits.stop)))
        self.short_hit = np.concatenate([partial[partial_hit], self.whole[whole_hit]])
        point = order[np.concatenate([partial_place, generating[which]])]
        supply = hits.capacity_kw[self.short_hit] + demand.local_generation_kw[point]
        self.short_case, first = distinct(
            self.hit_kind[self.short_hit],
            point,
            supply,
            *(column[self.short_hit] for column in (hits.gauge, hits.low_kw, hits.high_kw, hits.share, hits.share_kw)),
        )
        self.shortage_hit = self.short_hit[first]
        self.shortage_kind, self.shortage_point = self.hit_kind[self.short_hit[first]], point[first]
        self.shortage_supply_kw = supply[first]
        self.shortage_rate = sums(self.short_case, self.hit_rate[self.short_hit], len(first))

    @cached_property
    def kinds_by_profiles(self) -> list[Array]:
        """The kinds, grouped by their pair of profiles."""
        return list(groups(self.kind_failure_profile * len(self.duration_profiles) + self.kind_duration_profile))

    @cached_property
    def shortages_by_profiles(self) -> list[Array]:
        pair = self.kind_failure_profile * len(self.duration_profiles) + self.kind_duration_profile
        return list(groups(pair[self.shortage_kind]))

    def spared(self, hit: Array, level_kw: Array) -> Array:
        """The share of its points' load that each hit leaves alone when its gauge reads a level."""
        hits, reading = self.outages.hits, level_kw * (1 - EQUAL)
        happens = (reading > hits.low_kw[hit]) & (reading <= hits.high_kw[hit])
        taken = np.clip(hits.share[hit] + hits.share_kw[hit] / np.maximum(level_kw, 1e-30), 0, 1) * happens
        return (1 - taken) * self.gauged[hit]

    def _running(self, weight: Array) -> Array:
        return prefix((weight * self.plain)[self.outages.order])

    def by_kind(self, weight: Array) -> Array:
        """Σ rate × the weight of the points wholly hit, for each kind."""
        return np.maximum(self._steps @ self._running(weight), 0)

    def by_hit(self, weight: Array) -> Array:
        """The weight of the points wholly hit, for each of the hits `whole`."""
        running, hits = self._running(weight), self.outages.hits
        return running[hits.stop[self.whole]] - running[hits.start[self.whole]]

    @cached_property
    def _is_hit(self) -> Array:
        hits, size = self.outages.hits, len(self.outages.order) + 1
        live = self.whole[self.hit_rate[self.whole] > 0]
        return (
            np.cumsum(np.bincount(hits.start[live], minlength=size) - np.bincount(hits.stop[live], minlength=size))[:-1]
            > 0
        )

    def by_point(self, value: Array) -> Array:
        """Σ rate × the value of the kind, over the whole hits on each point."""
        placed = np.maximum(-np.cumsum(value @ self._steps)[:-1], 0) * self._is_hit
        return sums(self.outages.order, placed, len(self.plain)) * self.plain
