"""The events of a meshed network: which outages, alone or together, interrupt whom. No slider changes them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.outages.network.meshed.cuts import candidate_pairs, minimal_cuts, newly_lost
from engine.outages.network.meshed.elements import ACTIVE, FAULT, MAINTENANCE, Elements, elements_of
from engine.outages.network.meshed.graph import NOTHING, Graph, Zone, runs_of
from engine.outages.network.meshed.protection import Clearing, Protection, Waits

MOST_MEMBERS = 3


class _Event(NamedTuple):
    members: tuple[int, ...]  # elements; one in maintenance comes last
    waits: Waits
    clearing: Clearing | None = None  # of the first member's fault, where that matters


@dataclass(frozen=True, eq=False)
class Enumeration:
    """Events, and their hits on the points `order[start:stop]`."""

    elements: Elements
    on_loop: Array  # by element: whether it can be part of an overlap
    order: Array
    name: Array
    members: Array  # three elements by event, padded with −1
    share: Array  # of the first member's faults
    switching_h: Array  # the time for which its first member counts, if it does so only until it is isolated
    hit_event: Array
    start: Array
    stop: Array
    wait_h: Array  # until switching restores the hit, or infinity


class _Search:
    def __init__(self, case: Case) -> None:
        self.graph, self.elements = Graph(case), elements_of(case)
        self.protection = Protection(self.graph, np.nan_to_num(case["switches"]["clearing_failure"]))
        self.mode: list[int] = self.elements.mode.tolist()
        self.faults: dict[tuple[Zone, Zone], list[int]] = defaultdict(list)  # by (where it is, what stays out)
        self.maintained: dict[Zone, list[int]] = defaultdict(list)
        self.blocks: dict[Zone, list[int]] = defaultdict(list)  # what takes each out for long
        for element, vertices in enumerate(self.elements.vertices):
            block = self.protection.block(vertices)
            if self.mode[element] == MAINTENANCE:
                self.maintained[block].append(element)
            else:
                self.faults[block, block if self.mode[element] == FAULT else NOTHING].append(element)
            if self.mode[element] == FAULT:
                self.blocks[block].append(element)
        for block, elements in self.maintained.items():  # a block's parts are maintained together
            self.blocks[block].append(
                max(elements, key=lambda each: (self.elements.rate[each], self.elements.hours[each]))
            )
        self.clearings = {key: self.protection.clearings(key[0]) for key in self.faults}

    def singles(self) -> Iterator[_Event]:
        for key, elements in self.faults.items():
            for clearing in self.clearings[key]:
                waits = self.protection.waits(clearing, self.graph.lost(clearing.zone))
                yield from (_Event((element,), waits, clearing) for element in elements)
        for block, elements in self.maintained.items():
            if points := self.graph.lost(block, math.inf):  # the switching is done beforehand
                yield from (_Event((element,), [(points, math.inf)]) for element in elements)

    def overlaps(self, order: int) -> Iterator[_Event]:
        blocks = list(self.blocks)
        for cut, points in minimal_cuts(self.graph, blocks, order):
            waits = self.protection.waits_of_cut(NOTHING.union(*(blocks[place] for place in cut)), points)
            for members in product(*(self.blocks[blocks[place]] for place in cut)):
                if sum(self.mode[each] == MAINTENANCE for each in members) < 2:
                    yield _Event(tuple(sorted(members, key=lambda each: (self.mode[each], each))), waits)

    def active_overlaps(self) -> Iterator[_Event]:
        """A fault that trips more than stays out, while something else is out."""
        wider: dict[Zone, list[tuple[Zone, Clearing]]] = defaultdict(list)
        for (_, block), clearings in self.clearings.items():
            for clearing in clearings:
                if clearing.zone != block:
                    wider[clearing.zone].append((block, clearing))
        zones = [*self.blocks, *wider]
        for one, other in sorted(candidate_pairs(self.graph, zones)) if wider else ():
            out, tripped = zones[one], zones[other]
            if not one < len(self.blocks) <= other or not (points := newly_lost(self.graph, [out, tripped])):
                continue
            for block, clearing in wider[tripped]:
                if waits := self.protection.waits(clearing, points & ~self.graph.lost(block | out), out):
                    for members in product(self.faults[clearing.fault, block], self.blocks[out]):
                        yield _Event(members, waits, clearing)

    def name(self, event: _Event) -> str:
        notes = [
            {ACTIVE: ["active fault"], MAINTENANCE: ["maintenance"]}.get(self.mode[each], []) for each in event.members
        ]
        if event.clearing and event.clearing.stuck:
            notes[0].append(f"{event.clearing.stuck} stuck")
        elif event.clearing and len(notes) > 1 and not notes[0]:
            notes[0].append("until isolated")
        return " + ".join(
            self.elements.name[each] + (f" ({', '.join(note)})" if note else "")
            for each, note in zip(event.members, notes, strict=True)
        )

    def on_loop(self) -> Array:
        found = np.zeros(len(self.mode), bool)
        zones = [(each.zone, self.faults[key]) for key, clearings in self.clearings.items() for each in clearings]
        for zone, elements in (*zones, *self.blocks.items()):
            found[elements] |= any(self.protection.on_loop[edge] for edge, _ in self.graph.border(zone))
        return found


def enumerated(case: Case, order: int) -> Enumeration:
    """Every event of up to `order` outages at once."""
    search = _Search(case)
    events = [*search.singles(), *search.overlaps(order), *(search.active_overlaps() if order > 1 else ())]
    hits = [
        (place, *run, hours)
        for place, event in enumerate(events)
        for points, hours in event.waits
        for run in runs_of(points)
    ]
    *places, wait_h = np.array(hits, float).reshape(-1, 4).T
    event, start, stop = (column.astype(int) for column in places)
    return Enumeration(
        search.elements,
        search.on_loop(),
        search.graph.order,
        np.array([search.name(each) for each in events], object),
        np.array([(*each.members, -1, -1)[:MOST_MEMBERS] for each in events], int).reshape(-1, MOST_MEMBERS),
        np.array([each.clearing.share if each.clearing else 1.0 for each in events]),
        np.array([each.waits[-1][1] if each.clearing and len(each.members) > 1 else np.nan for each in events]),
        event,
        start,
        stop,
        wait_h,
    )
