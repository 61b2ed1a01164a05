"""Switches that a load-flow model often lacks: open points, and any breakers at all."""

import numpy as np

from engine.arrays import Array, lookup
from engine.case.case import Case
from engine.case.problems import listed
from engine.case.table import Table
from engine.files.importers.draft import Fix
from engine.files.importers.pandapower.grid import NetworkTables


def supplied(case: Case, nodes: Array) -> Array:
    """Which of some named nodes a source reaches through closed switches."""
    node = lookup(nodes, case.network.nodes)
    return (node >= 0) & (case.network.tree.place[node] >= 0)


def _switches_at(branches: Table, end: str, prefix: str, kind: str, hours: float) -> Table:
    columns = {
        "id": prefix + branches["id"] + " at " + branches[end],
        "branch": branches["id"],
        "node": branches[end],
        "kind": np.full(len(branches), kind, object),
        "switching_h": np.full(len(branches), float(hours)),
    }
    return Table("switches", columns)


def breakers_everywhere(tables: NetworkTables, case: Case, usual: bool) -> Fix | None:
    if len(case["switches"]):
        return None
    switches = case["switches"]
    for end in ("from_node", "to_node"):
        ends = case["branches"].take(~np.array([node.endswith(" star point") for node in case["branches"][end]], bool))
        switches = switches.extended(_switches_at(ends, end, "Breaker on ", "breaker", tables.assumed.breaker_h))
    finding = "The file has no switches, so a fault on a radial branch also cuts off all that is joined to it."
    return Fix("breakers", finding, "Put a breaker at both ends of every branch", lambda c: c.replaced(switches), usual)


def ties(tables: NetworkTables, case: Case) -> Fix | None:
    """Branches out of service between supplied buses. They stay dead until needed, so both ends are opened."""
    spare = tables.spare.take(supplied(case, tables.spare["from_node"]) & supplied(case, tables.spare["to_node"]))
    if not len(spare):
        return None
    switches = tables.spare_switches.take(lookup(tables.spare_switches["branch"], spare["id"]) >= 0)
    for end in ("from_node", "to_node"):
        bare = lookup(spare["id"] + "\n" + spare[end], switches["branch"] + "\n" + switches["node"]) < 0
        hours = tables.assumed.disconnector_h
        switches = switches.extended(_switches_at(spare.take(bare), end, "Open point on ", "disconnector", hours))
    switches = switches.assigned(np.arange(len(switches)), "open", True)

    def apply(case: Case) -> Case:
        if not len(case["switches"]) and case.network.has_loops:  # its first switches would end that assumption
            case = case.with_setting("assume_breakers", True)
        return case.replaced(case["branches"].extended(spare), case["switches"].extended(switches))

    finding = (
        f"Branches out of service between two supplied buses, which may be open points: {len(spare):,} "
        f"({listed(spare['id'], 4)})."
    )
    return Fix("ties", finding, "Take each as a tie that can be closed after a fault", apply)
