"""A large network cut into parts that each fit in one drawing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array, distinct, lookup, number, offsets, sums, texts
from engine.case.case import Case
from engine.case.supply.feeders import feeder_heads, parts_of_nodes
from engine.methods.result import Result
from engine.views.common.marks import Thing

MOST_BRANCHES = 250
SUMMED = ("epns_kw", "eens_kwh", "eic")


@dataclass(frozen=True)
class Partition:
    """The part that each branch, node and delivery point belongs to (−1 for none). No slider changes it."""

    of_branch: Array
    of_node: Array
    of_point: Array  # in the order of a result's points
    is_section: Array  # by part: whether it is only a piece of its feeder
    names: Array
    feeder: Array  # by part: the number of its feeder

    def ranked(self, points: pd.DataFrame) -> pd.DataFrame:
        """A table indexed by part, costliest first, from a result's table of delivery points."""
        inside, count = self.of_point >= 0, len(self.names)
        table = {
            "id": pd.Series(self.names, dtype=object),
            "branches": np.bincount(self.of_branch),
            "points": np.bincount(self.of_point[inside], minlength=count),
        } | {key: sums(self.of_point[inside], points[key].to_numpy()[inside], count) for key in SUMMED}
        return pd.DataFrame(table).sort_values("eic", ascending=False, kind="stable")


def partition(built: Case, result: Result) -> Partition:
    """Feeders, with each one that is too long cut into equal sections in the order of supply."""
    network, ids = built.network, built["branches"]["id"]
    tree, nodes = network.tree, len(network.nodes)
    feeder, heads = number(feeder_heads(network))
    place = tree.place[nodes:-1]
    place = np.where(place > 0, place, tree.place[network.end_node].reshape(-1, 2).max(axis=1))
    order = np.lexsort((place, feeder))
    bounds = offsets(feeder[order], len(heads))
    rank = np.empty(len(ids), int)
    rank[order] = np.arange(len(ids)) - bounds[feeder[order]]
    size = np.diff(bounds)[feeder]
    sections = -(-size // MOST_BRANCHES)
    section = rank * sections // size
    of_branch, first = distinct(feeder, section)

    names = np.append(ids, "Unsupplied")[heads[feeder[first]]]
    cut = sections[first] > 1
    names[cut] += texts([f" (section {section[each] + 1} of {sections[each]})" for each in first[cut]])
    repeated = np.flatnonzero(pd.Index(names).duplicated())
    names[repeated] += texts([f" [{each}]" for each in repeated])

    of_node = parts_of_nodes(network, of_branch)
    points = built["delivery_points"]
    of_point = np.append(of_node, -1)[network.point_nodes(points)]
    of_point = of_point[lookup(result.delivery_points["id"].to_numpy(), points.ids)]
    return Partition(of_branch, of_node, of_point, cut, names, feeder[first])


def parts_holding(built: Case, parts: Partition, things: Sequence[Thing]) -> dict[Thing, int]:
    """The part that each thing lies in, for those that lie in one."""
    network, points, found = built.network, built["delivery_points"], dict[Thing, int]()
    holders = {
        "branch": (built["branches"]["id"], parts.of_branch),
        "switch": (built["switches"]["id"], parts.of_branch[network.switch_branch]),
        "node": (network.nodes, parts.of_node),
        "point": (points.ids, np.append(parts.of_node, -1)[network.point_nodes(points)]),
        "feeder": (parts.names, np.arange(len(parts.names))),
    }
    for kind, (ids, part_of) in holders.items():
        if names := [name for own, name in things if own == kind]:
            places = np.append(part_of, -1)[lookup(texts(names), ids)].tolist()
            found |= {(kind, name): part for name, part in zip(names, places, strict=True) if part >= 0}
    return found
