"""Drawing the failures of a block of years (Kjølle 1996, section 6.3)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, prefix
from engine.case.demand.profiles import SLOTS
from engine.methods.simulation.streams import Block, mix, nth, poisson, uniform
from engine.outages.outages import taken

BATCH_ROWS = 32_768  # customer rows priced at a time: bounds the memory, and stays in the processor's cache
_LOW_BITS = np.uint64(2**32 - 1)
_GUIDE_BITS = 16


@dataclass(frozen=True, eq=False)
class Draws:
    """Some failures. An `extra` one is drawn only to sharpen the mean of a rare cause; it is in no year's history."""

    cause: Array
    year: Array  # within the block
    extra: Array
    when: Array  # 64 random bits, whose top half decides the time of year
    noise: Array  # 64 more


def _batches(counts: Array, work: Array) -> Iterator[tuple[Array, Array]]:
    """(cause, which of its failures) for all failures, in batches of about equal work."""
    first, done = prefix(counts).astype(np.int64), prefix(counts * work)
    marks = np.arange(0, done[-1], BATCH_ROWS)
    at = np.searchsorted(done, marks, "right") - 1
    edges = np.unique(np.append(first[at] + ((marks - done[at]) // work[at]).astype(np.int64), first[-1]))
    for start, stop in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        low, high = np.searchsorted(first, start, "right") - 1, np.searchsorted(first, stop)
        inside: Array = np.clip(first[low : high + 1], start, stop)
        cause = np.repeat(np.arange(low, high), np.diff(inside).astype(np.int64))
        yield cause, np.arange(start, stop) - first.take(cause)


def draw_failures(block: Block, keys: Array, rate: Array, drawn_rate: Array, work: Array) -> Iterator[Draws]:
    """Each cause's failures, drawn at `drawn_rate`, of which those beyond its true `rate` are extra."""
    keys = block.keys(keys)
    share = uniform(mix(~keys))
    real = poisson(rate * block.length, share)
    counts, rare = real.copy(), np.flatnonzero(drawn_rate > rate)
    counts[rare] = poisson(drawn_rate[rare] * block.length, share[rare])
    for cause, index in _batches(counts, np.maximum(work, 1)):
        when = nth(keys.take(cause), index)
        year = (((when & _LOW_BITS) * np.uint64(block.length)) >> np.uint64(32)).view(np.int64)
        draws = Draws(cause, year, index >= real.take(cause), when, mix(when))
        yield draws if block.used == block.length else taken(draws, year < block.used)


class SlotPicker:
    """The inverse distribution function of each failure profile, so that a small change moves a slot little."""

    def __init__(self, shares: Array) -> None:
        ends = np.cumsum(shares, axis=1)
        ends = np.round(ends / ends[:, -1:] * 2**32).astype(np.int64)
        self._ends = (ends + (np.arange(len(shares))[:, None] << 32)).ravel()

    @cached_property
    def _guide(self) -> Array:
        """The slot of each cell of random numbers, or −1 where a cell holds several."""
        cells, shift = (len(self._ends) // SLOTS) << _GUIDE_BITS, 32 - _GUIDE_BITS
        slot = np.cumsum(np.bincount(self._ends >> shift, minlength=cells + 1))[:cells] % SLOTS
        slot[self._ends[self._ends % (1 << shift) > 0] >> shift] = -1
        return slot.astype(np.int16)

    def __call__(self, profile: Array, bits: Array) -> Array:
        place = (bits >> np.uint64(32)).view(np.int64) + (profile << 32)
        slot = self._guide.take(place >> (32 - _GUIDE_BITS)).astype(np.int64)
        shared = np.flatnonzero(slot < 0)
        slot[shared] = np.searchsorted(self._ends, place[shared], "right") % SLOTS
        return slot
