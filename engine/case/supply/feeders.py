"""Which feeder each part of a network lies in."""

import numpy as np

from engine.arrays import Array, first_of, follow
from engine.case.supply.network import Network


def feeder_heads(network: Network) -> Array:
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


def parts_of_nodes(network: Network, of_branch: Array) -> Array:
    """By node, the part of the branch that feeds it, or else of any that touches it; −1 for none."""
    tree, nodes = network.tree, len(network.nodes)
    touching = first_of(network.end_node, nodes)
    of_node = np.where(touching >= 0, of_branch[touching // 2], -1)
    fed = np.flatnonzero((tree.place[:nodes] > 0) & (tree.parent[tree.place[:nodes]] > 0))
    of_node[fed] = of_branch[tree.vertex[tree.parent[tree.place[fed]]] - nodes]
    return of_node
