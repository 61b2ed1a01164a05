"""Who waits how long after every outage of a network. No rate, repair time or load changes it."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, Numbering
from engine.outages.network.elements import PLANNED, TEMPORARY, Sites
from engine.outages.network.endings import Clearer, Endings
from engine.outages.network.radial.board import Board, Way
from engine.outages.network.radial.claims import Scene
from engine.outages.network.radial.prospects import NO_CHOICE, Choice
from engine.outages.network.radial.restoration import with_ties, without_ties
from engine.outages.network.radial.waits import Waits
from engine.outages.network.reuse import Known, Layouts, copied
from engine.outages.network.timing import RARE
from engine.outages.outages import stacked, taken

_AT_A_TIME = 20_000  # endings, which bounds the memory


@dataclass(frozen=True, eq=False)
class Trace:
    endings: Endings
    stuck: list[tuple[int, ...]]  # the switches that `endings.stuck` refers to
    waits: Waits  # by ending
    waits_without_ties: Waits  # empty unless some point may use no tie
    ways: list[Way]
    choices: list[Choice]
    usable: Array  # sorted rows of (ending, way), for the ways that have a limit
    layouts: Layouts
    traced: Array  # the endings that were worked out, and not copied from another trace


def _sorted(parts: list[Waits]) -> Waits:
    none = np.zeros(0, int)
    waits = stacked([Waits.certain(none, none, none, none + 0.0), *parts])
    return taken(waits, np.argsort(waits.owner, kind="stable"))


def trace(board: Board, sites: Sites, used: list[Array], order: int, untied: bool, like: Trace | None = None) -> Trace:
    """Trace the sites `used[mode]`, with up to `order` out at once; with `untied`, also as if there were no ties.

    `like` is the trace of any other network with the same `untied`. It saves work, and changes nothing.
    """
    clearer = Clearer(board, sites, used)
    endings, incidents = clearer.endings(order), clearer.incidents.items
    layouts, choices = Layouts(board, endings, incidents), Numbering([NO_CHOICE])

    temporary = np.flatnonzero(endings.mode == TEMPORARY)
    which, start, stop = Scene(board, taken(endings.cleared, temporary), incidents).runs([e.counted for e in incidents])
    waits = [Waits.certain(temporary[which], start, stop, endings.reset_h[temporary[which]])]
    bare, usable, new = waits.copy() if untied else [], [np.zeros((0, 2), int)], endings.mode != TEMPORARY
    if like:
        known = Known(like.layouts, like.ways, like.choices, like.usable, like.waits, like.waits_without_ties)
        twins, more, more_bare, more_usable = copied(layouts, known, choices)
        waits, bare, usable, new = [*waits, more], [*bare, more_bare], [more_usable], new & ~twins

    switches, planned = board.segments.switches, endings.mode == PLANNED
    rare = ~planned & (endings.chance < RARE)
    for chosen, own in (
        (~planned & ~rare, board),
        (rare, board.variant(switches.unfailing())),
        (planned, board.variant(switches.beforehand())),
    ):
        wanted = np.flatnonzero(new & chosen)
        for first in range(0, len(wanted), _AT_A_TIME):
            owner = wanted[first : first + _AT_A_TIME]
            scene = Scene(own, taken(endings.cleared, owner), incidents)
            found, ways = with_ties(scene, choices)
            usable.append(np.column_stack([owner[ways[:, 0]], ways[:, 1]]))
            for kept, each in ((waits, found), *([(bare, without_ties(scene))] if untied else [])):
                each = taken(each, each.hours > 0) if chosen is planned else each
                kept.append(replace(each, owner=owner[each.owner]))
    rows = np.vstack(usable)
    return Trace(
        endings,
        clearer.stuck.items,
        _sorted(waits),
        _sorted(bare),
        board.ways.items,
        choices.items,
        rows[np.lexsort(rows.T[::-1])],
        layouts,
        np.flatnonzero(new),
    )
