"""What is assumed of a network where the study leaves it open: breakers that it lacks, and units as islands."""

import numpy as np

from engine.arrays import Array, follow
from engine.case.case import Case
from engine.case.supply.components import limits_kw


def assumes_breakers(case: Case) -> bool:
    """Whether a branch on a loop with no switch of its own has ideal breakers at its ends."""
    given = case.setting("assume_breakers")
    return not len(case["switches"]) if given is None else bool(given)


def is_switched_to_restore(case: Case) -> bool:
    """Whether switching or reclosing can end an interruption: there is more than closed breakers and lasting faults."""
    switches, types = case["switches"], case["component_types"]
    temporary = types["temporary_per_km_year"].any() or types["temporary_per_year"].any()
    return bool(temporary or switches["open"].any() or (switches["kind"] != "breaker").any())


def runs_islands(case: Case) -> bool:
    """Whether units on nodes go on supplying what is cut off from the sources."""
    given = case.setting("islanding")
    return not is_switched_to_restore(case) if given is None else bool(given)


def live_sources(case: Case) -> Array:
    """The nodes that keep up a supply by themselves, in order. Units that no source reaches always do."""
    network = case.network
    if not (network.unit_node >= 0).any():
        return network.sources
    # Of the sources that are joined, those of the highest rank are live. Units that can supply anything have rank 1.
    rank = (limits_kw(case)[network.sources] > 0).astype(int)
    listed = np.isin(network.sources, network.nodes_named(case["sources"].text("node")))
    rank[listed] = 1 if runs_islands(case) else 2
    tree = network.tree
    piece = follow(np.where(tree.parent == 0, np.arange(len(tree.parent)), tree.parent))[tree.place[network.sources]]
    highest = np.zeros(len(tree.parent), int)
    np.maximum.at(highest, piece, rank)
    return network.sources[rank == highest[piece]]


def assumptions_of(case: Case) -> dict[str, bool]:
    """The study keys whose blank follows from the network, by their values in this case."""
    found = {"assume_breakers": assumes_breakers(case)}
    return found | ({"islanding": runs_islands(case)} if case["units"].given("node").any() else {})
