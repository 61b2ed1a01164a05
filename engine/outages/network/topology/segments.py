"""A network reduced to its segments, the parts that no switch divides, and the switches between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case.case import Case
from engine.case.supply.defaults import assumes_breakers
from engine.case.supply.network import Network
from engine.outages.network.topology.blocks import BlockTree, block_tree, connected_parts, vertex_tree
from engine.outages.outages import stacked


@dataclass(frozen=True, eq=False)
class Switches:
    """The case's switches, and then the breakers that are assumed. Times are in hours from the fault."""

    end: Array  # in `Network`
    is_open: Array
    protects: Array
    hours: Array  # until it can have been operated, if its remote control works
    manual_h: Array
    remote_failure: Array  # chances, as are the next two
    transfer_failure: Array
    clearing_failure: Array
    reset_h: Array  # until it is closed again after a temporary fault; infinite if that is not known
    recloses: Array
    turn: Array  # sorts those that can fail in an order that the order of the rows does not change

    @classmethod
    def plain(cls, end: Array, is_open: Array, protects: Array, hours: Array) -> "Switches":
        """Switches that never fail."""
        return cls(
            end,
            is_open,
            protects,
            hours,
            manual_h=hours,
            remote_failure=np.zeros(len(end)),
            transfer_failure=np.zeros(len(end)),
            clearing_failure=np.zeros(len(end)),
            reset_h=np.full(len(end), np.inf),
            recloses=np.zeros(len(end), bool),
            turn=np.zeros_like(end),
        )

    def unfailing(self) -> "Switches":
        return Switches.plain(self.end, self.is_open, self.protects, self.hours)

    def beforehand(self) -> "Switches":
        """As for planned work, where switching takes no time and does not fail."""
        return Switches.plain(self.end, self.is_open, self.protects, np.zeros(len(self.end)))


def assumed_ends(case: Case) -> Array:
    """The ends of the branches on loops that have no switch, if the study gives them breakers."""
    network = case.network
    if not assumes_breakers(case) or not network.has_loops:
        return np.zeros(0, int)
    tree = vertex_tree(network)
    place = tree.place[network.end_branch]
    bare = ~np.isin(np.arange(len(place)) // 2, network.switch_branch)
    return np.flatnonzero(bare & (place >= 0) & tree.in_mesh[place])


def switches_of(case: Case) -> Switches:
    table, ends = case["switches"], assumed_ends(case)
    manual_h, is_open = table["switching_h"], table["open"]
    hours, recloses = np.fmin(manual_h, table["remote_h"]), table.given("reclosing_h")
    turn, fails = np.zeros(len(table), int), (table["remote_failure"] > 0) | (table["transfer_failure"] > 0)
    turn[fails] = pd.util.hash_array(table["id"][fails]).view(int)
    own = Switches(
        case.network.switch_end,
        is_open,
        table["kind"] != "disconnector",
        hours,
        manual_h,
        np.where(hours < manual_h, table["remote_failure"], 0.0),
        np.where(is_open, table["transfer_failure"], 0.0),
        table["clearing_failure"],
        np.where(recloses, table["reclosing_h"], manual_h),
        recloses,
        turn,
    )
    ideal = Switches.plain(ends, np.zeros(len(ends), bool), np.ones(len(ends), bool), np.zeros(len(ends)))
    return stacked([own, ideal])


@dataclass(frozen=True, eq=False)
class Segments:
    """The supplied segments, which go by their places in `tree`. Place 0 is an imaginary root above the sources."""

    network: Network
    switches: Switches
    tree: BlockTree
    of_vertex: Array  # by vertex of the network; −1 if it is not supplied
    sources: Array

    @property
    def count(self) -> int:
        return len(self.tree.parent)

    @cached_property
    def sides(self) -> tuple[Array, Array]:
        """By switch, the segments that it joins, the lower number first; −1 if it is open, dead or bypassed."""
        network, end = self.network, self.switches.end
        one, other = self.of_vertex[network.end_node[end]], self.of_vertex[network.end_branch[end]]
        joins = ~network.end_open[end] & (one != other)
        return np.where(joins, np.minimum(one, other), -1), np.where(joins, np.maximum(one, other), -1)


def segments_of(network: Network, switches: Switches, sources: Array) -> Segments:
    """`sources` holds the nodes that keep up a supply by themselves."""
    has_switch = np.zeros(len(network.end_node), bool)
    has_switch[switches.end] = True
    solid, closed = ~has_switch, has_switch & ~network.end_open
    root, label = connected_parts(network.end_node[solid], network.end_branch[solid], network.size)
    fed = np.unique(label[sources])
    tree = block_tree(
        np.append(label[network.end_node[closed]], fed),
        np.append(label[network.end_branch[closed]], np.full(len(fed), root)),
        root,
    )
    return Segments(network, switches, tree, tree.place[label], np.sort(tree.place[fed]))
