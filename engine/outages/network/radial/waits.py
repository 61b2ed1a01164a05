"""The waits of runs of segments after some faults."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, hashed, number
from engine.outages.network.radial.switching_model import Way
from engine.outages.outages import stacked, taken

Choice = tuple[int, ...]  # ways in order, of which it is enough that one fits
NO_CHOICE: Choice = ()


@dataclass(frozen=True, eq=False)
class Waits:
    """The segments [start, stop) wait some hours, or for the repair if those are infinite.

    That is so if the fault's luck is in the range, no way of the choice `over` fits, and one of `within` does. The
    choice 0 is no such condition.
    """

    owner: Array
    start: Array
    stop: Array
    hours: Array
    luck_from: Array
    luck_to: Array
    over: Array
    within: Array

    @classmethod
    def certain(cls, owner: Array, start: Array, stop: Array, hours: Array) -> "Waits":
        no_choice = np.zeros(len(owner), int)
        return cls(owner, start, stop, hours, np.zeros(len(owner)), np.ones(len(owner)), no_choice, no_choice)

    @classmethod
    def none(cls) -> "Waits":
        nobody = np.zeros(0, int)
        return cls.certain(nobody, nobody, nobody, np.zeros(0))

    def packed(self) -> "Waits":
        """With narrow integers, for keeping."""
        return Waits(*(each.astype(np.int32) if each.dtype.kind == "i" else each for each in vars(self).values()))

    def merged(self) -> "Waits":
        """Sorted by owner, without the empty runs, and with neighbours that wait alike made one."""
        some = np.flatnonzero(self.stop > self.start)
        columns = (self.hours, self.luck_from, self.luck_to, self.over, self.within)
        alike, kinds = number(hashed(*(column[some] for column in columns)))
        place = (self.owner[some].astype(int) * len(kinds) + alike) * (int(self.stop.max(initial=0)) + 1)
        order = np.argsort(place + self.start[some], kind="stable")
        some, place, apart = some[order], place[order], np.ones(len(order) + 1, bool)
        apart[1:-1] = (place + self.start[some])[1:] != (place + self.stop[some])[:-1]
        return replace(taken(self, some[apart[:-1]]), stop=self.stop[some[apart[1:]]])


@dataclass(frozen=True, eq=False)
class Traced:
    """The waits after some faults, with the ways and the choices that they refer to."""

    waits: Waits
    without_ties: Waits  # empty unless some point may use no tie
    ways: list[Way]
    choices: list[Choice]  # the first is `NO_CHOICE`
    usable: Array  # rows of (owner, way), for the ways that have a limit

    @classmethod
    def joined(cls, parts: Iterable["Traced"]) -> "Traced":
        """Parts with different owners as one, with `usable` sorted."""
        waits, bare, ways, choices, usable = [], [], list[Way](), [NO_CHOICE], []
        for part in parts:
            own, by = part.waits, len(ways)
            over, within = (np.where(each > 0, each + len(choices) - 1, 0) for each in (own.over, own.within))
            waits.append(replace(own, over=over, within=within).packed())
            bare.append(part.without_ties.packed())
            ways += [way._replace(behind=way.behind + by) if by and way.behind >= 0 else way for way in part.ways]
            moved = list(range(by, len(ways)))  # so that the choices share their integers
            choices += [tuple([moved[way] for way in each]) for each in part.choices[1:]] if by else part.choices[1:]
            usable.append(part.usable + np.array([0, by]))
        rows = np.vstack(usable)
        return cls(stacked(waits), stacked(bare), ways, choices, rows[np.argsort(rows @ [len(ways), 1], kind="stable")])
