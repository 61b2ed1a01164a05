"""The failure data of a network's branches and busbars, from their own columns and their types'."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Array, follow
from engine.case.case import Case
from engine.case.names import positions


@dataclass(frozen=True, eq=False)
class Components:
    """The branches, and then the busbars. Rates are per year."""

    name: Array
    vertex: Array  # in `Network`
    kind: Array  # its row in `component_types`, or −1
    rate: Array  # of faults that need a repair
    repair_h: Array
    temporary_rate: Array
    planned_rate: Array
    planned_h: Array


def of_type(case: Case, column: str, kind: Array, blank: Any = "") -> Array:
    """A column of `component_types` at the rows `kind`, with `blank` for the row −1."""
    values = case["component_types"][column]
    return np.append(values, np.array([blank], values.dtype))[kind]


def components_of(case: Case) -> Components:
    network, branches, busbars, types = case.network, case["branches"], case["busbars"], case["component_types"]
    kind = np.concatenate([positions(table.text("type"), types.text("id")) for table in (branches, busbars)])
    length_km = np.append(np.nan_to_num(branches["length_km"]), np.zeros(len(busbars)))

    def column(name: str) -> Array:
        values = np.nan_to_num(of_type(case, name, kind, 0.0))
        if name in branches.schema.by_name:
            own = np.flatnonzero(branches.given(name))
            values[own] = branches[name][own]
        return values

    busbar_node = network.nodes_named(busbars.text("node"))
    return Components(
        np.concatenate([branches["id"], busbars["node"]]),
        np.concatenate([np.arange(len(network.nodes), network.size), busbar_node]),
        kind,
        column("rate_per_km_year") * length_km + column("rate_per_year"),
        column("repair_h"),
        column("temporary_per_km_year") * length_km + column("temporary_per_year"),
        column("planned_per_km_year") * length_km + column("planned_per_year"),
        column("planned_h"),
    )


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
    strength = (limits_kw(case)[network.sources] > 0).astype(int)
    strength[np.isin(network.sources, network.nodes_named(case["sources"].text("node")))] = (
        1 if runs_islands(case) else 2
    )
    tree = network.tree
    piece = follow(np.where(tree.parent == 0, np.arange(len(tree.parent)), tree.parent))[tree.place[network.sources]]
    strongest = np.zeros(len(tree.parent), int)
    np.maximum.at(strongest, piece, strength)
    return network.sources[strength == strongest[piece]]


def assumptions_of(case: Case) -> dict[str, bool]:
    """The study keys whose blank follows from the network, by their values in this case."""
    found = {"assume_breakers": assumes_breakers(case)}
    return found | ({"islanding": runs_islands(case)} if case["units"].given("node").any() else {})


def limits_kw(case: Case) -> Array:
    """By vertex, a branch's rating, or what a node's source and all its units can supply. Infinite is no limit."""
    network, sources, units = case.network, case["sources"], case["units"]
    placed = network.unit_node >= 0
    node = np.append(network.nodes_named(sources.text("node")), network.unit_node[placed])
    unit_kw = (units["capacity_kw"] * units["count"] * (units["unavailability"] < 1))[placed]
    supply_kw = np.full(len(network.nodes), np.inf)
    supply_kw[node] = 0
    np.add.at(
        supply_kw, node, np.append(np.where(sources.given("capacity_kw"), sources["capacity_kw"], np.inf), unit_kw)
    )
    branches = case["branches"]
    return np.append(supply_kw, np.where(branches.given("rating_kw"), branches["rating_kw"], np.inf))


def can_fail(case: Case) -> bool:
    """Whether any event, unit or part of the network has outages."""
    units = case["units"]
    if any(case[name]["rate_per_year"].any() for name in ("events", "common_modes")):
        return True
    if units["unavailability"].any() or case["derated_states"]["probability"].any() or len(case["maintenance"]):
        return True
    parts = components_of(case)
    return any(
        (each > 0).any()
        for each in (parts.rate, parts.temporary_rate, parts.planned_rate, case["switches"]["active_per_year"])
    )
