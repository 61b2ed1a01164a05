"""The ratings and capacities that lie on each way over a tie, and the load that is there already."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, Numbering
from engine.cache import remembered
from engine.case.case import Case
from engine.case.supply.components import limits_kw
from engine.outages.network.flow.mesh_capacity import MeshCapacity
from engine.outages.network.meshed.graph import Zone
from engine.outages.network.radial.switching_model import Way
from engine.outages.network.topology.blocks import BlockTree
from engine.outages.network.topology.segments import Segments
from engine.outages.network.topology.spans import Spans, holds
from engine.outages.network.topology.ties import Route

_NOISE = 1e-9  # in the weights of a mesh's limits


class Limit(NamedTuple):
    """What must stay within `capacity_kw`: the loads below some places times their weights, and the parts fed."""

    where: tuple[int, ...]  # tells it from others that are alike
    capacity_kw: float
    below: tuple[tuple[int, float], ...] = ()  # (place in the tree of vertices, weight)
    back_fed: bool = False  # whether that load is itself fed through a tie, and so lacks the points that may not be


_Back = tuple[int, dict[int, float], float]  # (limit, the weights of load below some places, that of load elsewhere)


def _own_limits(case: Case, routes: list[Route], limit_kw: Array) -> list[list[Limit]]:
    """By route, the limits of its open switches and of the branches between them."""
    capacity_kw = np.nan_to_num(case["switches"]["capacity_kw"], nan=inf)
    found = []
    for route in routes:
        own = [Limit((-1, each), float(capacity_kw[each])) for each in route.switches]
        own += [Limit((-2, each), float(limit_kw[each])) for each in route.vertices[1:-1]]
        found.append([limit for limit in own if limit.capacity_kw < inf])
    return found


class TieLimits:
    """`tree` is the network's tree of vertices."""

    def __init__(self, case: Case, segments: Segments, routes: list[Route], tree: BlockTree) -> None:
        self.case, self.segments, self.routes, self.tree = case, segments, routes, tree
        limit_kw = limits_kw(case)
        self._kw = np.append(limit_kw, inf)[np.where(tree.is_mesh, -1, tree.vertex)]
        self._rated = self._kw < inf
        self._rated[tree.parent[self._rated & tree.in_mesh]] = True
        self.limits: Numbering[Limit] = Numbering()
        self._own = [[(self.limits.number(each), 1.0) for each in own] for own in _own_limits(case, routes, limit_kw)]
        self._sides = [tree.place[[route.vertices[0], route.vertices[-1]]].tolist() for route in routes]

    @property
    def limited(self) -> Array:
        """By route, whether any limit may lie on its way."""
        rated, count = np.flatnonzero(self._rated), len(self._rated) + 1
        above = np.cumsum(np.bincount(rated, minlength=count) - np.bincount(self.tree.stop[rated], minlength=count)) > 0
        return above[np.array(self._sides)].any(axis=1) | np.array([bool(each) for each in self._own], bool)

    @cached_property
    def _lists(self) -> tuple[list[int], list[int], list[float], list[bool]]:
        return self.tree.parent.tolist(), self.tree.stop.tolist(), self._kw.tolist(), self.tree.in_mesh.tolist()

    @cached_property
    def _mesh_capacity(self) -> MeshCapacity:
        return MeshCapacity(self.case, self.tree)

    @cached_property
    def _segment(self) -> Array:
        return np.append(self.segments.of_vertex, 0)[self.tree.vertex]

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for member in np.flatnonzero(self.tree.in_mesh).tolist():
            found[self._lists[0][member]].append(member)
        return found

    @remembered
    def _mesh(self, mesh: int, out: frozenset[int], fed_at: int = -1) -> list[tuple[float, dict[int, float]]]:
        """(capacity, weight by place) for each limit of a mesh with the places `out` out."""
        places, weights, capacity_kw = self._mesh_capacity(
            mesh, frozenset(self.tree.vertex[list(out)].tolist()), fed_at
        )
        rows = zip(capacity_kw.tolist(), weights.tolist(), strict=True)
        return [(kw, dict(zip(places.tolist(), row, strict=True))) for kw, row in rows]

    def _under(self, weights: dict[int, float], place: int, elsewhere: float) -> float:
        """The weight of the one of some places that a place lies below."""
        stop = self._lists[1]
        for top, weight in weights.items():
            if top <= place < stop[top]:
                return weight
        return elsewhere

    @remembered
    def _forward(self, place: int, other: int, zone: Zone, back_fed: bool) -> list[tuple[int, float]]:
        """(limit, weight) for more load at a place, up to where the supply of the place `other` branches off.

        A bridge is left out if one above it, which carries more, is rated no higher.
        """
        (parent, stop, kw, in_mesh), found = self._lists, []
        bridges: list[int] = []
        while not place <= other < stop[place]:
            mesh = parent[place]
            if not in_mesh[place]:
                while bridges and kw[place] <= kw[bridges[-1]]:
                    bridges.pop()
                if kw[place] < inf:
                    bridges.append(place)
                place = mesh
                continue
            if self._rated[mesh] and not (back_fed and mesh < other < stop[mesh]):
                out = frozenset(each for each in self._members[mesh] if self._segment[each] in zone) if zone else zone
                for row, (capacity_kw, weights) in enumerate(self._mesh(mesh, out)):
                    if (weight := weights[place] - self._under(weights, other, 0.0)) > _NOISE:
                        below = tuple(each for each in weights.items() if each[1])
                        found.append((Limit((mesh, row, *sorted(out)), capacity_kw, below, back_fed), weight))
            place = parent[mesh]
        found += [(Limit((each,), kw[each], ((each, 1.0),), back_fed), 1.0) for each in bridges]
        return [(self.limits.number(limit), weight) for limit, weight in found]

    def _upward(self, route: int) -> Iterator[int]:
        """From a route's near side up, the members of rated meshes, and the bridges rated lower than all before."""
        (parent, _, kw, in_mesh), least = self._lists, inf
        place = int(self.tree.place[self.routes[route].vertices[0]])
        while place:
            if self._rated[parent[place]] if in_mesh[place] else kw[place] < least:
                least = least if in_mesh[place] else kw[place]
                yield place
            place = parent[parent[place]] if in_mesh[place] else parent[place]

    @remembered
    def _backward(self, route: int) -> list[tuple[int, int]]:
        return [(place, int(self._segment[place])) for place in self._upward(route)]

    def _gaps(self, place: int, part: Spans) -> tuple[int, ...]:
        """The highest places below one in a part that it does not hold. Several faults at once can leave such gaps."""
        below = np.arange(place, self._lists[1][place])
        segment = self._segment[below]
        held = np.any([(start <= segment) & (segment < stop) for start, stop in part], axis=0)
        above = self.tree.parent[below[1:]] - place
        held[1:] |= self.tree.is_mesh[below[1:]] & held[above]
        return tuple(below[1:][held[above] & ~held[1:]].tolist())

    @remembered
    def _reversed(self, place: int, gaps: tuple[int, ...]) -> _Back:
        below = (place, -1.0), *((each, 1.0) for each in gaps)
        return self.limits.number(Limit((place, -1), self._lists[2][place], below, True)), {place: 0.0}, 1.0

    def _into(self, route: int, part: Spans) -> Iterator[_Back]:
        """The limits through which a part's load flows backwards from a route's near side."""
        parent, _, _, in_mesh = self._lists
        is_subtree = len(part) == 1 and part[0][1] == self.segments.tree.stop[part[0][0]]
        for place, segment in self._backward(route):
            if not holds(part, segment):
                return
            if not in_mesh[place]:
                yield self._reversed(place, () if is_subtree else self._gaps(place, part))
                continue
            mesh = parent[place]
            places = [*self._members[mesh], parent[mesh]]
            out = frozenset(each for each in places if each and not holds(part, self._segment[each]))
            if len(out) + 1 >= len(places):  # the part has only this one place of the mesh
                continue
            for row, (capacity_kw, weights) in enumerate(self._mesh(mesh, out, place)):
                rest = weights.get(parent[mesh], 0.0)  # the part's other load is drawn at the entry
                members = {each: weights[each] for each in self._members[mesh] if each not in out}
                below = tuple((each, weight - rest) for each, weight in members.items())
                limit = Limit((mesh, -1, place, row, *sorted(out)), capacity_kw, below, True)
                yield self.limits.number(limit), members, rest

    @remembered
    def _back(self, route: int, part: Spans) -> list[_Back]:
        return list(self._into(route, part))

    def passed(self, ways: list[Way], way: int) -> list[tuple[int, float]]:
        """(limit, weight) for the limits that the load of a way's own part passes, on all the ties that feed it."""
        link, found = ways[way], list[tuple[int, float]]()
        near, entering = self._sides[link.route][0], -1  # the second is where it leaves the part that feeds it
        while True:
            route, part, behind, zone, _ = link
            link, far = ways[behind], self._sides[route][1]
            found += self._own[route]
            found += self._forward(far, self._sides[link.route][0] if behind >= 0 else near, zone, behind >= 0)
            for limit, weights, rest in self._back(route, part):
                found.append((limit, rest if entering < 0 else self._under(weights, entering, rest)))
            if behind < 0:
                return found
            entering = far
