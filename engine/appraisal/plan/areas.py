"""Parts of a system whose interruptions can be valued apart, so that one solve serves for a project in each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, lookup
from engine.case.case import Case
from engine.case.supply.feeders import feeder_heads, parts_of_nodes
from engine.case.table import Record
from engine.outages.network.topology.blocks import vertex_tree

_OF_POINTS = ("delivery_points", "hourly_load")


def _naming(projects: Sequence[Sequence[Record]], column: str) -> list[int]:
    return [at for at, rows in enumerate(projects) if any(row.get("column") == column for row in rows)]


@dataclass(frozen=True, eq=False)
class Areas:
    """An area is all that the same projects reach."""

    projects: list[tuple[int, ...]]  # by area
    of_point: Array
    of_branch: Array

    @classmethod
    def whole(cls, case: Case, projects: int) -> "Areas":
        points, branches = len(case["delivery_points"].ids), len(case["branches"])
        return cls([tuple(range(projects))], np.zeros(points, int), np.zeros(branches, int))

    @classmethod
    def by_feeder(cls, case: Case, projects: Sequence[Sequence[Record]]) -> "Areas":
        parts, reaching = _Parts(case), dict[tuple[int, ...], int]()
        reached = np.array([parts.reached_by(rows) for rows in projects]).reshape(len(projects), parts.count)
        if rated := _naming(projects, "rating_kw"):  # a rating also limits what ties take over from other feeders
            ties = np.vstack([parts.ties(case), reached[_naming(projects, "open")]])
            reached[rated] |= reached[rated] @ ties.T @ ties
        area = np.array([reaching.setdefault(tuple(np.flatnonzero(own).tolist()), len(reaching)) for own in reached.T])
        return cls(list(reaching), area[parts.of_point], area[parts.of_branch])


class _Parts:
    """The feeders, then whatever has no supply, and then each point that is not on the network."""

    def __init__(self, case: Case) -> None:
        network, points = case.network, case["delivery_points"]
        self._point, self._events = {name: at for at, name in enumerate(points.ids)}, case["events"]
        self._ends: dict[tuple[str, str], Sequence[str]] = {}
        self._node: dict[str, int] = {}
        heads, self.of_branch, self.of_point = np.zeros(0, int), np.zeros(0, int), np.full(len(points.ids), -1)
        if len(branches := case["branches"]):
            head = feeder_heads(network)
            heads = np.unique(head[head >= 0])
            self.of_branch = np.where(head >= 0, np.searchsorted(heads, head), len(heads))
            of_node = parts_of_nodes(network, self.of_branch)
            self.of_point = np.append(of_node, -1)[network.point_nodes(points)]
            self._node = {name: at for at, name in enumerate(network.nodes)}
            ends = list(zip(branches["from_node"], branches["to_node"], strict=True))
            self._ends = {("branches", name): own for name, own in zip(branches["id"], ends, strict=True)}
            on = lookup(case["switches"]["branch"], branches["id"]).tolist()
            self._ends |= {("switches", name): ends[at] for name, at in zip(case["switches"]["id"], on, strict=True)}
            self._place_heads(case, heads, of_node)
        off = np.flatnonzero(self.of_point < 0)
        self.of_point[off] = len(heads) + 1 + np.arange(len(off))
        self.count, self._branch = len(heads) + 1 + len(off), {name: at for at, name in enumerate(branches["id"])}

    def _place_heads(self, case: Case, heads: Array, of_node: Array) -> None:
        """A fault on a feeder reaches all below its first branch; with no breaker there, all below the node before."""
        network, switches = case.network, case["switches"]
        tree, self._of_node = vertex_tree(network), of_node
        self._place = tree.place[len(network.nodes) + heads]
        guarded = np.isin(heads, network.switch_end[switches["kind"] != "disconnector"] // 2)
        top = np.where(guarded, self._place, tree.parent[self._place])
        top = np.where(tree.in_mesh[top], tree.parent[top], top)
        self._top, self._stop = top, tree.stop[top]

    def _feeder(self, found: Array, part: int) -> None:
        found[part] = True
        if 0 <= part < len(self._top):
            found[: len(self._top)] |= (self._place >= self._top[part]) & (self._place < self._stop[part])

    def ties(self, case: Case) -> Array:
        """By open switch and part, whether it joins that part."""
        names = case["switches"]["id"][case["switches"]["open"]]
        found = np.zeros((len(names), self.count), bool)
        for own, name in zip(found, names, strict=True):
            own[[self._of_node[self._node[node]] for node in self._ends["switches", name]]] = True
        return found

    def reached_by(self, rows: Sequence[Record]) -> Array:
        """By part, whether some changes can alter its interruptions by much."""
        found = np.zeros(self.count, bool)
        for row in rows:
            table, name, column = row["table"], row["id"], row.get("column")
            if table in ("branches", "switches"):
                self._in_network(found, row)
            elif table in _OF_POINTS and name in self._point and column != "node":
                found[self.of_point[self._point[name]]] = True
                found |= column == "customers"
            elif table == "events":
                named = [*self._events["delivery_point"][self._events["id"] == name], row.get("row"), row.get("value")]
                found[self.of_point[[self._point[each] for each in named if each in self._point]]] = True
            elif not (row["action"] == "add" and table in ("component_types", "sources") and name not in self._node):
                found[:] = True
        return found if found.any() else ~found

    def _in_network(self, found: Array, row: Record) -> None:
        table, column, value = row["table"], row.get("column"), row.get("value", "")
        nodes = [value] if column in ("from_node", "to_node") else []
        for ends in (
            self._ends.get((table, row["id"])),
            self._ends.get(("branches", value)) if column == "branch" else None,
        ):
            # The end at a busbar is of the feeder above, which a change below it hardly touches.
            parts = [self._of_node[self._node[each]] for each in ends or ()]
            for part in parts:
                if not any(other != part and self._is_above(part, other) for other in parts):
                    self._feeder(found, part)
        for node in nodes:
            if node in self._node:
                self._feeder(found, self._of_node[self._node[node]])

    def _is_above(self, part: int, other: int) -> bool:
        if not (0 <= part < len(self._top) and 0 <= other < len(self._top)):
            return False
        return bool(self._top[part] < self._top[other] and self._place[other] < self._stop[part])
