"""All that can be switched in a network, laid out for tracing many faults at once."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, Numbering, expand, hashed, items_of, number, offsets
from engine.cache import remembered
from engine.outages.network.meshed.graph import NOTHING, Graph, Zone
from engine.outages.network.meshed.isolation import Isolator
from engine.outages.network.topology.segments import Segments, Switches
from engine.outages.network.topology.spans import Spans
from engine.outages.network.topology.switching_times import (
    NO_NEEDS,
    Needs,
    Timing,
    Timings,
    all_of,
    any_of,
    failure_chances,
    timings_of,
)
from engine.outages.network.topology.ties import Route


class Way(NamedTuple):
    """A part that a tie feeds."""

    route: int
    part: Spans
    behind: int = -1  # the way that feeds the tie's far side, or −1 for a source
    zone: Zone = NOTHING  # what is out of the meshes that the source reaches it through
    limited: bool = False  # whether it must fit any limit


def chain(ways: list[Way], way: int) -> Iterator[Way]:
    """A way and those behind it, toward the source."""
    while way >= 0:
        yield ways[way]
        way = ways[way].behind


def next_faster(hours: Array, pointer: Array) -> Array:
    """The first entry along the pointers with a smaller time; chains end at an entry of time −∞."""
    pointer = pointer.copy()
    active = np.flatnonzero(hours > -np.inf)
    while len(active := active[hours[pointer[active]] >= hours[active]]):
        pointer[active] = pointer[pointer[active]]
    return pointer


@dataclass(frozen=True, eq=False)
class Paths:
    """For each route, the segments from its source's down to its near side. A last entry ends every chain."""

    first: Array  # route r has the entries [first[r], first[r + 1])
    segment: Array
    hours: Array  # until it can be cut off, if all works
    sure_h: Array  # and whatever fails
    below: Array  # the next entry

    @cached_property
    def faster(self) -> Array:
        return next_faster(self.hours, self.below)

    @cached_property
    def _surely_faster(self) -> Array:
        return next_faster(self.sure_h, self.below)

    def surely_below(self, entry: Array, hours: Array) -> Array:
        """The next entry after each that can surely be cut off by some time."""
        found, active = self.below[entry], np.arange(len(entry))
        while len(active := active[self.sure_h[found[active]] > hours[active]]):
            found[active] = self._surely_faster[found[active]]
        return found


