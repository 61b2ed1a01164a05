"""Which device clears a fault on the way to its source, for all faults at once."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, follow
from engine.outages.network.segments import Segments
from engine.outages.network.timing import CUT_OFF
from engine.outages.outages import stacked, taken


@dataclass(frozen=True, eq=False)
class Trips:
    """Each way in which a fault is cleared, or reaches a mesh. The chances of one fault's ways sum to one."""

    fault: Array  # its position among those given
    top: Array  # the segment whose head opens, or the member of a mesh that the fault reaches
    chance: Array
    reset_h: Array  # after a temporary fault. A source takes that of the last stuck device, or infinity
    recloses: Array
    stuck: Array  # whether any device on the way was


def trips_of(segments: Segments, fault: Array) -> Trips:
    """The ways for faults in some segments, sorted by fault."""
    tree, switches, lower = segments.tree, segments.switches, segments.sides[1]
    device = np.flatnonzero(switches.protects & (lower >= 0) & ~tree.in_mesh[lower])
    device = device[np.lexsort((~switches.recloses[device], switches.reset_h[device], lower[device]))]
    head = np.append(lower[device], -1)
    ends = (tree.parent == 0) | tree.in_mesh
    ends[head[:-1]] = True
    next_top = follow(np.where(ends, np.arange(segments.count), tree.parent))
    first_device = np.full(segments.count + 1, -1)
    first_device[head[::-1]] = np.arange(len(head))[::-1]

    which, top, left = np.arange(len(fault)), next_top[fault], np.ones(len(fault))
    turn, reset_h, found = first_device[top], np.full(len(fault), np.inf), []
    while True:
        stuck, last = np.full(len(which), bool(found)), turn < 0
        found.append(taken(Trips(which, top, left, reset_h, np.zeros(len(which), bool), stuck), last))
        which, top, left, turn, stuck = (each[~last] for each in (which, top, left, turn, stuck))
        tried = device[turn]
        sticks = left * switches.clearing_failure[tried]
        sticks[sticks < CUT_OFF] = 0
        opens = Trips(which, top, left - sticks, switches.reset_h[tried], switches.recloses[tried], stuck)
        found.append(taken(opens, sticks < left))
        which, top, left, turn, tried = (each[sticks > 0] for each in (which, top, sticks, turn, tried))
        if not len(which):
            trips = stacked(found)
            return taken(trips, np.argsort(trips.fault, kind="stable"))
        same_head = head[turn + 1] == top
        top = np.where(same_head, top, next_top[tree.parent[top]])
        turn, reset_h = np.where(same_head, turn + 1, first_device[top]), switches.manual_h[tried]
