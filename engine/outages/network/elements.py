"""Everything in a network that can be out, and where."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, Numbering, groups
from engine.case.case import Case
from engine.case.supply.components import common_mode_branches, components_of
from engine.outages.network.meshed.graph import Zone
from engine.outages.network.topology.segments import Segments
from engine.outages.outages import stacked, taken

FAULT, ACTIVE, TEMPORARY, PLANNED = MODES = range(4)  # an active fault in a switch ends when the switch is isolated


@dataclass(frozen=True, eq=False)
class Elements:
    name: Array
    mode: Array
    site: Array  # in `Sites`
    kind: Array  # its row in `component_types`, or −1
    rate: Array  # per year
    hours: Array  # until it is back
    fault: Array  # its place in the flattened `Components.faults`, or −1


class Sites:
    """Numbers for the places at which something fails.

    With n segments, site s is segment s; site n + s is s and the segment above it; and any others are *wide*.
    """

    def __init__(self, segments: Segments) -> None:
        self.segments, self.count = segments, segments.count
        self.wide: Numbering[tuple[Zone, frozenset[int]]] = Numbering()  # with the vertices that have no supply

    def of(self, vertices: list[int]) -> int:
        """The site of some vertices that fail together, or −1 if none has supply."""
        tree, segment = self.segments.tree, self.segments.of_vertex[vertices].tolist()
        zone = frozenset(segment) - {-1}
        dead = self._joined_to([vertex for vertex, each in zip(vertices, segment, strict=True) if each < 0 and zone])
        if not zone or (len(zone) == 1 and not dead):
            return max(segment)
        if len(zone) == 2 and not dead and tree.parent[max(zone)] == min(zone):
            return self.count + max(zone)
        return 2 * self.count + self.wide.number((zone, dead))

    def _joined_to(self, dead: list[int]) -> frozenset[int]:
        """All that closed switches join to some vertices with no supply."""
        network, found = self.segments.network, set(dead)
        while dead:
            ends = ~network.end_open & (np.isin(network.end_node, dead) | np.isin(network.end_branch, dead))
            dead = list({*network.end_node[ends].tolist(), *network.end_branch[ends].tolist()} - found)
            found.update(dead)
        return frozenset(found)

    def ends(self, site: Array) -> tuple[Array, Array]:
        """(the lowest segment, the highest) of sites that are not wide."""
        lowest = site % self.count
        return lowest, np.where(site < self.count, lowest, self.segments.tree.parent[lowest])

    def zone(self, site: int) -> Zone:
        if site >= 2 * self.count:
            return self.wide.items[site - 2 * self.count][0]
        lowest = site % self.count
        return frozenset([lowest] if site < self.count else [lowest, int(self.segments.tree.parent[lowest])])

    def dead(self, *sites: int) -> frozenset[int]:
        wide = (self.wide.items[site - 2 * self.count][1] for site in sites if site >= 2 * self.count)
        return frozenset[int]().union(*wide)


def _common_modes(case: Case, sites: Sites, kind: Array) -> Elements:
    modes, (branch, leading) = case["common_modes"], common_mode_branches(case)
    rows = list(groups(modes.numbered[0]))
    first = np.array([each[0] for each in rows], int)
    site = np.array([sites.of((len(case.network.nodes) + branch[each]).tolist()) for each in rows], int)
    mode = np.full(len(first), FAULT)
    rate, hours = modes["rate_per_year"][first], modes["repair_h"][first]
    return Elements(modes["id"][first], mode, site, kind[leading[first]], rate, hours, np.full(len(first), -1))


def _active_faults(case: Case, sites: Sites) -> Elements:
    network, switches = case.network, case["switches"]
    failing = np.flatnonzero(switches["active_per_year"] > 0)
    end = network.switch_end[failing]
    sides = np.column_stack([network.end_node[end], network.end_branch[end]]).tolist()
    site, mode = np.array([sites.of(each) for each in sides], int), np.full(len(failing), ACTIVE)
    rate, hours = switches["active_per_year"][failing], switches["switching_h"][failing]
    none = np.full(len(failing), -1)
    return Elements(switches["id"][failing], mode, site, none, rate, hours, none)


def elements_of(case: Case, segments: Segments) -> tuple[Elements, Sites]:
    """Those that have supply and a rate."""
    own, sites = components_of(case), Sites(segments)
    site, found = segments.of_vertex[own.vertex], []
    numbers, none = np.arange(own.faults.rate.size).reshape(own.faults.rate.shape), np.full(len(site), -1)
    for mode, rate, hours, fault in (
        *((FAULT, *way) for way in zip(*own.faults, numbers, strict=True)),
        (TEMPORARY, own.temporary_rate, own.repair_h, none),
        (PLANNED, own.planned_rate, own.planned_h, none),
    ):
        found.append(taken(Elements(own.name, np.full(len(site), mode), site, own.kind, rate, hours, fault), rate > 0))
    elements = stacked([*found, _common_modes(case, sites, own.kind), _active_faults(case, sites)])
    return taken(elements, (elements.site >= 0) & (elements.rate > 0)), sites
