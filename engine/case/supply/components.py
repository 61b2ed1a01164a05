"""The failure data and limits of a network's parts, from their own columns and their types'."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Array, first_of, lookup
from engine.case.case import Case
from engine.case.names import positions


class Faults(NamedTuple):
    """The lasting faults by the way in which they end. Each array is (ways, components); the first way is repair."""

    rate: Array  # per year
    hours: Array  # until it is back


@dataclass(frozen=True, eq=False)
class Components:
    """Each plain array is (branches + busbars,), the branches first. Rates are per year."""

    name: Array
    vertex: Array  # in `Network`
    kind: Array  # its row in `component_types`, or −1
    rate: Array  # of all lasting faults
    repair_h: Array
    beyond_repair: Array  # the share of them after which it is replaced
    faults: Faults
    temporary_rate: Array
    planned_rate: Array
    planned_h: Array


def of_type(case: Case, column: str, kind: Array, blank: Any = "") -> Array:
    """A column of `component_types` at the rows `kind`, with `blank` for the row −1."""
    values = case["component_types"][column]
    return np.append(values, np.array([blank], values.dtype))[kind]


def _faults(case: Case, kind: Array, rate: Array, repair_h: Array, beyond_repair: Array) -> Faults:
    if not case["component_types"].given("replacement_h").any():
        return Faults(rate[None], repair_h[None])
    replacement_h = of_type(case, "replacement_h", kind, np.nan)
    replaced = rate * beyond_repair * ~np.isnan(replacement_h)
    return Faults(np.array([rate - replaced, replaced]), np.array([repair_h, np.nan_to_num(replacement_h)]))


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
    rate = column("rate_per_km_year") * length_km + column("rate_per_year")
    repair_h, beyond_repair = column("repair_h"), column("beyond_repair_share")
    return Components(
        np.concatenate([branches["id"], busbars["node"]]),
        np.concatenate([np.arange(len(network.nodes), network.size), busbar_node]),
        kind,
        rate,
        repair_h,
        beyond_repair,
        _faults(case, kind, rate, repair_h, beyond_repair),
        column("temporary_per_km_year") * length_km + column("temporary_per_year"),
        column("planned_per_km_year") * length_km + column("planned_per_year"),
        column("planned_h"),
    )


def common_mode_branches(case: Case) -> tuple[Array, Array]:
    """By row of `common_modes`: (its branch, the first of its cause's by name, whose type the cause follows)."""
    modes = case["common_modes"]
    branch = lookup(modes["branch"], case["branches"]["id"]) if len(modes) else np.zeros(0, int)
    (cause, ids), order = modes.numbered, np.argsort(modes["branch"], kind="stable")
    return branch, branch[order[first_of(cause[order], len(ids))]][cause]


def limits_kw(case: Case) -> Array:
    """(vertices,) in kW: what a node's source and units can supply, or a branch's rating. Infinite is no limit."""
    network, sources, units = case.network, case["sources"], case["units"]
    placed = network.unit_node >= 0
    node = np.append(network.nodes_named(sources.text("node")), network.unit_node[placed])
    unit_kw = (units["capacity_kw"] * units["count"] * (units["unavailability"] < 1))[placed]
    source_kw = np.where(sources.given("capacity_kw"), sources["capacity_kw"], np.inf)
    supply_kw = np.full(len(network.nodes), np.inf)
    supply_kw[node] = 0
    np.add.at(supply_kw, node, np.append(source_kw, unit_kw))
    branches = case["branches"]
    return np.append(supply_kw, np.where(branches.given("rating_kw"), branches["rating_kw"], np.inf))
