"""A network as a load flow sees it: groups of like circuits and like generators, each with a limit."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, lookup, texts
from engine.case.case import Case

HOURS = 8760
MOST_WORK = 400_000  # states × unknowns in one state's load flow


def is_composite(case: Case) -> bool:
    """Whether anything limits what the case's network can deliver."""
    limits = (("branches", "rating_kw"), ("sources", "capacity_kw"), ("units", "node"))
    return len(case["branches"]) > 0 and any(case[table].given(column).any() for table, column in limits)


@dataclass(frozen=True, eq=False)
class Grid:
    """The groups are the circuits first, then the units, then the sources. Limits and rates are for one member."""

    nodes: int
    ends: Array  # by group of circuits, its two nodes
    reactance: Array  # by group of circuits; empty in a transport model
    feeds: Array  # by group of units or source, its node
    limit_kw: Array
    count: Array
    rate: Array  # failures for each year in service
    repair_h: Array
    target: Array  # by which scenarios address it
    members: list[list[str]]

    @property
    def circuits(self) -> int:
        return len(self.ends)

    @property
    def failing(self) -> Array:
        return np.flatnonzero((self.rate > 0) & (self.repair_h > 0) & (self.count > 0))

    @property
    def unknowns(self) -> int:
        return 2 * self.nodes + len(self.count)

    def affordable_order(self, order: int) -> int:
        """The highest order, up to this one, whose states are few enough to solve."""
        ways = np.eye(1, order + 1)[0]
        for count in self.count[self.failing]:
            ways = np.convolve(ways, np.ones(min(count, order) + 1))[: order + 1]
        return int((np.cumsum(ways)[1:] * self.unknowns <= MOST_WORK).sum())


def grid_of(case: Case) -> Grid:
    network, types, sources = case.network, case["component_types"], case["sources"]
    closed = ~(network.end_open[::2] | network.end_open[1::2])
    lines, ends = case["branches"].take(closed), network.end_node.reshape(-1, 2)[closed]
    alike = (lines[name] for name in ("type", "length_km", "rating_kw", "reactance"))
    group, first = distinct(ends.min(axis=1), ends.max(axis=1), *alike)
    names: list[list[str]] = [[] for _ in first]
    for place, name in zip(group, lines["id"], strict=True):
        names[place].append(name)
    lines, kind = lines.take(first), lookup(lines["type"][first], types["id"])
    per_km, per_year, repair_h = (
        np.append(types[name], 0)[kind] for name in ("rate_per_km_year", "rate_per_year", "repair_h")
    )

    placed = network.unit_node >= 0
    units, none = case["units"].take(placed), np.zeros(len(sources))
    out = units["unavailability"]
    unit_rate = HOURS / units["repair_h"] * out / np.where(out < 1, 1 - out, np.inf)
    limit_kw = np.concatenate([lines["rating_kw"], units["capacity_kw"], sources["capacity_kw"]])
    return Grid(
        len(network.nodes),
        ends[first],
        lines["reactance"][lines.given("reactance")],
        np.append(network.unit_node[placed], lookup(sources["node"], network.nodes)),
        np.where(np.isnan(limit_kw), np.inf, limit_kw),
        np.concatenate([np.bincount(group), units["count"] * (out < 1), none + 1]).astype(int),
        np.concatenate([per_year + per_km * np.nan_to_num(lines["length_km"]), unit_rate, none]),
        np.concatenate([repair_h, units["repair_h"], none]),
        np.concatenate([lines["type"], units["id"], texts([""] * len(sources))]),
        names + [[name] for name in (*units["id"], *sources["node"])],
    )
