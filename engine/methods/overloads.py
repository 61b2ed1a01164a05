"""In which slots the gauges read more than 1."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, expand, offsets, ratio
from engine.case.profiles import SLOTS
from engine.methods.demand import EQUAL
from engine.outages.outages import Gauges

NEVER, ALWAYS = 0, 1  # the first two masks of any set
_GAUGES_AT_ONCE = 32  # keeps their readings in the processor's cache


@dataclass(frozen=True, eq=False)
class Overloads:
    """The gauges at some rising multipliers on the load. Gauges that are overloaded alike share a *mask*."""

    mask: Array  # by gauge
    fits: Array  # by mask and slot: at how many of the loads it is not overloaded

    def between(self, over: Array, within: Array) -> tuple[Array, Array]:
        """The masks (plus, minus) of some hits' gauges: a hit happens where plus is overloaded and minus is not."""
        return np.append(self.mask, ALWAYS)[over], np.append(self.mask, NEVER)[within]


def without_gauges(loads: int) -> Overloads:
    return Overloads(np.zeros(0, int), np.repeat(np.array([[loads], [0]], np.min_scalar_type(loads)), SLOTS, axis=1))


def _folded(extreme: np.ufunc, values: Array, rows: Array, first: Array) -> Array:
    """The extreme of `values[rows[first[i] : first[i + 1]]]` for each i. On long lines this beats `reduceat`."""
    found, count = values[rows[first[:-1]]], np.diff(first)
    for rank in range(1, count.max(initial=0)):
        more = np.flatnonzero(count > rank)
        found[more] = extreme(found[more], values[rows[first[more] + rank]])
    return found


class Meter:
    """Gauges on load shapes, by sector and slot. Bounds on each reading spare most of the work on slots."""

    def __init__(self, gauges: Gauges, shapes: Array) -> None:
        self.gauges, self.shapes = gauges, shapes
        rising, falling = np.maximum(gauges.terms, 0), np.minimum(gauges.terms, 0)
        ends = np.array([shapes.min(axis=1), shapes.max(axis=1)]).T
        self._term = rising @ ends + falling @ ends[::, ::-1]  # by term: (least, most); likewise the next two
        self._option = _folded(np.maximum, self._term, np.arange(len(self._term)), gauges.first_term)
        self._gauge = _folded(np.minimum, self._option, gauges.options, gauges.first_option)

    @staticmethod
    def _room(loads: Array) -> Array:
        """The highest reading that still fits at each multiplier on the load."""
        return ratio(1 + EQUAL, loads, np.inf)

    def _options(self, gauge: Array) -> tuple[Array, Array]:
        owner, place = expand(self.gauges.first_option[gauge], self.gauges.first_option[gauge + 1])
        return owner, self.gauges.options[place]

    def _terms(self, option: Array) -> tuple[Array, Array]:
        return expand(self.gauges.first_term[option], self.gauges.first_term[option + 1])

    def readings(self, gauge: Array, low: float = -np.inf, high: float = np.inf) -> Array:
        """By gauge and slot. One that is not above `low`, or is above `high`, is only known to be so.

        The gauges must be able to read more than `low`, and as little as `high`.
        """
        owner, option = self._options(gauge)
        useful = self._option[option, 0] <= high
        options, which = np.unique(option[useful], return_inverse=True)
        holder, term = self._terms(options)
        binds = self._term[term, 1] > low
        by_term = self.gauges.terms[term[binds]] @ self.shapes
        by_option = _folded(np.maximum, by_term, np.arange(len(by_term)), offsets(holder[binds], len(options)))
        return _folded(np.minimum, by_option, which, offsets(owner[useful], len(gauge)))

    def overloads(self, loads: Array) -> Overloads:
        """At some rising multipliers on the load."""
        room, fixed = self._room(loads)[::-1], without_gauges(len(loads)).fits
        mask = np.where(self._gauge[:, 0] > room[-1], ALWAYS, NEVER)
        live = np.flatnonzero((self._gauge[:, 1] > room[0]) & (mask == NEVER))
        known = {line.tobytes(): place for place, line in enumerate(fixed)}
        for first in range(0, len(live), _GAUGES_AT_ONCE):
            gauge = live[first : first + _GAUGES_AT_ONCE]
            reading = self.readings(gauge, room[0], room[-1])
            fits = (reading <= room[0]).astype(fixed.dtype)
            if len(loads) > 1:
                some = np.flatnonzero((reading <= room[-1]) & (fits == 0))
                fits *= len(loads)
                fits.ravel()[some] = len(loads) - np.searchsorted(room, reading.take(some))
            mask[gauge] = [known.setdefault(line.tobytes(), len(known)) for line in fits]
        return Overloads(mask, np.frombuffer(b"".join(known), fixed.dtype).reshape(-1, SLOTS))

    def is_over(self, gauge: Array, slot: Array, load: Array) -> Array:
        """Whether each gauge reads more than 1, in its own slot and at its own multiplier on the load."""
        room = self._room(load)
        found = self._gauge[gauge, 0] > room
        unsure = np.flatnonzero(~found & (self._gauge[gauge, 1] > room))
        owner, option = self._options(gauge[unsure])
        holder, term = self._terms(option)
        asked = unsure[owner[holder]]
        full = np.einsum("ij,ij->i", self.gauges.terms[term], self.shapes.T[slot[asked]]) > room[asked]
        is_free = np.bincount(holder[full], minlength=len(option)) == 0
        found[unsure] = np.bincount(owner[is_free], minlength=len(unsure)) == 0
        return found
