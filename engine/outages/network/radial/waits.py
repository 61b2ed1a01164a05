"""The waits of runs of segments after some faults."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, hashed, number
from engine.outages.outages import taken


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
        none = np.zeros(len(owner), int)
        return cls(owner, start, stop, hours, none + 0.0, none + 1.0, none, none)

    def merged(self) -> "Waits":
        """Sorted by owner, without the empty runs, and with neighbours that wait alike made one."""
        some = np.flatnonzero(self.stop > self.start)
        columns = (self.hours, self.luck_from, self.luck_to, self.over, self.within)
        alike, kinds = number(hashed(*(column[some] for column in columns)))
        place = (self.owner[some] * len(kinds) + alike) * (self.stop.max(initial=0) + 1)
        order = np.argsort(place + self.start[some], kind="stable")
        some, place, apart = some[order], place[order], np.ones(len(order) + 1, bool)
        apart[1:-1] = (place + self.start[some])[1:] != (place + self.stop[some])[:-1]
        return replace(taken(self, some[apart[:-1]]), stop=self.stop[some[apart[1:]]])
