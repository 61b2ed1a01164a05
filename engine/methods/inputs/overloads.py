"""In which slots the gauges read more than 1."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, expand, offsets, ratio
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.demand import EQUAL
from engine.methods.inputs.hashes import range_hashes, roughly_hashed
from engine.outages.outages import Gauges

NEVER, ALWAYS = 0, 1  # the first two masks of any set
_GAUGES_AT_ONCE, _TERMS_AT_ONCE = 256, 32  # keep their slots in the processor's cache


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


@dataclass(frozen=True, eq=False)
class _Sets:
    """Set i holds `items[first[i] : first[i + 1]]`, and at least one."""

    items: Array
    first: Array

    def members(self, sets: Array) -> tuple[Array, Array]:
        """(position among some sets, item) for all their items."""
        owner, place = expand(self.first[sets], self.first[sets + 1])
        return owner, self.items[place]

    def extreme(self, which: np.ufunc, values: Array) -> Array:
        """The least or the greatest of `values[item]` in each set. On long lines this beats `reduceat`."""
        found, count = values[self.items[self.first[:-1]]], np.diff(self.first)
        for rank in range(1, count.max(initial=0)):
            more = np.flatnonzero(count > rank)
            found[more] = which(found[more], values[self.items[self.first[more] + rank]])
        return found

    def merged(self, hashes: Array) -> tuple[Array, "_Sets", Array]:
        """From the items' hashes: (each set's number among the distinct ones, those, their hashes)."""
        own = range_hashes(hashes[self.items], self.first[:-1], self.first[1:])
        same, first = distinct(own)
        owner, items = self.members(first)
        return same, _Sets(items, offsets(owner, len(first))), own[first]


def _deciding(gauges: Gauges, shapes: Array) -> tuple[Array, _Sets, Array]:
    """(the distinct terms, the options as sets of those that can be the greatest, the terms' hashes)."""
    term, first = distinct(hashes := roughly_hashed(*gauges.terms.T))
    terms, starts = gauges.terms[first], gauges.first_term[:-1]
    option, size = np.repeat(np.arange(len(starts)), np.diff(gauges.first_term)), (terms @ shapes.mean(axis=1))[term]
    leads = np.flatnonzero(size == np.maximum.reduceat(size, starts)[option])
    leader = leads[np.diff(option[leads], prepend=-1) > 0]
    kept = np.asarray((gauges.terms > gauges.terms[leader[option]]).any(axis=1))
    kept[leader] = True
    return terms, _Sets(term[kept], offsets(option[kept], len(starts))), hashes[first]


class Meter:
    """Gauges on load shapes, by sector and slot.

    Terms, options and gauges that are alike are read once, and bounds on each reading spare most of the work on slots.
    """

    def __init__(self, gauges: Gauges, shapes: Array) -> None:
        self.shapes = shapes
        self._terms, options, hashes = _deciding(gauges, shapes)
        option, self._options, hashes = options.merged(hashes)
        self._same, self._gauges, hashes = _Sets(option[gauges.options], gauges.first_option).merged(hashes)
        self.hashes = hashes[self._same]  # by gauge; equal for gauges that read the same, in any meter
        rising, falling = np.maximum(self._terms, 0), np.minimum(self._terms, 0)
        ends = np.array([shapes.min(axis=1), shapes.max(axis=1)]).T
        self._term = rising @ ends + falling @ ends[:, ::-1]  # the (least, most) that it can read; likewise below
        self._option = self._options.extreme(np.maximum, self._term)
        self._gauge = self._gauges.extreme(np.minimum, self._option)

    def gauges(self, wanted: Array) -> Gauges:
        """Some of the gauges, without the terms that never decide."""
        owner, option = self._gauges.members(self._same[wanted])
        options, which = np.unique(option, return_inverse=True)
        holder, term = self._options.members(options)
        return Gauges(self._terms[term], offsets(holder, len(options)), which, offsets(owner, len(wanted)))

    def readings(self, gauge: Array) -> Array:
        """By gauge and slot, for a few gauges."""
        own = self.gauges(gauge)
        by_option = _Sets(np.arange(len(own.terms)), own.first_term).extreme(np.maximum, own.terms @ self.shapes)
        return _Sets(own.options, own.first_option).extreme(np.minimum, by_option)

    @staticmethod
    def _room(loads: Array) -> Array:
        """The highest reading that still fits at each multiplier on the load."""
        return ratio(1 + EQUAL, loads, np.inf)

    def _fits(self, term: Array, room: Array) -> Array:
        """By term and slot, in how many of some rising rooms it fits."""
        found = np.empty((len(term), SLOTS), np.min_scalar_type(len(room)))
        for first in range(0, len(term), _TERMS_AT_ONCE):
            reading = (self._terms[term[first : first + _TERMS_AT_ONCE]] @ self.shapes).ravel()
            fits = found[first : first + _TERMS_AT_ONCE].reshape(-1)
            fits[:] = always = reading <= room[0]
            if len(room) > 1:
                some = np.flatnonzero((reading <= room[-1]) & ~always)
                fits *= len(room)
                fits[some] = len(room) - np.searchsorted(room, reading.take(some))
        return found

    def overloads(self, loads: Array) -> Overloads:
        """At some rising multipliers on the load."""
        room, fixed = self._room(loads)[::-1], without_gauges(len(loads)).fits
        mask = np.where(self._gauge[:, 0] > room[-1], ALWAYS, NEVER)
        live = np.flatnonzero((self._gauge[:, 1] > room[0]) & (mask == NEVER))
        known = {line.tobytes(): place for place, line in enumerate(fixed)}
        for first in range(0, len(live), _GAUGES_AT_ONCE):
            owner, option = self._gauges.members(gauge := live[first : first + _GAUGES_AT_ONCE])
            useful = self._option[option, 0] <= room[-1]
            options, option = np.unique(option[useful], return_inverse=True)
            holder, term = self._options.members(options)
            binds = self._term[term, 1] > room[0]
            terms, term = np.unique(term[binds], return_inverse=True)
            fits = _Sets(term, offsets(holder[binds], len(options))).extreme(np.minimum, self._fits(terms, room))
            fits = _Sets(option, offsets(owner[useful], len(gauge))).extreme(np.maximum, fits)
            mask[gauge] = [known.setdefault(line.tobytes(), len(known)) for line in fits]
        return Overloads(mask[self._same], np.frombuffer(b"".join(known), fixed.dtype).reshape(-1, SLOTS))

    def is_over(self, gauge: Array, slot: Array, load: Array) -> Array:
        """Whether each gauge reads more than 1, in its own slot and at its own multiplier on the load."""
        room, gauge = self._room(load), self._same[gauge]
        found = self._gauge[gauge, 0] > room
        unsure = np.flatnonzero(~found & (self._gauge[gauge, 1] > room))
        owner, option = self._gauges.members(gauge[unsure])
        holder, term = self._options.members(option)
        asked = unsure[owner[holder]]
        full = np.einsum("ij,ij->i", self._terms[term], self.shapes.T[slot[asked]]) > room[asked]
        is_free = np.bincount(holder[full], minlength=len(option)) == 0
        found[unsure] = np.bincount(owner[is_free], minlength=len(unsure)) == 0
        return found
