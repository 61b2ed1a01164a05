"""From drawn failures to the interruptions that they cause, and on to the rows of each point's customer mix."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, expand, offsets, prefix, sums
from engine.methods.inputs.model import Model


@dataclass(frozen=True, eq=False)
class Grouping:
    """Which of `size` outer items each inner one belongs to. With no `owner` they are the same items."""

    size: int
    owner: Array | None = None

    def repeated(self, values: Array) -> Array:
        """Values by outer item, repeated for each of its inner ones."""
        return values if self.owner is None else values.take(self.owner)

    def summed(self, values: Array) -> Array:
        """Values by inner item, summed for each outer one."""
        return values if self.owner is None else sums(self.owner, values, self.size)

    @property
    def owners(self) -> Array:
        return np.arange(self.size) if self.owner is None else self.owner

    def only(self, kept: Array) -> "Grouping":
        """The grouping of some of the inner items."""
        return Grouping(self.size, self.owners[kept])

    def then(self, inner: "Grouping") -> "Grouping":
        """The grouping of this one's outer items and the other's inner ones."""
        return inner if self.owner is None else Grouping(self.size, inner.repeated(self.owner))


class Ranges:
    """A range of integers for each item. Where each holds just one, as in a small case, nothing is expanded."""

    def __init__(self, start: Array, stop: Array) -> None:
        self.start, self.stop, self.single = start, stop, bool((stop - start == 1).all())

    def of(self, items: Array) -> tuple[Grouping, Array]:
        if self.single:
            return Grouping(len(items)), self.start.take(items)
        owner, values = expand(self.start.take(items), self.stop.take(items))
        return Grouping(len(items), owner), values


class Reach:
    """Whom each failure hits. With a `point`, all others are left out."""

    def __init__(self, model: Model, point: int | None = None) -> None:
        exposure, demand = model.exposure, model.demand
        outages = exposure.outages
        hits, self.order = outages.hits, outages.order
        kept, start, stop = np.arange(len(hits.start)), hits.start, hits.stop
        if point is not None:
            places = np.flatnonzero(self.order == point)
            before = np.searchsorted(places, start)
            kept = np.flatnonzero(np.searchsorted(places, stop) > before)
            start = places[before[kept]]
            stop = start + 1
        first = offsets(hits.failure[kept], len(outages.failure_rate))
        self.hits, self.places = Ranges(first[:-1], first[1:]), Ranges(start, stop)
        self.hit, self.kind, self.capacity_kw = kept, exposure.hit_kind[kept], hits.capacity_kw[kept]
        rows = prefix(np.diff(demand.first_row)[self.order])
        self.luck_from, self.luck_to = hits.luck_from[kept], hits.luck_to[kept]
        chance = self.luck_to - self.luck_from
        self.by_luck = bool((chance < 1).any())
        self.rows_hit = sums(hits.failure[kept], (rows[stop] - rows[start]) * chance, len(first) - 1)  # by failure
