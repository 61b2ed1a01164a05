"""Tracing only once the back-feeds below a device that may be stuck.

If a stuck device is opened before any tie below it can be closed, those below it wait as if it had cleared the fault.
Its chance is then added to that answer's, and the wider answer counts only the others.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, expand
from engine.outages.network.radial.resupply import Cleared
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.topology.switching_times import RARE
from engine.outages.outages import stacked, taken


def chance_too_late(switching: SwitchingModel, head: Array) -> Array:
    """The chance that each of some heads is not open when the first tie below it can be closed.

    It is 1 where there is no such tie, and where more than one remote control bears on it.
    """
    which, route = expand(*(np.searchsorted(switching.near, edge) for edge in (head, switching.tree.stop[head])))
    ready_h, late = np.full(len(head), np.inf), np.ones(len(head))
    np.minimum.at(ready_h, which, switching.closing.earliest()[route])
    which, row = switching.opening.rows_of(head)
    in_time = (switching.opening.hours[row] <= ready_h[which]) & (np.bincount(which)[which] <= 2)
    np.minimum.at(late, which[in_time], switching.chances_of_failing(switching.opening.needs[row[in_time]]))
    return np.where(ready_h < np.inf, late, 1.0)


def split_at_stuck(
    switching: SwitchingModel, cleared: Cleared, site: Array, stuck_head: Array
) -> tuple[Cleared, Array]:
    """(the answers to some faults with those split, the row that each comes from).

    By answer, `site` tells the faults apart, and `stuck_head` is the last head that its fault got past, or −1.
    """
    size, passed = switching.segments.count, np.flatnonzero(stuck_head >= 0)
    heads, head = np.unique(stuck_head[passed], return_inverse=True)
    late = chance_too_late(switching, heads)[head]
    radial = np.flatnonzero(cleared.incident < 0)
    radial = radial[np.argsort(site[radial] * size + cleared.top[radial], kind="stable")]
    keys, wanted = np.append(site[radial] * size + cleared.top[radial], -1), site[passed] * size + stuck_head[passed]
    place = np.searchsorted(keys[:-1], wanted)
    splits = (keys[place] == wanted) & (late < 1)
    wider, inner, late = passed[splits], radial[place[splits]], late[splits]

    chance, spared, left = cleared.chance.copy(), cleared.spared.copy(), np.zeros(len(wider))
    spared[wider], depth = stuck_head[wider], switching.tree.depth[stuck_head[wider]]
    for level in np.unique(depth).tolist():  # what an inner answer gains, it may pass on in turn
        now = depth == level
        left[now] = chance[wider[now]] * late[now] * (chance[wider[now]] >= RARE)
        np.add.at(chance, inner[now], chance[wider[now]] - left[now])
    by_hand = wider[left > 0]
    slow = replace(taken(cleared, by_hand), chance=left[left > 0], by_hand=stuck_head[by_hand])
    return stacked([replace(cleared, chance=chance, spared=spared), slow]), np.append(np.arange(len(site)), by_hand)
