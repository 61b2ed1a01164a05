"""Copying the waits of faults whose surroundings another network shares, so that an alternative traces only its own.

What a cleared fault comes to depends on its *hull* alone: the least subtree that holds all that it darkens, with every
mesh that it enters. The far side of a tie that leaves the hull always has supply, wherever that is.
"""

from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from engine.arrays import Array, Numbering, digest, distinct, hashed, matches
from engine.outages.network.elements import PLANNED, TEMPORARY
from engine.outages.network.fault_outcomes import Outcomes
from engine.outages.network.meshed.isolation import Incident
from engine.outages.network.radial.switching_model import SwitchingModel, Way
from engine.outages.network.radial.waits import NO_CHOICE, Choice, Traced, Waits
from engine.outages.network.topology.spans import shifted
from engine.outages.outages import taken


@dataclass(frozen=True, eq=False)
class Layouts:
    """What decides each outcome's waits, counted from the top of its hull."""

    switching: SwitchingModel
    outcomes: Outcomes
    incidents: list[Incident]

    @cached_property
    def _switch_hashes(self) -> Array:
        switches = self.switching.segments.switches
        return hashed(*(getattr(switches, each.name) for each in fields(switches) if each.name != "end"))

    @cached_property
    def _segment_rows(self) -> Array:
        """By segment: its extent, whether it is a source or a mesh, and a hash of its switches toward the sources."""
        segments, tree = self.switching.segments, self.switching.tree
        (upper, lower), number = segments.sides, np.arange(segments.count)
        closed, on_edge = np.flatnonzero(lower >= 0), np.zeros(len(segments.network.end_node), np.uint64)
        np.add.at(on_edge, segments.switches.end[closed], self._switch_hashes[closed])
        beyond, gear = (lower - upper)[closed] * tree.in_mesh[lower[closed]], np.zeros(segments.count, np.uint64)
        np.add.at(gear, lower[closed], hashed(on_edge[segments.switches.end[closed]].view(int), beyond))
        return np.column_stack([tree.stop - number, tree.is_mesh, np.isin(number, segments.sources), gear.view(int)])

    @cached_property
    def _route_rows(self) -> Array:
        """By route: a hash of its switches, and whether it is limited. Routes that share a switch have one first."""
        routes, users = self.switching.routes, dict[int, int]()
        gear = [self._switch_hashes[list(route.switches)].sum(dtype=np.uint64) for route in routes]
        shared = [
            number - min(users.setdefault(each, number) for each in route.switches)
            for number, route in enumerate(routes)
        ]
        return np.column_stack([np.array(gear, np.uint64).view(int), self.switching.limited, shared]).astype(int)

    def first_route(self, hull: Array) -> Array:
        return np.searchsorted(self.switching.near, hull)

    def _layout(self, hull: int) -> bytes:
        switching, stop = self.switching, self.switching.tree.stop[hull]
        found = [self._segment_rows[hull:stop]]
        first, last = switching.near.searchsorted([hull, stop])
        if first < last:
            far, rows = switching.far[first:last], self._route_rows[first:last].copy()
            rows[:, 2] *= rows[:, 2] <= np.arange(last - first)
            sides = switching.near[first:last] - hull, np.where((far >= hull) & (far < stop), far - hull, -1)
            found.append(np.column_stack([*sides, rows]))
        return digest(*found)

    def _incident(self, incident: Incident) -> tuple[int, Any]:
        """(its hull, what it is from there)."""
        graph, segments = self.switching.graph, self.switching.segments
        tops = [graph.parent[each] if graph.in_mesh[each] else each for each in incident.tripped | incident.out]
        hull = min(tops)
        while graph.stop[hull] <= max(tops):
            hull = graph.parent[hull]
        edges = []
        for edge in incident.opened:
            switches = graph.switches_on(edge)
            sides = [max(int(side[switches[0]]) - hull, -1) for side in segments.sides] if switches else [-edge - hull]
            edges.append((*sides, int(self._switch_hashes[switches].sum(dtype=np.uint64))))
        zones = (frozenset(each - hull for each in zone) for zone in (incident.fault, incident.tripped, incident.out))
        unique = object() if incident.dead else None  # dead vertices have no place in the hull, so it has no twin
        return hull, (*zones, tuple(sorted(edges)), shifted(incident.counted, -hull), unique)

    @cached_property
    def keys(self) -> tuple[Array, list[Any], Array]:
        """(each outcome's hull, the distinct surroundings, its number among those)."""
        outcomes, found = self.outcomes, [self._incident(each) for each in self.incidents]
        hull = np.where(
            outcomes.incident < 0, outcomes.top, np.array([*(each[0] for each in found), 0])[outcomes.incident]
        )
        layout, kinds = cache(self._layout), Numbering[Any]()

        def surroundings(top: int, incident: int) -> tuple[bytes, Any]:
            return layout(top), found[incident][1] if incident >= 0 else None

        kind = kinds.numbers(surroundings, hull, outcomes.incident)
        return hull, kinds.items, kind

    def places(self) -> list[Array]:
        """Where in its hull each outcome's fault is, and how it is switched."""
        outcomes, hull = self.outcomes, self.keys[0]
        where = [
            np.where(each < 0, -1, each - hull)
            for each in (outcomes.fault, outcomes.start, outcomes.top, outcomes.spared, outcomes.by_hand)
        ]
        return [*where, outcomes.chance, (outcomes.mode == PLANNED) + 2 * (outcomes.mode == TEMPORARY)]


