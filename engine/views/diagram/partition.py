"""A large network cut into parts that each fit in one drawing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array, distinct, first_of, follow, lookup, number, offsets, sums, texts
from engine.case.case import Case
from engine.case.supply.network import Network
from engine.methods.result import Result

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

    def ranked(self, points: pd.DataFrame) -> pd.DataFrame:
        """A table indexed by part, costliest first, from a result's table of delivery points."""
        inside, count = self.of_point >= 0, len(self.names)
        table = {
            "id": pd.Series(self.names, dtype=object),
            "branches": np.bincount(self.of_branch),
            "points": np.bincount(self.of_point[inside], minlength=count),
        } | {key: sums(self.of_point[inside], points[key].to_numpy()[inside], count) for key in SUMMED}
        return pd.DataFrame(table).sort_values("eic", ascending=False, kind="stable")


def _heads(network: Network) -> Array:
    """The first branch of each branch's feeder, or −1 where there is no supply.

    A feeder starts at a source, or at a busbar: a node that several branches leave through breakers.
    """
    tree, nodes = network.tree, len(network.nodes)
    node, branch = tree.place[network.end_node], tree.place[network.end_branch]
    leaving = (branch > 0) & (tree.parent[branch] == node)
    breaker = np.zeros(len(node), bool)
    breaker[network.switch_end[network.switches["kind"] == "breaker"]] = True
    breaker &= leaving & ~network.end_open
    at_busbar = np.bincount(network.end_node[breaker], minlength=nodes)[network.end_node] > 1
    starts = branch[(breaker & at_busbar) | (leaving & (tree.parent[node] == 0))]
    pointer = tree.parent.copy()
    pointer[starts] = starts
    head = np.append(np.where(follow(pointer) > 0, tree.vertex[follow(pointer)] - nodes, -1), -1)
    beside = head[node].reshape(-1, 2).max(axis=1)  # for a tie that is open at both ends
    return np.where(branch[::2] > 0, head[branch[::2]], beside)


def partition(built: Case, result: Result) -> Partition:
    """Feeders, with each one that is too long cut into equal sections in the order of supply."""
    network, ids = built.network, built["branches"]["id"]
    tree, nodes = network.tree, len(network.nodes)
    feeder, heads = number(_heads(network))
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

    touching = first_of(network.end_node, nodes)
    of_node = np.where(touching >= 0, of_branch[touching // 2], -1)
    fed = np.flatnonzero((tree.place[:nodes] > 0) & (tree.parent[tree.place[:nodes]] > 0))
    of_node[fed] = of_branch[tree.vertex[tree.parent[tree.place[fed]]] - nodes]

    points = built["delivery_points"]
    of_point = np.append(of_node, -1)[network.point_nodes(points)]
    return Partition(
        of_branch, of_node, of_point[lookup(result.delivery_points["id"].to_numpy(), points.ids)], cut, names
    )
