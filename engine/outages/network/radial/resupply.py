"""Cleared faults, and the supply that comes back from the sources as their zones shrink.

A *resupply* says: "this run of segments is back by this time, if these switches work". The earliest that holds decides.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, nested
from engine.outages.network.meshed.isolation import Incident, Isolation
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.topology.spans import Spans, without
from engine.outages.outages import stacked, taken


@dataclass(frozen=True, eq=False)
class Cleared:
    """Faults with their protection's answer. Each is radial up to `top`; from there on it may be an incident."""

    fault: Array  # the lowest faulted segment, or −1 if the incident is all there is
    start: Array  # the highest
    top: Array  # the segment whose head has opened, or the member of a mesh that the fault has reached
    incident: Array  # or −1
    chance: Array  # of this answer, given the fault
    spared: Array  # a segment below which nobody is counted, or −1
    by_hand: Array  # a segment whose head's remote control has failed and below which alone they are counted, or −1


@dataclass(frozen=True, eq=False)
class Resupplies:
    owner: Array  # a row of `Cleared`
    start: Array
    stop: Array
    hours: Array
    needs: Array  # in `SwitchingModel.needs`
    spare_h: Array  # from when as much is to be had with fewer needs
    way: Array  # in `SwitchingModel.ways`, or −1 for supply from a source
    zone: Array  # in `SwitchingModel.zones`: what is still out of the meshes


class ClearedFaults:
    """Some cleared faults in a network."""

    def __init__(self, switching: SwitchingModel, cleared: Cleared, incidents: list[Incident]) -> None:
        used, incident = np.unique(np.append(-1, cleared.incident), return_inverse=True)
        self.switching, self.cleared = switching, replace(cleared, incident=incident[1:] - 1)
        self.incidents = [incidents[each] for each in used[1:].tolist()]

    def dark(self, incident: Incident) -> Spans:
        return self.switching.graph.dark(incident.tripped | incident.out)

    @cached_property
    def isolations(self) -> list[Isolation]:
        switching, found = self.switching, []
        for incident in self.incidents:
            tied = switching.has_ties(self.dark(incident))
            # Without a tie, nothing helps those whom the faulted segments themselves cut off.
            helped = tied or without(incident.counted, switching.graph.dark(incident.fault | incident.out))
            found.append(switching.isolator.isolation(incident, tied) if helped else Isolation([], []))
        return found

    def runs(self, of_incident: Callable[[Incident], Spans]) -> tuple[Array, Array, Array]:
        """(owner, start, stop) of some runs of the incidents, and of all below `top` for the other faults."""
        cleared, lists = self.cleared, [of_incident(each) for each in self.incidents]
        radial, (owner, runs) = np.flatnonzero(cleared.incident < 0), nested(lists, cleared.incident, 2)
        top, (start, stop) = cleared.top[radial], runs.astype(int)
        return np.append(radial, owner), np.append(top, start), np.append(self.switching.tree.stop[top], stop)

    def counted(self) -> tuple[Array, Array, Array]:
        """(owner, start, stop) of the runs whose waits are wanted."""
        (owner, start, stop), end = self.runs(lambda each: each.counted), np.append(self.switching.tree.stop, -1)
        spared, only = self.cleared.spared[owner], self.cleared.by_hand[owner]
        start, stop = np.maximum(start, only), np.where(only < 0, stop, np.minimum(stop, end[only]))
        start, stop = np.append(start, np.maximum(start, end[spared])), np.append(np.minimum(stop, spared), stop)
        return np.tile(owner, 2)[stop > start], start[stop > start], stop[stop > start]

    def _outside(self, owner: Array, segment: Array, hours: Array, needs: Array, spare_h: Array) -> list[Resupplies]:
        """All but what lies below some segments is back."""
        first, no_way, no_zone, end = (np.full(len(owner), each) for each in (0, -1, 0, self.switching.segments.count))
        sides = (first, segment), (self.switching.tree.stop[segment], end)
        return [Resupplies(owner, start, stop, hours, needs, spare_h, no_way, no_zone) for start, stop in sides]

    def _radial_resupplies(self) -> list[Resupplies]:
        """Up from the fault, each switch counts that may be open before any below it surely is."""
        switching, cleared, (hours, sure_h) = self.switching, self.cleared, self.switching.opening_h
        radial = np.flatnonzero(cleared.incident < 0)
        at_once, no_needs = np.zeros(len(radial)), np.zeros(len(radial), int)
        found = self._outside(radial, cleared.top[radial], at_once, no_needs, np.full(len(radial), np.inf))
        owner = np.flatnonzero(cleared.fault >= 0)
        segment, until = cleared.start[owner], np.full(len(owner), np.inf)
        while len(owner):
            inside = segment > cleared.top[owner]
            owner, segment, until = owner[inside], segment[inside], until[inside]
            counts = np.flatnonzero(hours[segment] < until)
            which, row = switching.opening.rows_of(segment[counts])
            sooner = switching.opening.hours[row] < until[counts[which]]
            sooner &= (switching.opening.needs[row] == 0) | (segment != cleared.by_hand[owner])[counts[which]]
            which, row = counts[which[sooner]], row[sooner]
            spare_h = np.minimum(switching.opening.spare_h[row], until[which])
            found += self._outside(
                owner[which], segment[which], switching.opening.hours[row], switching.opening.needs[row], spare_h
            )
            until = np.minimum(until, sure_h[segment])
            segment = np.where(hours[segment] < until, switching.tree.parent[segment], switching.faster_above[segment])
        return found

    def _incident_resupplies(self) -> Resupplies:
        switching, everything = self.switching, ((0, self.switching.segments.count),)
        rows = [
            [
                (
                    *run,
                    stage.hours,
                    switching.needs.number(stage.needs),
                    stage.spare_h,
                    switching.zones.number(stage.zone),
                )
                for stage in isolation.stages
                for run in without(everything, switching.graph.dark(stage.zone))
            ]
            for isolation in self.isolations
        ]
        owner, (start, stop, hours, needs, spare_h, zone) = nested(rows, self.cleared.incident, 6)
        start, stop, needs, zone = (each.astype(int) for each in (start, stop, needs, zone))
        return Resupplies(owner, start, stop, hours, needs, spare_h, np.full(len(owner), -1), zone)

    @cached_property
    def from_sources(self) -> Resupplies:
        """Sorted by owner. Those that never lost supply are back at once."""
        resupplies = stacked([*self._radial_resupplies(), self._incident_resupplies()])
        some = np.flatnonzero(resupplies.stop > resupplies.start)
        return taken(resupplies, some[np.argsort(resupplies.owner[some], kind="stable")])
