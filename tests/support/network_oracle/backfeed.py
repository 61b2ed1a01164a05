"""What the ties can pick up around a fault zone.

Every chain of parts is tried, and is fed if the whole network can then carry its load. The order in which separate
parts get a limit that they share is not worked out. There are two readings instead, and the truth lies between them:

- `best`: each chain has the network to itself.
- `worst`: each chain comes last, and room is kept for all other load that could draw on its limits. Ties in
  series pick up whole parts only.
"""

from collections import Counter
from functools import cache
from math import inf
from typing import NamedTuple

from tests.support.network_oracle.flow import fits
from tests.support.network_oracle.grid import ROOT, inside, reached

READINGS = ("best", "worst")


class Chain(NamedTuple):
    """Parts that are fed one through the other."""

    parts: tuple
    links: frozenset  # the ties, and the dead edges between them
    entry: str  # the live vertex that feeds the first part

    @property
    def vertices(self):
        return frozenset().union(*self.parts)


class Backfeeds:
    def __init__(self, grid, loads):
        """`loads` holds each point's load, for each slot."""
        self.grid, self.loads = grid, loads
        self.chains, self.fed = cache(self._chains), cache(self._fed)

    def _whole_parts(self, zone):
        grid = self.grid
        return {reached([vertex], grid.closed, zone) for vertex in grid.energised - grid.supplied(zone) - zone}

    def _parts(self, zone, available):
        """All that the zone cuts off, what lies behind each available radial switch, and single segments of meshes."""
        grid, parts = self.grid, self._whole_parts(zone)
        dark = frozenset().union(*parts)
        smaller = {grid.behind.get(frozenset([end])) for end in available} - {None}
        for vertex in {vertex for mesh in grid.meshes for edge in mesh for vertex in edge} & dark:
            part = grid.energised - grid.supplied(grid.segment([vertex]))
            if all(edge in available or set(edge) & zone for edge in grid.closed if len(set(edge) & part) == 1):
                smaller.add(part)
        return parts | {part for part in smaller if part <= dark}

    def _links(self, vertex, usable, zone, passed=frozenset()):
        """Each way from a vertex over ties and dead branches, with the normally supplied vertex where it ends."""
        for edge in usable:
            if vertex in edge:
                there = edge[1] if edge[0] == vertex else edge[0]
                if there in zone or there in passed:
                    continue
                if there in self.grid.energised:
                    yield frozenset([edge]), there
                else:
                    for rest, far in self._links(there, usable, zone, passed | {vertex}):
                        yield rest | {edge}, far

    def _chains(self, zone, available, ties):
        grid, live = self.grid, self.grid.supplied(zone)
        usable = ties | (grid.closed - inside(grid.energised, grid.closed))
        ways = [
            (part, link, far)
            for part in self._parts(zone, available)
            for vertex in part
            for link, far in self._links(vertex, usable, zone)
        ]
        chains = [Chain((part,), link, far) for part, link, far in ways if far in live]
        for chain in chains:  # grows as it goes
            chains += [
                Chain((*chain.parts, part), chain.links | link, chain.entry)
                for part, link, far in ways
                if far in chain.parts[-1] and not part & chain.vertices
            ]
        return chains

    def _way(self, chain):
        """The edges that may carry the chain's last part."""
        through = frozenset().union(*chain.parts[:-1])
        return self.grid.upstream(chain.entry) | chain.links | inside(through, self.grid.closed)

    def _points(self, vertices):
        return {point for point, node in self.grid.node_of.items() if node in vertices}

    def _kept_for_others(self, chain, rivals, live):
        """For each limited edge on the chain's way, the points that might get its room first."""
        grid, own = self.grid, chain.vertices
        native = frozenset.intersection(*map(grid.upstream, own))
        kept = {edge: set() for edge in self._way(chain) - native if grid.limit_kw[edge] < inf}
        for point in self._points(grid.energised - live - own):
            for edge in grid.upstream(grid.node_of[point]) & grid.upstream(chain.entry) & kept.keys():
                kept[edge].add(point)
        for rival in rivals if kept else ():
            follows = rival.parts[: len(chain.parts)] == chain.parts and chain.links <= rival.links
            if not follows and not rival.parts[-1] & own:
                for edge in self._way(rival) & kept.keys():
                    kept[edge] |= self._points(rival.vertices - own) - grid.no_backfeed
        return kept

    def _fed(self, zone, available, ties, least_zone):
        """{(reading, slot, point)} that the ties feed, with some closed ends available and some ties usable."""
        grid, live, found = self.grid, self.grid.supplied(zone), set()
        chains = self.chains(zone, available, ties)
        if not chains:
            return found
        switched = frozenset(end for end in grid.ends - grid.ties if grid.at[end])
        rivals = {*chains, *self.chains(least_zone, switched, grid.ties)}
        for chain in chains:
            edges = inside(live | {ROOT}, grid.closed) | chain.links | inside(chain.vertices, grid.closed)
            limits = {edge: grid.limit_kw[edge] for edge in edges}
            picked_up = self._points(chain.vertices) - grid.no_backfeed
            kept = self._kept_for_others(chain, rivals, live)
            sure = len(chain.parts) == 1 or set(chain.parts) <= self._whole_parts(zone)
            for slot, load in enumerate(self.loads):
                if all(("worst", slot, point) in found for point in picked_up):
                    continue
                drawn = Counter()
                for point in picked_up | self._points(live):
                    drawn[grid.node_of[point]] += load[point]
                if fits(limits, drawn):
                    found |= {("best", slot, point) for point in picked_up}
                    left = {edge: limits[edge] - sum(load[point] for point in kept.get(edge, ())) for edge in edges}
                    if sure and (left == limits or (min(left.values()) >= 0 and fits(left, drawn))):
                        found |= {("worst", slot, point) for point in picked_up}
        return found