class SwitchingModel:
    """`limited` says for each route whether any limit may lie on its way."""

    def __init__(self, segments: Segments, routes: list[Route], limited: Array) -> None:
        self.segments, self.tree, self.routes, self.limited = segments, segments.tree, routes, limited
        self._like: SwitchingModel | None = None
        self.near, self.far = np.array([(route.near, route.far) for route in routes], int).reshape(-1, 2).T
        self.needs: Numbering[Needs] = Numbering([NO_NEEDS])
        self.zones: Numbering[Zone] = Numbering([NOTHING])
        self.ways: Numbering[Way] = Numbering()
        self._limited = np.zeros(1, bool)

    def variant(self, switches: Switches) -> "SwitchingModel":
        """The model if the same switches work otherwise."""
        switching = SwitchingModel(replace(self.segments, switches=switches), self.routes, self.limited)
        switching._like = self
        return switching

    def afresh(self, ways: Numbering[Way]) -> "SwitchingModel":
        """The model with numberings of its own, so that what is met in tracing some faults is dropped with them."""
        _ = self.closing, self.paths, self.faster_above, self.by_need
        switching = copy(self)
        switching.needs, switching.zones, switching.ways = Numbering(self.needs.items), Numbering([NOTHING]), ways
        switching._like = self
        return switching

    @cached_property
    def graph(self) -> Graph:
        return self._like.graph if self._like else Graph(self.segments)

    @cached_property
    def isolator(self) -> Isolator:
        return Isolator(self.graph, self.segments.switches)

    @cached_property
    def closing(self) -> Timings:
        """By route."""
        return Timings.of([route.timings(self.segments) for route in self.routes], self.needs)

    @cached_property
    def opening(self) -> Timings:
        """By segment, when it can be parted from its normal supply. A member of a mesh has several edges to open."""
        switches, lower, count = self.segments.switches, self.segments.sides[1], self.segments.count
        radial = (lower >= 0) & ~self.tree.in_mesh[lower]
        special: dict[int, list[Timing]] = {each: [] for each in lower[radial & (switches.remote_failure > 0)].tolist()}
        unsure = radial & np.isin(lower, list(special))
        for switch in np.flatnonzero(unsure).tolist():
            special[lower[switch]] = any_of([*special[lower[switch]], *timings_of(switches, switch)])
        near_before = np.searchsorted(self.near, np.arange(count + 1))
        for member in np.flatnonzero(self.tree.in_mesh & (near_before[self.tree.stop] > near_before[:-1])).tolist():
            links = self.graph.meshes[self.tree.parent[member]][member]
            special[member] = all_of(self.isolator.opening(edge) for edge, _ in links)
        listed, hours = Timings.of(list(special.values()), self.needs), np.full(count, np.inf)
        np.minimum.at(hours, lower[radial & ~unsure], switches.hours[radial & ~unsure])
        plain = np.flatnonzero(hours < np.inf)
        task = np.append(plain, np.array(list(special), int)[listed.task])
        order = np.argsort(task, kind="stable")
        columns = (hours[plain], np.zeros(len(plain), int), np.full(len(plain), np.inf))
        more = (listed.hours, listed.needs, listed.spare_h)
        return Timings(count, task[order], *(np.append(*pair)[order] for pair in zip(columns, more, strict=True)))

    @cached_property
    def opening_h(self) -> tuple[Array, Array]:
        """By segment, (if all works, whatever fails)."""
        return self.opening.earliest(), self.opening.earliest(surely=True)

    @cached_property
    def faster_above(self) -> Array:
        return next_faster(np.append(-np.inf, self.opening_h[0][1:]), self.tree.parent)

    @cached_property
    def paths(self) -> Paths:
        route, depth = expand(np.ones(len(self.near), int), self.tree.depth[self.near] + 1)
        segment, end = self.tree.ancestor(self.near[route], depth), len(route)
        below = np.append(np.where(segment == self.near[route], end, np.arange(1, end + 1)), end)
        hours, sure_h = (np.append(each[segment], -np.inf) for each in self.opening_h)
        return Paths(offsets(route, len(self.near)), np.append(segment, 0), hours, sure_h, below)

    @remembered
    def subtree(self, segment: int) -> Spans:
        return ((segment, int(self.tree.stop[segment])),)

    @property
    def limited_ways(self) -> Array:
        """By way, whether it must fit any limit; a last entry serves the way −1."""
        new = [way.limited for way in self.ways.items[len(self._limited) - 1 :]]
        self._limited = np.append(self._limited[:-1], [*new, False])
        return self._limited

    @cached_property
    def by_need(self) -> tuple[Array, Array]:
        """(the chance that each fails, a key that sorts them alike in whatever order the switches are listed)."""
        switches = self.segments.switches
        return failure_chances(switches), hashed(np.repeat(switches.turn, 2), np.tile([0, 1], len(switches.turn)))

    def turns(self, needs: Array) -> Array:
        """Such a key for some numbers in `needs`. Those with fewer needs come first."""
        which, used = number(needs)
        (owner, need), mixed = items_of(self.needs.items, used), np.zeros(len(used), np.uint64)
        np.add.at(mixed, owner, self.by_need[1][need])
        return np.argsort(np.lexsort((mixed, np.bincount(owner, minlength=len(used)))))[which]

    def chances_of_failing(self, needs: Array) -> Array:
        """For some numbers in `needs`, the chance that one of their needs fails."""
        (owner, need), working = items_of(self.needs.items, needs), np.ones(len(needs))
        np.multiply.at(working, owner, 1 - self.by_need[0][need])
        return 1 - working

    def has_ties(self, spans: Spans) -> bool:
        """Whether any route leads into some segments."""
        return any(self.near.searchsorted(start) < self.near.searchsorted(stop) for start, stop in spans)
