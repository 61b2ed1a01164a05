"""Who waits how long after every outage of a network. No rate, repair time or load changes it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from engine.arrays import Array, Numbering
from engine.outages.network.elements import PLANNED, TEMPORARY, Sites
from engine.outages.network.fault_outcomes import Clearer, Outcomes
from engine.outages.network.meshed.isolation import Incident
from engine.outages.network.radial.restoration import with_ties, without_ties
from engine.outages.network.radial.resupply import ClearedFaults
from engine.outages.network.radial.switching_model import SwitchingModel, Way
from engine.outages.network.radial.waits import NO_CHOICE, Traced, Waits
from engine.outages.network.reuse import Layouts, copied
from engine.outages.network.topology.switching_times import RARE
from engine.outages.outages import stacked, taken

_AT_A_TIME = 12_000  # outcomes, which bounds the memory


@dataclass(frozen=True, eq=False)
class Trace:
    outcomes: Outcomes
    stuck: list[tuple[int, ...]]  # the switches that `outcomes.stuck` refers to
    found: Traced  # its owners are the outcomes
    layouts: Layouts
    traced: Array  # the outcomes that were worked out, and not copied from another trace
    identity: object = field(default_factory=object)  # stands for it in cache keys, without keeping it alive

    @property
    def size(self) -> int:
        """Roughly its bytes."""
        return 60 * len(self.found.waits.owner) + 500 * len(self.outcomes.mode)


def _temporary(switching: SwitchingModel, outcomes: Outcomes, incidents: list[Incident], untied: bool) -> Traced:
    """All who are interrupted wait until a device is closed again."""
    owner = np.flatnonzero(outcomes.mode == TEMPORARY)
    which, start, stop = ClearedFaults(switching, taken(outcomes.cleared, owner), incidents).counted()
    waits = Waits.certain(owner[which], start, stop, outcomes.reset_h[owner[which]])
    return Traced(waits, waits if untied else Waits.none(), [], [NO_CHOICE], np.zeros((0, 2), int))


def _owned(waits: Waits, outcome: Array, is_planned: bool) -> Waits:
    """The waits with some outcomes as their owners. Switching before planned work interrupts nobody."""
    if is_planned:
        waits = taken(waits, waits.hours > 0)
    return replace(waits, owner=outcome[waits.owner])


def _switched(
    switching: SwitchingModel, outcomes: Outcomes, incidents: list[Incident], wanted: Array, untied: bool
) -> Iterator[Traced]:
    """The wanted outcomes, some neighbours at a time."""
    switches, planned = switching.segments.switches, outcomes.mode == PLANNED
    rare = ~planned & (outcomes.chance < RARE) & (outcomes.by_hand < 0)
    variants = (
        (switching, ~planned & ~rare),
        (switching.variant(switches.unfailing()), rare),
        (switching.variant(switches.beforehand()), planned),
    )
    place = np.array([*(min(each.fault) for each in incidents), 0])[outcomes.incident]
    wanted = wanted[np.argsort(np.maximum(place, outcomes.fault)[wanted], kind="stable")]
    for first in range(0, len(wanted), _AT_A_TIME):
        ways, choices, some = Numbering[Way](), Numbering([NO_CHOICE]), wanted[first : first + _AT_A_TIME]
        waits, bare, usable = [Waits.none()], [Waits.none()], []
        for own, chosen in variants:
            if not len(owner := some[chosen[some]]):
                continue
            faults = ClearedFaults(own.afresh(ways), taken(outcomes.cleared, owner), incidents)
            found, rows = with_ties(faults, choices)
            usable.append(np.column_stack([owner[rows[:, 0]], rows[:, 1]]))
            waits.append(_owned(found, owner, is_planned=chosen is planned))
            if untied:
                bare.append(_owned(without_ties(faults), owner, is_planned=chosen is planned))
        yield Traced(stacked(waits), stacked(bare), ways.items, choices.items, np.vstack(usable))


def trace(
    switching: SwitchingModel, sites: Sites, used: list[Array], order: int, untied: bool, like: Trace | None = None
) -> Trace:
    """Trace the sites `used[mode]`, with up to `order` out at once; with `untied`, also as if there were no ties.

    `like` is the trace of any other network with the same `untied`. It saves work, and changes nothing.
    """
    clearer = Clearer(switching, sites, used)
    outcomes, incidents = clearer.outcomes(order), clearer.incidents.items
    layouts, new = Layouts(switching, outcomes, incidents), outcomes.mode != TEMPORARY
    parts = [_temporary(switching, outcomes, incidents, untied)]
    if like:
        has_twin, twins = copied(layouts, like.layouts, like.found)
        parts, new = [*parts, twins], new & ~has_twin
    wanted = np.flatnonzero(new)
    found = Traced.joined(chain(parts, _switched(switching, outcomes, incidents, wanted, untied)))
    return Trace(outcomes, clearer.stuck.items, found, layouts, wanted)
