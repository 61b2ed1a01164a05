"""When some switching can be done, given that remote control and transfers may fail."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from engine.arrays import Array, Numbering, expand, offsets
from engine.outages.network.topology.segments import Switches

CUT_OFF = 1e-6  # an outcome that is less likely than this, given the fault, is counted with a likelier one
RARE = 1e-4  # after protection has failed in a way that is less likely than this, switching is taken to work
UNCHECKED = 1e-3  # a tie that is needed only after failures less likely than this, given the fault, is taken to fit

Needs = frozenset[int]  # what must not fail: 2s is the remote control of switch s, and 2s + 1 a transfer over it
Timing = tuple[float, Needs]  # it is done after so many hours if these work
NO_NEEDS: Needs = frozenset()
AT_ONCE: list[Timing] = [(0.0, NO_NEEDS)]


def failure_chances(switches: Switches) -> Array:
    """By need."""
    return np.column_stack([switches.remote_failure, switches.transfer_failure]).ravel()


def timings_of(switches: Switches, switch: int) -> list[Timing]:
    transfer = frozenset([2 * switch + 1]) if switches.transfer_failure[switch] else NO_NEEDS
    hours, manual_h = float(switches.hours[switch]), float(switches.manual_h[switch])
    if switches.remote_failure[switch]:
        return [(hours, transfer | {2 * switch}), (manual_h, transfer)]
    return [(hours, transfer)]


def any_of(timings: Iterable[Timing]) -> list[Timing]:
    """Those that no other beats, the earliest first."""
    kept: list[Timing] = []
    for hours, needs in sorted(timings, key=lambda timing: (timing[0], len(timing[1]))):
        if hours < inf and not (kept and any(fewer <= needs for _, fewer in kept)):
            kept.append((hours, needs))
    return kept


def all_of(tasks: Iterable[list[Timing]]) -> list[Timing]:
    """The timings by which several tasks are all done."""
    found = AT_ONCE
    for task in tasks:
        found = any_of((max(hours, later), needs | more) for hours, needs in found for later, more in task)
    return found


@dataclass(frozen=True, eq=False)
class Timings:
    """The timings of many tasks, sorted by task."""

    count: int  # of tasks
    task: Array
    hours: Array
    needs: Array  # a number in some `Numbering`
    spare_h: Array  # from when another of its timings does as well with fewer needs

    @classmethod
    def of(cls, tasks: Sequence[list[Timing]], numbering: Numbering[Needs]) -> "Timings":
        rows = [
            (task, hours, numbering.number(needs), min((at for at, fewer in timings if fewer < needs), default=inf))
            for task, timings in enumerate(tasks)
            for hours, needs in timings
        ]
        task, hours, needs, spare_h = np.array(rows, float).reshape(-1, 4).T
        return cls(len(tasks), task.astype(int), hours, needs.astype(int), spare_h)

    def rows_of(self, tasks: Array) -> tuple[Array, Array]:
        """(position among the given tasks, row) for all their timings."""
        first = offsets(self.task, self.count)
        return expand(first[tasks], first[tasks + 1])

    def earliest(self, surely: bool = False) -> Array:
        """By task, its time if all works, or with `surely`, whatever fails."""
        found = np.full(self.count, inf)
        np.minimum.at(found, self.task, np.where(surely & (self.needs > 0), inf, self.hours))
        return found


def united_needs(numbering: Numbering[Needs], one: Array, other: Array) -> Array:
    """The numbers of the unions of pairs of needs. `NO_NEEDS` has the number 0."""
    found, both = np.maximum(one, other), np.flatnonzero((one > 0) & (other > 0))
    found[both] = numbering.numbers(lambda a, b: numbering.items[a] | numbering.items[b], one[both], other[both])
    return found
