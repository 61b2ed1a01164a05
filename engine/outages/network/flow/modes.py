"""The ways in which parts of a mesh go out of service."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, groups
from engine.case.case import Case
from engine.case.demand.profiles import Ongoing
from engine.case.supply.components import common_mode_branches, components_of, of_type
from engine.case.supply.defaults import live_sources
from engine.outages.adequacy.duty import Duty
from engine.outages.network.flow.mesh_circuit import MeshCircuit
from engine.outages.network.flow.routing import DisjointSets
from engine.outages.network.topology.blocks import BlockTree, connected_parts
from engine.outages.network.topology.segments import segments_of, switches_of
from engine.outages.outages import YEAR_H, FaultFactors

_MOST_NAMED = 3


class OutageTiming(NamedTuple):
    """When in the year an outage comes, and with how much notice."""

    target: str = ""  # by which scenarios address it
    failure_profile: str | Ongoing = ""
    duration_profile: str = ""
    cost_factor: float = 1.0
    planned: bool = False


@dataclass(frozen=True)
class Mode:
    """Outages with the same consequence, length and timing. Of the modes of one *element*, one is out at a time."""

    causes: tuple[tuple[str, float], ...]  # names, each with its rate for a year in service
    hours: float
    timing: OutageTiming
    element: int = 0
    parts: frozenset[int] = frozenset()  # of the mesh's circuit, that are out
    dead: frozenset[int] = frozenset()  # places below the mesh that it cuts off besides
    branches: tuple[str, ...] = ()  # of a common mode
    count: int = 1  # of like units, of which any number can be out
    unit_node: int = -1
    unit_kw: float = 0.0
    duty: Duty | None = None  # of a peaking unit
    running_rate: float = 0.0  # its failures for each running hour

    def rate_when_needed(self, factor: float, hours: float) -> float:
        """A peaking unit's failures a year, with a multiplier on its failures and with this repair time."""
        assert self.duty
        return YEAR_H * self.duty.rates_when_needed(np.array([self.running_rate]), np.array([hours]), factor).item()

    @property
    def planned(self) -> bool:
        return self.timing.planned

    @property
    def target(self) -> str:
        return self.timing.target

    @property
    def rate(self) -> float:
        return sum(rate for _, rate in self.causes)

    @property
    def members(self) -> tuple[str, ...]:
        return self.branches or tuple(name for name, _ in self.causes)

    @property
    def is_own_fault(self) -> bool:
        """Whether it is the lasting faults of components."""
        return not (self.planned or self.branches or self.unit_node >= 0)

    def aged(self, factors: FaultFactors, year: int) -> "Mode":
        if not self.is_own_fault:
            return self
        causes = ((name, rate, factors.get((name, self.hours))) for name, rate in self.causes)
        return replace(
            self, causes=tuple((name, rate if own is None else rate * own[year]) for name, rate, own in causes)
        )

    @cached_property
    def name(self) -> str:
        """Such as "L6/L7"."""
        names = [name for name, _ in self.causes]
        if len(names) > _MOST_NAMED:
            names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
        return self.labelled("/".join(names))

    def labelled(self, name: str) -> str:
        return f"{name} (maintenance)" if self.planned else name


def _series(circuit: MeshCircuit, loaded: Array) -> list[int]:
    """By part, one that stands for all in series with it: branches, and the nodes between them where nothing hangs."""
    passed = (np.bincount(circuit.ends.ravel(), minlength=circuit.nodes) == 2) & ~circuit.feeds & ~loaded
    chain = DisjointSets(len(circuit.place))
    for branch, end in zip(*np.nonzero(passed[circuit.ends]), strict=True):
        chain.join(circuit.nodes + int(branch), int(circuit.ends[branch, end]))
    return [chain[part] for part in range(len(circuit.place))]


