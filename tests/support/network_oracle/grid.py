"""The network as sets. Nodes and branches are vertices; an *edge* is (branch, node), or (ROOT, source)."""

from collections import defaultdict
from functools import cache, cached_property
from math import inf

ROOT = "<root>"


def given(row, column, default=None):
    return default if row.get(column) is None else row[column]


def reached(starts, edges, avoiding=frozenset()):
    """All that the edges join to the starts, without entering the vertices to avoid."""
    neighbours = defaultdict(list)
    for one, other in edges:
        neighbours[one].append(other)
        neighbours[other].append(one)
    found = set(starts) - avoiding
    queue = list(found)
    while queue:
        for there in neighbours[queue.pop()]:
            if there not in found and there not in avoiding:
                found.add(there)
                queue.append(there)
    return frozenset(found)


def inside(vertices, edges):
    return frozenset(edge for edge in edges if edge[0] in vertices and edge[1] in vertices)


class PlainNetwork:
    def __init__(self, tables):
        self.tables, self.study = tables, tables.get("study", {})
        self.branches = {row["id"]: row for row in tables["branches"]}
        self.switches = {row["id"]: row for row in tables.get("switches", ())}
        self.node_of = {row["id"]: given(row, "node", row["id"]) for row in tables["delivery_points"]}
        self.no_backfeed = {row["id"] for row in tables["delivery_points"] if not given(row, "backfeed", True)}

        self.at = {(name, row[end]): [] for name, row in self.branches.items() for end in ("from_node", "to_node")}
        for row in self.switches.values():
            self.at[row["branch"], row["node"]].append(row)
        self.ends = frozenset(self.at)
        self.ties = frozenset(end for end in self.ends if any(row.get("open") for row in self.at[end]))
        nodes = [row["node"] for table in ("sources", "units") for row in tables.get(table, ())]
        self.feeds = frozenset((ROOT, node) for node in nodes)
        self.closed = self.ends - self.ties | self.feeds

        self.supplied = cache(self._supplied)
        self.upstream = cache(self._upstream)
        self.energised = self.supplied(frozenset())

    def _supplied(self, out):
        """All that a source reaches through closed switches while some vertices are out."""
        return reached([ROOT], self.closed, out)

    def cut_off(self, out):
        """The points that no source reaches while some vertices are out."""
        return {point for point, node in self.node_of.items() if node not in self.supplied(out)}

    @cached_property
    def blocks(self):
        """The closed edges in groups that the loss of no one vertex can part. A lone edge is radial."""
        edges = inside(self.energised, self.closed)
        sides = defaultdict(list)
        for lost in self.energised:
            side_of = {}
            for vertex in self.energised - {lost}:
                if vertex not in side_of:
                    side_of |= dict.fromkeys(reached([vertex], edges, {lost}), vertex)
            for one, other in edges:
                sides[one, other].append(side_of[other if one == lost else one])
        groups = defaultdict(set)
        for edge in sorted(edges):
            groups[tuple(sides[edge])].add(edge)
        return [frozenset(group) for group in groups.values()]

    @cached_property
    def meshes(self):
        return [block for block in self.blocks if len(block) > 1]

    @cached_property
    def behind(self):
        """For each block, all that is normally supplied through it."""
        return {block: self.energised - reached([ROOT], self.closed - block) for block in self.blocks}

    def _upstream(self, vertex):
        """The edges that a vertex's normal supply may pass."""
        return frozenset(edge for block in self.blocks if vertex in self.behind[block] for edge in block)

    @cached_property
    def assumed(self):
        """The ends that get ideal breakers."""
        if not given(self.study, "assume_breakers", not self.switches):
            return frozenset()
        switched = {row["branch"] for row in self.switches.values()}
        return frozenset(end for mesh in self.meshes for end in mesh & self.ends if end[0] not in switched)

    def segment(self, vertices):
        """The vertices, and all that no switch parts from them."""
        return reached(vertices, [end for end in self.ends - self.assumed if not self.at[end]])

    @cached_property
    def limit_kw(self):
        """What each edge can carry, with all units in service."""
        limits = {}
        for end in self.ends:
            ties = [given(row, "capacity_kw", inf) for row in self.at[end] if row.get("open")]
            limits[end] = min([given(self.branches[end[0]], "rating_kw", inf), *ties])
        limits |= dict.fromkeys(self.feeds, 0)
        for row in self.tables.get("sources", ()):
            limits[ROOT, row["node"]] += given(row, "capacity_kw", inf)
        for row in self.tables.get("units", ()):
            limits[ROOT, row["node"]] += row["capacity_kw"] * given(row, "count", 1)
        return limits
