"""The failure data and limits of a network's parts, from their own columns and their types'."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Array, first_of, lookup, ratio, sums
from engine.case.case import Case
from engine.case.names import positions
from engine.case.supply.spares import Pools, has_spares, pools_of


class Faults(NamedTuple):
    """The lasting faults by the way in which they end. Each array is (ways, components).

    The first way is repair. If any type has a replacement time or a pool of spares, the second is replacement. If any
    has a pool, the third is replacement after waiting for a delivery.
    """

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

    @property
    def mean_h(self) -> Array:
        """The mean time until it is back after a lasting fault, whichever way that ends."""
        longer = (self.faults.rate * (self.faults.hours - self.repair_h)).sum(axis=0)
        return self.repair_h + ratio(longer, self.rate)


def of_type(case: Case, column: str, kind: Array, blank: Any = "") -> Array:
    """A column of `component_types` at the rows `kind`, with `blank` for the row −1."""
    values = case["component_types"][column]
    return np.append(values, np.array([blank], values.dtype))[kind]


def _pools(case: Case, kind: Array, beyond_repair_rate: Array) -> Pools:
    return pools_of(case, sums(kind + 1, beyond_repair_rate, len(case["component_types"]) + 1)[1:])


def _faults(case: Case, kind: Array, rate: Array, repair_h: Array, beyond_repair: Array) -> Faults:
    types = case["component_types"]
    is_replaced = types.given("replacement_h") | types.given("spares")
    if not is_replaced.any():
        return Faults(rate[None], repair_h[None])
    replaced = rate * beyond_repair * np.append(is_replaced, False)[kind]
    replacement_h = of_type(case, "replacement_h", kind, np.nan)
    replacement_h = np.where(np.isnan(replacement_h), repair_h, replacement_h)
    if not has_spares(case):
        return Faults(np.array([rate - replaced, replaced]), np.array([repair_h, replacement_h]))
    _, no_spare, wait_h = (np.append(each, 0.0)[kind] for each in _pools(case, kind, replaced))
    return Faults(
        np.array([rate - replaced, replaced * (1 - no_spare), replaced * no_spare]),
        np.array([repair_h, replacement_h, replacement_h + wait_h]),
    )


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


def pools(case: Case) -> Pools:
    parts = components_of(case)
    return _pools(case, parts.kind, parts.rate * parts.beyond_repair)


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
