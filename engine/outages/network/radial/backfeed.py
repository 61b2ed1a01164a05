"""The supply that comes back through ties, for all faults at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, Numbering, distinct, expand, items_of, matches, nested, number
from engine.cache import remembered
from engine.outages.network.meshed.graph import Zone
from engine.outages.network.meshed.isolation import Island
from engine.outages.network.radial.resupply import ClearedFaults, Resupplies
from engine.outages.network.radial.stuck_devices import chance_too_late
from engine.outages.network.radial.switching_model import Way, chain
from engine.outages.network.topology.spans import Spans, holds
from engine.outages.network.topology.switching_times import UNCHECKED, united_needs
from engine.outages.outages import stacked, taken

MOST_FEEDS = 12  # ways in which other ties supply one tie's far side


@dataclass(frozen=True, eq=False)
class _Feeds:
    """Times at which a tie can have supply. A *pair* is a fault and a route whose near side it has darkened."""

    pair: Array
    hours: Array
    needs: Array
    spare_h: Array  # from when the same is to be had with fewer needs
    behind: Array  # the way that supplies the far side, or −1
    zone: Array
    limited: Array


def _rank(group: Array, *keys: Array) -> Array:
    """Each row's position in its group when sorted by some keys, the first of which decides."""
    order, rank = np.lexsort((*keys[::-1], group)), np.zeros(len(group), int)
    rank[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return rank


class Backfeed:
    """Its arrays are by pair of a fault, `owner`, and a `route` that may be of use after it.

    The route can be closed from `ready_h`, and is needed no later than `until`. Its limits count if it is `checked`.
    """

    def __init__(self, faults: ClearedFaults) -> None:
        self.faults, self.switching = faults, faults.switching
        switching, (owner, start, stop) = faults.switching, faults.runs(faults.dark)
        run, route = expand(np.searchsorted(switching.near, start), np.searchsorted(switching.near, stop))
        self.owner, self.route = owner[run], route
        # No tie is of use from when the sources surely have its near side back.
        pair, resupplies = self._covering(np.arange(len(route)), switching.near, faults.from_sources)
        self.until = np.full(len(route), np.inf)
        np.minimum.at(self.until, pair, np.where(resupplies.needs > 0, np.inf, resupplies.hours))
        self.ready_h = switching.closing.earliest()[route]
        needed, sooner = np.ones(len(route)), resupplies.hours <= self.ready_h[pair]
        np.minimum.at(needed, pair[sooner], switching.chances_of_failing(resupplies.needs[sooner]))
        spared, near = faults.cleared.spared[self.owner], switching.near[route]
        is_spared = (spared >= 0) & (spared <= near) & (near < switching.tree.stop[spared])
        # A tie below a stuck head serves the others only if that head is opened late.
        needed[is_spared] *= chance_too_late(switching, spared[is_spared])
        self.checked = needed * faults.cleared.chance[self.owner] >= UNCHECKED
        useful = (self.ready_h < self.until) & ~self._taken_out()
        self.owner, self.route, self.until, self.ready_h, self.checked = (
            each[useful] for each in (self.owner, self.route, self.until, self.ready_h, self.checked)
        )
        self.first_cut = self._first_cuts()
        self.settled_h = np.full(len(self.route), np.inf)  # from when it has a feed that no other can better
        self.best_h = np.full(len(self.route), np.inf)  # of its earliest feed through other ties
        self.chained = np.zeros(len(self.route), int)  # how many such feeds it has
        self.parts: Numbering[Spans] = Numbering()

    def _covering(self, pairs: Array, side: Array, resupplies: Resupplies) -> tuple[Array, Resupplies]:
        """The resupplies on one side of some pairs' ties, each with its pair."""
        which, row = matches(resupplies.owner, self.owner[pairs])
        segment = side[self.route[pairs]][which]
        covers = (resupplies.start[row] <= segment) & (segment < resupplies.stop[row])
        return pairs[which[covers]], taken(resupplies, row[covers])

    def _taken_out(self) -> Array:
        """Which ties lead over a branch that has failed too."""
        incident, found = self.faults.cleared.incident[self.owner], np.zeros(len(self.route), bool)
        for nth, each in enumerate(self.faults.incidents):
            if each.dead:
                for pair in np.flatnonzero(incident == nth):
                    found[pair] = not each.dead.isdisjoint(self.switching.routes[self.route[pair]].vertices)
        return found

    def _first_cuts(self) -> Array:
        """By pair, the first entry of its path that has no fault below it."""
        switching, cleared, paths = self.switching, self.faults.cleared, self.switching.paths
        radial = np.flatnonzero(cleared.fault[self.owner] >= 0)
        lists = [[(each,) for each in incident.fault | incident.out] for incident in self.faults.incidents]
        pair, (fault,) = nested(lists, cleared.incident[self.owner], 1)
        pair, fault = np.append(radial, pair), np.append(cleared.fault[self.owner[radial]], fault.astype(int))
        # Along a path the subtrees start ever later and stop ever sooner.
        size, segment = switching.segments.count + 1, paths.segment[:-1]
        of_entry, of_fault = (
            np.repeat(np.arange(len(switching.near)), np.diff(paths.first)) * size,
            self.route[pair] * size,
        )
        begun = np.searchsorted(of_entry + segment, of_fault + fault, "right")
        not_ended = np.searchsorted(of_entry - switching.tree.stop[segment], of_fault - fault)
        first = paths.first[self.route]
        np.maximum.at(first, pair, np.minimum(begun, not_ended))
        return np.where(first < paths.first[self.route + 1], first, len(segment))

    def _on_the_way(self, zone: int, segment: int) -> Zone:
        """The part of a zone that lies in the meshes through whose entries a segment is supplied."""
        graph = self.switching.graph
        entries = (
            (each, graph.parent[graph.parent[each]]) for each in self.switching.zones.items[zone] if graph.in_mesh[each]
        )
        return frozenset(each for each, entry in entries if entry <= segment < graph.stop[entry])

    def _feeds_through(self, way: Array, segment: Array) -> Array:
        """Whether each of some ways, or one behind it, has a segment in its part."""
        which, used = number(way)
        lists = [[run for each in chain(self.switching.ways.items, own) for run in each.part] for own in used.tolist()]
        owner, (start, stop) = nested(lists, which, 2)
        return np.bincount(owner[(start <= segment[owner]) & (segment[owner] < stop)], minlength=len(way)) > 0

    def _feeds(self, pairs: Array, resupplies: Resupplies) -> _Feeds:
        """The resupplies that supply the far sides of some pairs' ties, without those that can add nothing."""
        switching = self.switching
        pair, resupplies = self._covering(pairs, switching.far, resupplies)
        hours, route = np.maximum(resupplies.hours, self.ready_h[pair]), self.route[pair]
        way_limited, own = (
            each & self.checked[pair] for each in (switching.limited_ways[resupplies.way], switching.limited[route])
        )
        zone, limited = resupplies.zone * own, way_limited | own
        zone[zone > 0] = switching.zones.numbers(self._on_the_way, zone[zone > 0], switching.far[route[zone > 0]])
        feeds = _Feeds(pair, hours, resupplies.needs, resupplies.spare_h, resupplies.way, zone, limited)
        kept = hours < np.minimum(np.minimum(self.until, self.settled_h)[pair], resupplies.spare_h)
        chained = np.flatnonzero(kept & (resupplies.way >= 0))
        kept[chained] = ~self._feeds_through(resupplies.way[chained], switching.near[route[chained]])
        # A feed that cannot fail and adds no limit settles the pair from its time on.
        perfect = np.flatnonzero(kept & (resupplies.needs == 0) & (zone == 0) & ~way_limited)
        np.minimum.at(self.settled_h, pair[perfect], hours[perfect])
        kept &= hours < self.settled_h[pair]
        kept[perfect[_rank(pair[perfect], hours[perfect]) == 0]] = True
        spare_h = feeds.spare_h.copy()
        spare_h[perfect] = np.inf  # it stands in for the later ones
        feeds = taken(replace(feeds, spare_h=spare_h), kept)
        return self._capped(feeds) if len(chained) else feeds

    def _capped(self, feeds: _Feeds) -> _Feeds:
        """The earliest and the surest feeds through other ties; there can be very many."""
        needs = np.bincount(items_of(self.switching.needs.items, feeds.needs)[0], minlength=len(feeds.pair))
        turn = self.switching.turns(feeds.needs)
        rank = np.minimum(_rank(feeds.pair, feeds.hours, needs, turn), _rank(feeds.pair, needs, feeds.hours, turn))
        allowed = 2 * rank + self.chained[feeds.pair] < MOST_FEEDS
        feeds = taken(feeds, allowed | ((rank == 0) & (feeds.hours < self.best_h[feeds.pair])))
        np.add.at(self.chained, feeds.pair, 1)
        np.minimum.at(self.best_h, feeds.pair, feeds.hours)
        return feeds

    def _after(self, feeds: _Feeds, which: Array, hours: Array, needs: Array, spare_h: Array) -> tuple[_Feeds, Array]:
        """(the feeds `which` once some more switching is done, the rows that are still of use)."""
        hours, spare_h = np.maximum(feeds.hours[which], hours), np.minimum(feeds.spare_h[which], spare_h)
        kept = np.flatnonzero(hours < np.minimum(spare_h, self.until[feeds.pair[which]]))
        feeds = taken(feeds, which[kept])
        needs = united_needs(self.switching.needs, feeds.needs, needs[kept])
        return replace(feeds, hours=hours[kept], needs=needs, spare_h=spare_h[kept]), kept

    def _largest_cuts(self, feeds: _Feeds) -> tuple[Array, ...]:
        """(feed, entry of its path, when one above is surely open) for each switch that may be open before that."""
        paths, end = self.switching.paths, len(self.switching.paths.segment) - 1
        feed, entry, until = np.arange(len(feeds.pair)), self.first_cut[feeds.pair], self.until[feeds.pair]
        found = [(feed[:0], entry[:0], until[:0])]
        while (going := (entry < end) & (until > feeds.hours[feed])).any():
            feed, entry, until = feed[going], entry[going], until[going]
            sooner = paths.hours[entry] < until
            found.append((feed[sooner], entry[sooner], until[sooner]))
            until = np.minimum(until, paths.sure_h[entry])
            entry = np.where(paths.hours[entry] < until, paths.below[entry], paths.faster[entry])
        return tuple(np.concatenate(column) for column in zip(*found, strict=True))

    def _all_cuts(self, feeds: _Feeds, feed: Array) -> tuple[Array, Array]:
        paths, pair = self.switching.paths, feeds.pair[feed]
        stop = paths.first[self.route[pair] + 1]
        which, entry = expand(np.minimum(self.first_cut[pair], stop), stop)
        sooner = paths.hours[entry] < self.until[pair[which]]
        return feed[which[sooner]], entry[sooner]

    def _ways(self, feeds: _Feeds, part: Array) -> Array:
        """The way of each feed to a part: a segment's subtree, or for −1 − i, `parts[i]`. −1 if it is circular."""
        switching, ways = self.switching, self.switching.ways
        row, first = distinct(self.route[feeds.pair], part, feeds.behind, 2 * feeds.zone + feeds.limited)
        columns = (
            self.route[feeds.pair[first]],
            part[first],
            feeds.behind[first],
            feeds.zone[first],
            feeds.limited[first],
        )
        found = []
        for route, each, behind, zone, limited in zip(*(column.tolist() for column in columns), strict=True):
            spans = switching.subtree(each) if each >= 0 else self.parts.items[-1 - each]
            for way in chain(ways.items, behind) if behind >= 0 else ():
                if holds(spans, switching.routes[way.route].near):
                    found.append(-1)
                    break
            else:
                found.append(ways.number(Way(route, spans, behind, switching.zones.items[zone], limited)))
        return np.array(found, int)[row]

    def _resupplies(self, feeds: _Feeds, way: Array, start: Array, stop: Array) -> Resupplies:
        owner, no_zone = self.owner[feeds.pair], np.zeros_like(way)
        resupplies = Resupplies(owner, start, stop, feeds.hours, feeds.needs, feeds.spare_h, way, no_zone)
        return taken(resupplies, (way >= 0) & (stop > start))

    def _opened(self, feeds: _Feeds, feed: Array, entry: Array, spare_h: Array) -> tuple[_Feeds, Array]:
        """(some feeds once some entries are cut off, those entries)."""
        opening = self.switching.opening
        which, row = opening.rows_of(self.switching.paths.segment[entry])
        spare_h = np.minimum(opening.spare_h[row], spare_h[which])
        feeds, kept = self._after(feeds, feed[which], opening.hours[row], opening.needs[row], spare_h)
        return feeds, entry[which[kept]]

    def _largest_parts(self, feeds: _Feeds) -> Resupplies:
        feeds, entry = self._opened(feeds, *self._largest_cuts(feeds))
        top = self.switching.paths.segment[entry]
        return self._resupplies(feeds, self._ways(feeds, top), top, self.switching.tree.stop[top])

    def _smaller_parts(self, feeds: _Feeds) -> list[Resupplies]:
        """Under a limit every cut counts, but it brings back only what no smaller part surely has as early."""
        paths, stop = self.switching.paths, self.switching.tree.stop
        feed, entry = self._all_cuts(feeds, np.flatnonzero(feeds.limited))
        feeds, entry = self._opened(feeds, feed, entry, np.full(len(feed), np.inf))
        top, smaller = paths.segment[entry], paths.segment[paths.surely_below(entry, feeds.hours)]
        way = self._ways(feeds, top)
        return [
            self._resupplies(feeds, way, top, np.where(smaller > 0, smaller, stop[top])),
            self._resupplies(feeds, way, stop[smaller], stop[top]),
        ]

    def _island_rows(self, islands: list[Island], route: int) -> list[tuple[float, ...]]:
        switching, near = self.switching, self.switching.routes[route].near
        return [
            (-1 - self.parts.number(spans), *run, hours, switching.needs.number(needs), spare_h)
            for spans, hours, needs, spare_h in islands
            if holds(spans, near)
            for run in spans
        ]

    @remembered
    def _mesh_rows(self, mesh: int, route: int) -> list[tuple[float, ...]]:
        return self._island_rows(self.switching.isolator.islands_of_mesh(mesh), route)

    def _islands(self, feeds: _Feeds) -> Resupplies:
        """Those that an incident leaves, and those in the meshes between the first cut and the tie."""
        switching, paths, faults = self.switching, self.switching.paths, self.faults
        route, incident = self.route[feeds.pair], faults.cleared.incident[self.owner[feeds.pair]]
        meshes = np.flatnonzero(switching.tree.is_mesh[paths.segment])
        low, high = (np.searchsorted(meshes, edge) for edge in (self.first_cut[feeds.pair], paths.first[route + 1]))
        some = np.flatnonzero((incident >= 0) | (low < high))
        alike, first = distinct(route[some], incident[some], low[some])
        lists = []
        on_paths, columns = paths.segment[meshes].tolist(), (route, incident, low, high)
        for own, nth, lowest, highest in zip(*(each[some[first]].tolist() for each in columns), strict=True):
            rows = self._island_rows(faults.isolations[nth].islands, own) if nth >= 0 else []
            for mesh in on_paths[lowest:highest]:
                rows += self._mesh_rows(mesh, own)
            lists.append(rows)
        which, (part, start, stop, hours, needs, spare_h) = nested(lists, alike, 6)
        feeds, kept = self._after(feeds, some[which], hours, needs.astype(int), spare_h)
        way = self._ways(feeds, part[kept].astype(int))
        return self._resupplies(feeds, way, start[kept].astype(int), stop[kept].astype(int))

    def resupplies(self) -> Iterator[Resupplies]:
        """In rounds, each with one more tie in series. Ties in series pick up their largest parts alone."""
        closing, resupplies, pairs = self.switching.closing, self.faults.from_sources, np.arange(len(self.route))
        while len(pairs) and len((feeds := self._feeds(pairs, resupplies)).pair):
            which, row = closing.rows_of(self.route[feeds.pair])
            feeds, _ = self._after(feeds, which, closing.hours[row], closing.needs[row], closing.spare_h[row])
            largest, islands = self._largest_parts(feeds), self._islands(feeds)
            if resupplies is self.faults.from_sources:  # a limited tie's largest parts are then among its smaller ones
                yield from (
                    taken(largest, ~self.switching.limited_ways[largest.way]),
                    islands,
                    *self._smaller_parts(feeds),
                )
            else:
                yield from (largest, islands)
            resupplies = stacked([largest, islands])
            resupplies = taken(resupplies, np.argsort(resupplies.owner, kind="stable"))
            pairs = pairs[self.settled_h[pairs] > self.ready_h[pairs]]
