"""Which device clears a fault on the way to its source, for all faults at once."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, first_of, follow
from engine.outages.network.topology.segments import Segments
from engine.outages.network.topology.switching_times import CUT_OFF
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
    passed: Array  # the last head whose devices all were, or −1

    @classmethod
    def certain(cls, top: Array) -> "Trips":
        """One for each fault, which goes as far as `top` and has met no device."""
        count, never = len(top), np.zeros(len(top), bool)
        return cls(np.arange(count), top, np.ones(count), np.full(count, np.inf), never, never, np.full(count, -1))


def trips_of(segments: Segments, fault: Array) -> Trips:
    """The ways for faults in some segments, sorted by fault."""
    tree, switches, lower = segments.tree, segments.switches, segments.sides[1]
    device = np.flatnonzero(switches.protects & (lower >= 0) & ~tree.in_mesh[lower])
    device = device[np.lexsort((~switches.recloses[device], switches.reset_h[device], lower[device]))]
    head = np.append(lower[device], -1)
    ends = (tree.parent == 0) | tree.in_mesh
    ends[head[:-1]] = True
    next_top = follow(np.where(ends, np.arange(segments.count), tree.parent))
    first_device = first_of(head[:-1], segments.count)

    now = Trips.certain(next_top[fault])
    turn, found = first_device[now.top], list[Trips]()
    while True:
        found.append(taken(now, turn < 0))
        now, turn = taken(now, turn >= 0), turn[turn >= 0]
        tried = device[turn]
        sticks = now.chance * switches.clearing_failure[tried]
        sticks[sticks < CUT_OFF] = 0
        opens = replace(
            now, chance=now.chance - sticks, reset_h=switches.reset_h[tried], recloses=switches.recloses[tried]
        )
        found.append(taken(opens, opens.chance > 0))
        stuck = replace(now, chance=sticks, reset_h=switches.manual_h[tried], stuck=sticks > 0)
        now, turn = taken(stuck, sticks > 0), turn[sticks > 0]
        if not len(turn):
            trips = stacked(found)
            return taken(trips, np.argsort(trips.fault, kind="stable"))
        same_head = head[turn + 1] == now.top
        above, passed = np.where(same_head, [now.top, now.passed], [next_top[tree.parent[now.top]], now.top])
        now = replace(now, top=above, passed=passed)
        turn = np.where(same_head, turn + 1, first_device[now.top])
