"""Everything in a meshed network that can be out, and which cases count as meshed."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, groups, lookup
from engine.case.case import Case
from engine.case.grid import is_composite
from engine.outages.network.meshed.graph import Zone
from engine.outages.outages import stacked

MESH_TABLES = ("busbars", "common_modes")
FAULT, ACTIVE, MAINTENANCE = range(3)  # an active fault in a switch ends when the switch is isolated


def is_meshed(case: Case) -> bool:
    """Whether the network has closed loops, joined sources, ratings or substation data."""
    if not len(case["branches"]):
        return False
    return bool(
        any(len(case[name]) for name in MESH_TABLES)
        or (case["switches"]["active_per_year"] > 0).any()
        or is_composite(case)
        or len(case.network.loop_ends)
        or len(case.network.joined_sources)
    )


@dataclass(frozen=True, eq=False)
class Elements:
    name: Array
    vertices: Array  # a Zone each
    mode: Array
    kind: Array  # its row in `component_types`, or −1
    rate: Array  # per year
    hours: Array


def _zones(vertices: Array | list[Array]) -> Array:
    return np.fromiter((Zone(np.atleast_1d(each).tolist()) for each in vertices), object, len(vertices))


def elements_of(case: Case) -> Elements:
    """Branches, busbars, their maintenance, common modes and active faults, where supplied and with a rate."""
    network, types, branches = case.network, case["component_types"], case["branches"]
    busbars, modes, switches = case["busbars"], case["common_modes"], case["switches"]
    names = np.concatenate([branches["id"], busbars["node"]])
    vertex = np.concatenate([np.arange(len(network.nodes), network.size), lookup(busbars["node"], network.nodes)])
    kind = lookup(np.concatenate([branches["type"], busbars["type"]]), types["id"])
    length = np.concatenate([np.nan_to_num(branches["length_km"]), np.zeros(len(busbars))])

    def typed(column: str) -> Array:
        return np.append(np.nan_to_num(types[column]), 0.0)[kind]

    def part(mode: int, name: Array, vertices: Array | list[Array], kind: Array, rate: Array, hours: Array) -> Elements:
        zones = _zones(vertices)
        supplied = np.array([network.tree.place[list(zone)].max() >= 0 for zone in zones], bool)
        columns = (name, zones, np.full(len(name), mode), kind, rate, hours)
        return Elements(*(column[supplied & (rate > 0)] for column in columns))

    member, rows = lookup(modes["branch"], branches["id"]), list(groups(modes.numbered[0]))
    first, ends = np.array([each[0] for each in rows], int), network.switch_end
    planned = typed("planned_per_km_year") * length + typed("planned_per_year")
    return stacked(
        [
            part(
                FAULT,
                names,
                vertex,
                kind,
                typed("rate_per_km_year") * length + typed("rate_per_year"),
                typed("repair_h"),
            ),
            part(MAINTENANCE, names, vertex, kind, planned, typed("planned_h")),
            part(
                FAULT,
                modes["id"][first],
                [vertex[member[each]] for each in rows],
                kind[member[first]],
                modes["rate_per_year"][first],
                modes["repair_h"][first],
            ),
            part(
                ACTIVE,
                switches["id"],
                np.column_stack([network.end_node[ends], network.end_branch[ends]]),
                np.full(len(switches), -1),
                switches["active_per_year"],
                switches["switching_h"],
            ),
        ]
    )