class Faults:
    """All that can fail in a network, by the segment that it takes out."""

    def __init__(self, case: Case, tree: BlockTree) -> None:
        self.case, self._tree, self._components = case, tree, components_of(case)
        self._live = live_sources(case)
        segments = segments_of(case.network, switches_of(case), self._live)
        self._segment = np.append(segments.of_vertex, -1)  # the root has none
        segment = self._segment[self._components.vertex]
        self._by_segment = np.argsort(segment, kind="stable")
        self._sorted = segment[self._by_segment]
        self._common = case["common_modes"]
        self._common_branch, self._leading_branch = common_mode_branches(case)
        self._common_segment = self._segment[self._components.vertex[self._common_branch]]
        self._in_common = set(self._common_segment.tolist())
        names = ("id", "failure_profile", "duration_profile", "planned_profile")
        kinds = np.arange(len(case["component_types"]) + 1) - 1
        columns = *(of_type(case, name, kinds) for name in names), of_type(case, "planned_cost_factor", kinds, 1.0)
        self._types = dict(zip(kinds.tolist(), zip(*columns, strict=True), strict=True))

    def _mode(self, causes: list[tuple[str, float]], hours: float, kind: int, planned: bool = False) -> Mode:
        target, failure_profile, duration_profile, planned_profile, cost_factor = self._types[kind]
        if planned:
            return Mode(
                tuple(sorted(causes)), hours, OutageTiming(target, planned_profile, "", float(cost_factor), True)
            )
        return Mode(tuple(sorted(causes)), hours, OutageTiming(target, failure_profile, duration_profile))

    def _in_segments(self, segments: list[int]) -> Iterator[Mode]:
        found: dict[tuple[float, int, bool], list[tuple[str, float]]] = defaultdict(list)
        every = self._components
        for segment in segments:
            start, stop = self._sorted.searchsorted([segment, segment + 1])
            for row in self._by_segment[start:stop].tolist():
                forced = ((rate[row], hours[row], False) for rate, hours in zip(*every.faults, strict=True))
                for rate, hours, is_planned in (*forced, (every.planned_rate[row], every.planned_h[row], True)):
                    if rate > 0 and hours > 0:
                        found[float(hours), int(every.kind[row]), is_planned].append((every.name[row], float(rate)))
        return (self._mode(causes, *key) for key, causes in found.items())

    def _cut_off(self, segments: Array) -> Array:
        """By place, whether it has no supply while some segments are out."""
        network, tree = self.case.network, self._tree
        up = ~np.isin(self._segment, segments)
        closed = ~network.end_open & up[network.end_node] & up[network.end_branch]
        island = connected_parts(network.end_node[closed], network.end_branch[closed], len(up))[1]
        dead = ~np.isin(island, [*island[self._live[up[self._live]]], island[-1]])[tree.vertex]
        return np.where(tree.is_mesh, dead[tree.parent], dead)

    def _common_modes(self, circuit: MeshCircuit, segment: Array) -> Iterator[Mode]:
        table, tree, every = self._common, self._tree, self._components
        taken, common = self._common_segment, table.numbered[0]
        touching = np.flatnonzero(np.isin(common, common[np.isin(taken, segment[1:])]))
        for rows in (touching[each] for each in groups(common[touching])):
            parts, dead = np.isin(segment, taken[rows]) & (segment >= 0), np.zeros(0, int)
            if not np.isin(taken[rows], segment).all():
                cut = self._cut_off(taken[rows])
                parts[0] |= cut[circuit.place[0]]
                dead = np.flatnonzero(cut & ~cut[tree.parent])
                dead = dead[(dead > circuit.place[1:].min()) & (dead < tree.stop[circuit.place[1:]].max())]
            rate, hours, branch = table["rate_per_year"][rows[0]], table["repair_h"][rows[0]], self._common_branch[rows]
            if rate > 0 and hours > 0 and not parts[0]:
                kind = every.kind[self._leading_branch[rows[0]]]
                yield replace(
                    self._mode([(table["id"][rows[0]], float(rate))], float(hours), kind),
                    parts=frozenset(np.flatnonzero(parts).tolist()),
                    dead=frozenset(dead.tolist()) - frozenset(circuit.place.tolist()),
                    branches=tuple(sorted(every.name[branch])),
                )

    def _units(self, circuit: MeshCircuit) -> Iterator[Mode]:
        units, node = self.case["units"], self.case.network.unit_node
        own_nodes = circuit.vertex[1 : circuit.nodes][circuit.feeds[1:]]
        for row in np.flatnonzero((node[:, None] == own_nodes).any(axis=1)).tolist():
            name, out, hours, count = (units[each][row] for each in ("id", "unavailability", "repair_h", "count"))
            if out < 1 and count and (out or units["start_failure"][row]):
                mode = Mode(
                    ((name, YEAR_H / hours * out / (1 - out)),),
                    hours,
                    OutageTiming(name),
                    count=int(count),
                    unit_node=int((circuit.vertex == node[row]).argmax()),
                    unit_kw=units["capacity_kw"][row],
                )
                if duty := Duty.of(units.record(row)):
                    mode = replace(mode, duty=duty, running_rate=mode.rate / YEAR_H)
                    mode = replace(mode, causes=((name, mode.rate_when_needed(1, hours)),))
                yield mode

    def modes(self, circuit: MeshCircuit, loaded: Array) -> list[Mode]:
        """Those of a mesh, planned work first. `loaded` says by node whether any point hangs at or below it.

        Segments in series are one element. What takes out the mesh's entry leaves nobody to be short, and is left out.
        """
        segment, chain, ends = self._segment[circuit.vertex], _series(circuit, loaded), circuit.ends.tolist()
        at_node: dict[int, set[int]] = defaultdict(set)
        for part, pair in enumerate(ends, circuit.nodes):
            for node in pair:
                at_node[node].add(chain[part])
        taken: dict[int, set[int]] = defaultdict(set)
        for part, own in enumerate(segment.tolist()):
            taken[own] |= {chain[part], *at_node[part]}
        alike: dict[frozenset[int], list[int]] = defaultdict(list)
        for own, parts in taken.items():
            if own != segment[0]:
                alike[frozenset(parts)].append(own)

        elements = [[replace(mode, parts=parts) for mode in self._in_segments(own)] for parts, own in alike.items()]
        if not self._in_common.isdisjoint(taken):
            elements += [[mode] for mode in self._common_modes(circuit, segment)]
        elements += [[mode] for mode in self._units(circuit)]
        found = [replace(mode, element=element) for element, modes in enumerate(elements) for mode in modes]
        return sorted(found, key=lambda mode: (not mode.planned, mode.unit_node >= 0, mode.name, mode.hours))