def _twins(own: Layouts, other: Layouts) -> Array:
    """For each outcome, one of the other's with the same waits, or −1."""
    kinds = Numbering(other.keys[1])
    kind = np.array([kinds.number(each) for each in own.keys[1]], int)[own.keys[2]]
    columns = zip([other.keys[2], *other.places()], [kind, *own.places()], strict=True)
    alike, first = distinct(*(np.append(theirs, ours) for theirs, ours in columns))
    twin = first[alike[len(other.keys[2]) :]]
    return np.where((twin < len(other.keys[2])) & (own.outcomes.mode != TEMPORARY), twin, -1)


def copied(layouts: Layouts, other: Layouts, known: Traced) -> tuple[Array, Traced]:
    """(which outcomes have a twin among the other network's, what was found for the twins, renumbered)."""
    twin = _twins(layouts, other)
    has_twin, outcome = twin >= 0, np.flatnonzero(twin >= 0)
    twin, hull, old_hull = twin[outcome], layouts.keys[0][outcome], other.keys[0][twin[outcome]]
    shift, route_shift = hull - old_hull, layouts.first_route(hull) - other.first_route(old_hull)
    ways, choices = Numbering[Way](), Numbering([NO_CHOICE])

    @cache
    def way_at(way: int, by: int, route_by: int) -> int:
        route, part, behind, zone, limited = known.ways[way]
        behind = way_at(behind, by, route_by) if behind >= 0 else -1
        zone = frozenset(each + by for each in zone) if zone else zone
        return ways.number(Way(route + route_by, shifted(part, by), behind, zone, limited))

    def choice_at(choice: int, by: int, route_by: int) -> Choice:
        return tuple(sorted([way_at(way, by, route_by) for way in known.choices[choice]]))

    def moved(waits: Waits) -> Waits:
        order = np.argsort(waits.owner, kind="stable")
        which, row = matches(waits.owner[order], twin)
        waits, by = taken(waits, order[row]), shift[which]
        both, owner = np.append(waits.over, waits.within), np.tile(which, 2)
        some = np.flatnonzero(both)
        both[some] = choices.numbers(choice_at, both[some], shift[owner[some]], route_shift[owner[some]])
        over, within = np.split(both, 2)
        return replace(
            waits, owner=outcome[which], start=waits.start + by, stop=waits.stop + by, over=over, within=within
        )

    which, row = matches(known.usable[:, 0], twin)
    way = ways.numbers(lambda *each: ways.items[way_at(*each)], known.usable[row, 1], shift[which], route_shift[which])
    waits, bare = moved(known.waits), moved(known.without_ties)
    return has_twin, Traced(waits, bare, ways.items, choices.items, np.column_stack([outcome[which], way]))
