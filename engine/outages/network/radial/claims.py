"""Cleared faults, and the supply that comes back from the sources as their zones shrink.

A *claim* says: "this run of segments is back by this time, if these switches work". The earliest that holds decides.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, nested
from engine.outages.network.meshed.isolation import Incident, Isolation
from engine.outages.network.radial.board import Board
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
class Claims:
    owner: Array  # a row of `Cleared`
    start: Array
    stop: Array
    hours: Array
    needs: Array  # in `Board.needs`
    spare_h: Array  # from when as much is to be had with fewer needs
    way: Array  # in `Board.ways`, or −1 for supply from a source
    zone: Array  # in `Board.zones`: what is still out of the meshes


class ClearedFaults:
    """Some cleared faults in a network."""

    def __init__(self, board: Board, cleared: Cleared, incidents: list[Incident]) -> None:
        used, incident = np.unique(np.append(-1, cleared.incident), return_inverse=True)
        self.board, self.cleared = board, replace(cleared, incident=incident[1:] - 1)
        self.incidents = [incidents[each] for each in used[1:].tolist()]

    def dark(self, incident: Incident) -> Spans:
        return self.board.graph.dark(incident.tripped | incident.out)

    @cached_property
    def isolations(self) -> list[Isolation]:
        board, found = self.board, []
        for incident in self.incidents:
            tied = board.has_ties(self.dark(incident))
            # Without a tie, nothing helps those whom the faulted segments themselves cut off.
            helped = tied or without(incident.counted, board.graph.dark(incident.fault | incident.out))
            found.append(board.isolator.isolation(incident, tied) if helped else Isolation([], []))
        return found

    def runs(self, of_incident: Callable[[Incident], Spans]) -> tuple[Array, Array, Array]:
        """(owner, start, stop) of some runs of the incidents, and of all below `top` for the other faults."""
        cleared, lists = self.cleared, [of_incident(each) for each in self.incidents]
        radial, (owner, runs) = np.flatnonzero(cleared.incident < 0), nested(lists, cleared.incident, 2)
        top, (start, stop) = cleared.top[radial], runs.astype(int)
        return np.append(radial, owner), np.append(top, start), np.append(self.board.tree.stop[top], stop)

    def counted(self) -> tuple[Array, Array, Array]:
        """(owner, start, stop) of the runs whose waits are wanted."""
        (owner, start, stop), end = self.runs(lambda each: each.counted), np.append(self.board.tree.stop, -1)
        spared, only = self.cleared.spared[owner], self.cleared.by_hand[owner]
        start, stop = np.maximum(start, only), np.where(only < 0, stop, np.minimum(stop, end[only]))
        start, stop = np.append(start, np.maximum(start, end[spared])), np.append(np.minimum(stop, spared), stop)
        return np.tile(owner, 2)[stop > start], start[stop > start], stop[stop > start]

    def _outside(self, owner: Array, segment: Array, hours: Array, needs: Array, spare_h: Array) -> list[Claims]:
        """All but what lies below some segments is back."""
        first, no_way, no_zone, end = (np.full(len(owner), each) for each in (0, -1, 0, self.board.segments.count))
        sides = (first, segment), (self.board.tree.stop[segment], end)
        return [Claims(owner, start, stop, hours, needs, spare_h, no_way, no_zone) for start, stop in sides]

    def _radial_claims(self) -> list[Claims]:
        """Up from the fault, each switch counts that may be open before any below it surely is."""
        board, cleared, (hours, sure_h) = self.board, self.cleared, self.board.opening_h
        radial = np.flatnonzero(cleared.incident < 0)
        at_once, no_needs = np.zeros(len(radial)), np.zeros(len(radial), int)
        found = self._outside(radial, cleared.top[radial], at_once, no_needs, np.full(len(radial), np.inf))
        owner = np.flatnonzero(cleared.fault >= 0)
        segment, until = cleared.start[owner], np.full(len(owner), np.inf)
        while len(owner):
            inside = segment > cleared.top[owner]
            owner, segment, until = owner[inside], segment[inside], until[inside]
            counts = np.flatnonzero(hours[segment] < until)
            which, row = board.opening.rows_of(segment[counts])
            sooner = board.opening.hours[row] < until[counts[which]]
            sooner &= (board.opening.needs[row] == 0) | (segment != cleared.by_hand[owner])[counts[which]]
            which, row = counts[which[sooner]], row[sooner]
            spare_h = np.minimum(board.opening.spare_h[row], until[which])
            found += self._outside(
                owner[which], segment[which], board.opening.hours[row], board.opening.needs[row], spare_h
            )
            until = np.minimum(until, sure_h[segment])
            segment = np.where(hours[segment] < until, board.tree.parent[segment], board.faster_above[segment])
        return found

    def _incident_claims(self) -> Claims:
        board, everything = self.board, ((0, self.board.segments.count),)
        rows = [
            [
                (*run, stage.hours, board.needs.number(stage.needs), stage.spare_h, board.zones.number(stage.zone))
                for stage in isolation.stages
                for run in without(everything, board.graph.dark(stage.zone))
            ]
            for isolation in self.isolations
        ]
        owner, (start, stop, hours, needs, spare_h, zone) = nested(rows, self.cleared.incident, 6)
        start, stop, needs, zone = (each.astype(int) for each in (start, stop, needs, zone))
        return Claims(owner, start, stop, hours, needs, spare_h, np.full(len(owner), -1), zone)

    @cached_property
    def from_sources(self) -> Claims:
        """Sorted by owner. Those that never lost supply are claimed at once."""
        claims = stacked([*self._radial_claims(), self._incident_claims()])
        some = np.flatnonzero(claims.stop > claims.start)
        return taken(claims, some[np.argsort(claims.owner[some], kind="stable")])
