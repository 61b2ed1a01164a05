"""The feeders that have customers, and the names by which a log may point to them."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, lookup, sums, texts
from engine.case.case import Case
from engine.case.supply.feeders import feeder_heads, parts_of_nodes


def matched(written: Array, names: Array, meanings: Array) -> Array:
    """The meaning of each written name, or −1. Letter case is ignored where that leaves a single meaning."""
    found = np.append(meanings, -1)[place := lookup(written, names)]
    if len(missing := np.flatnonzero((place < 0) & (written != ""))):
        folded: dict[str, int] = {}
        for name, meaning in zip(map(str.casefold, names), meanings.tolist(), strict=True):
            folded[name] = meaning if folded.get(name, meaning) == meaning else -1
        found[missing] = [folded.get(name.casefold(), -1) for name in written[missing]]
    return found


@dataclass(frozen=True, eq=False)
class Feeders:
    """A feeder is named after its first branch. A station's lines and transformers are in none."""

    names: Array
    customers: Array
    of_point: Array  # by `delivery_points.ids`, or −1
    parts: Array  # the name of every feeder, point, branch, switch and node
    of_part: Array

    @classmethod
    def of(cls, case: Case) -> "Feeders":
        network, points, branches = case.network, case["delivery_points"], case["branches"]["id"]
        if not len(branches):
            return cls(texts([]), np.zeros(0), np.full(len(points.ids), -1), texts([]), np.zeros(0, int))
        branch_head = feeder_heads(network)
        node_head = parts_of_nodes(network, branch_head)
        point_head = np.append(node_head, -1)[network.point_nodes(points)]
        customers = sums(points.numbered[0], points["customers"], len(points.ids))
        heads = np.unique(point_head[(point_head >= 0) & (customers > 0)])
        feeder = np.full(len(branches) + 1, -1)
        feeder[heads] = np.arange(len(heads))
        of_point = feeder[point_head]
        return cls(
            branches[heads],
            sums(of_point + 1, customers, len(heads) + 1)[1:],
            of_point,
            np.concatenate([branches[heads], points.ids, branches, case["switches"]["id"], network.nodes]),
            feeder[np.concatenate([heads, point_head, branch_head, branch_head[network.switch_branch], node_head])],
        )

    def holding(self, written: Array) -> Array:
        """The feeder that each name points to, or −1."""
        return matched(written, self.parts, self.of_part)
