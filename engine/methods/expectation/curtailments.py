"""A model's shortages in batches, with the load that each takes slot by slot (Eq. 3.1, 3.4, 6.37)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, groups, offsets
from engine.case.demand.damage import Damage
from engine.case.demand.profiles import SLOTS
from engine.methods.expectation.summands import damage_at
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell, Standby, with_standby

_BATCH = 16  # curtailments at a time, which keeps their slots in the processor's cache


@dataclass(frozen=True, eq=False)
class Curtailments:
    """Some curtailments, in the slots in which any of them can happen.

    A *curtailment* is the shortages at one site that differ only in their gauges and rates. They are priced once.
    A *line* is a row of the customer mix of a curtailment's point.
    """

    model: Model
    slots: Array | slice
    first: Array  # by curtailment: one of its shortages
    shortages: Array  # all their shortages
    curtailment: Array  # by shortage, the position of its curtailment
    owner: Array  # by line, the position of its curtailment
    rows: Array  # by line
    q: Array  # by curtailment and slot, as are the next two
    hours: Array
    spared: Array | None

    @cached_property
    def point(self) -> Array:
        return self.model.exposure.shortages.point[self.first]

    @cached_property
    def standby(self) -> Standby:
        """By curtailment, with a further axis of length 1."""
        started = self.model.exposure.shortages.started[self.first]
        return Standby.of(self.model.demand, self.point[:, None], started[:, None])

    @cached_property
    def kind(self) -> Array:
        return self.model.exposure.shortages.kind[self.first]

    @cached_property
    def sector(self) -> Array:
        """By line."""
        return self.model.demand.sector[self.rows]

    @cached_property
    def sites(self) -> tuple[Array, Array, Array]:
        """(the site of each curtailment, a curtailment at each site, each line's row among those of the sites)."""
        site, first = distinct(self.model.exposure.shortages.site[self.first])
        first_row, point = self.model.demand.first_row, self.point[first]
        before = np.cumsum(first_row[point + 1] - first_row[point]) - first_row[point + 1]
        return site, first, self.rows + before[site[self.owner]]

    def losses(self, loads: Array) -> list[Spell]:
        """What the sites lose, and then if any has standby supply, what they lose while it runs.

        The arrays are by site or its row, multiplier on the load, and slot. The spells have no hours yet.
        """
        model, demand, first = self.model, self.model.demand, self.sites[1]
        point, supply_kw = self.point[first], model.exposure.shortages.supply_kw[self.first[first]]
        owner, rows = demand.rows_of(point)
        sector, spared = demand.sector[rows], None if self.spared is None else self.spared[first, None]
        load_kw, priced_kw = (
            np.outer(row_kw[rows], loads)[:, :, None] * shapes[sector][:, None, self.slots]
            for row_kw, shapes in (
                (model.load_kw, model.load_shapes),
                (model.priced_kw, model.priced_shapes),
            )
        )

        def spell(left_kw: Array) -> Spell:
            if spared is None and not left_kw.any():
                return Spell(np.ones((len(point), *load_kw.shape[1:]), bool), np.zeros(0), load_kw, priced_kw)
            share, interrupted = demand.share_lost(owner, rows, load_kw, left_kw[:, None, None], spared)
            return Spell(interrupted, np.zeros(0), share * load_kw, share * priced_kw)

        standby_kw = self.standby.kw[first, 0]
        return [spell(supply_kw), spell(supply_kw + standby_kw)] if standby_kw.any() else [spell(supply_kw)]

    def spells(self) -> list[Spell]:
        """What one failure of each curtailment takes at the model's own load, by curtailment or line and slot."""
        site, _, row = self.sites
        found = [
            replace(
                each,
                counts=each.counts[site, 0],
                hours=self.hours,
                lost_kw=each.lost_kw[row, 0],
                priced_kw=each.priced_kw[row, 0],
            )
            for each in self.losses(np.ones(1))
        ]
        return with_standby(self.standby, self.owner, *found) if found[1:] else found

    @cached_property
    def _sectors(self) -> list[tuple[Damage, Array | slice]]:
        """Each sector's damage function and lines. Most batches have only one."""
        found = [(self.model.sectors[self.sector[lines[0]]].damage, lines) for lines in groups(self.sector)]
        return [(damage, lines if found[1:] else slice(None)) for damage, lines in found]

    def per_kw(self, hours: Array, beyond_survey: bool = False) -> Array:
        """The cost per kW of some hours by line and slot, or its part from past the last survey point."""
        found, cost_factor = np.empty(hours.shape), self.model.exposure.kind_cost_factor[self.kind[self.owner], None]
        for damage, lines in self._sectors:
            if beyond_survey:
                found[lines] = np.maximum(hours[lines] - damage.knots[-1], 0) * (damage.slopes[-1] * cost_factor[lines])
            else:
                found[lines] = damage_at(damage, hours[lines]) * cost_factor[lines]
        return found

    def by_mask(self, rate: Array, plus: Array, minus: Array) -> tuple[Array, Array, Array]:
        """From values by shortage: (the masks used, plus and minus among them, rates by curtailment and mask).

        `rate` may have a further axis, which the rates then keep.
        """
        used, place = np.unique([plus[self.shortages], minus[self.shortages]], return_inverse=True)
        place, size = place.reshape(2, -1), len(self.first) * len(used)
        added, removed = np.zeros((2, size, *rate.shape[1:]))
        for found, each in zip((added, removed), place, strict=True):
            np.add.at(found, self.curtailment * len(used) + each, rate[self.shortages])
        return used, place, (added - removed).reshape(len(self.first), len(used), *rate.shape[1:])


def _edges(site: Array, loads: int) -> Iterator[tuple[int, int]]:
    """Batches of curtailments whose sites are given. At many loads, a site's losses are the larger part of the work."""
    most, start = _BATCH if loads == 1 else 4 * _BATCH, 0
    nth = np.cumsum(np.diff(site, prepend=-1) != 0)
    while start < len(site):
        stop = min(start + most, int(np.searchsorted(nth, nth[start] + max(_BATCH // loads, 1))))
        yield start, stop
        start = stop


def curtailment_batches(model: Model, live: Array, loads: int = 1) -> Iterator[Curtailments]:
    """Batches of some of the model's shortages, for pricing at so many loads."""
    exposure, own, shares = model.exposure, model.exposure.shortages, model.exposure.outages.shares
    pair = exposure.pairs[0]
    alike, _ = distinct(
        model.kind_duration_group * model.overlaps + exposure.kind_overlapping, exposure.kind_cost_factor
    )
    breadth = np.append(np.count_nonzero(shares, axis=1), SLOTS + 1)[own.shape[live]]
    has_standby, kind = model.demand.standby_kw[own.point[live]] * own.started[live] > 0, own.kind[live]
    # Sites whose standby supplies are of one sort have the same spells, and a batch of them needs no others.
    point = own.point[live]
    sort = has_standby * (1 + (model.demand.standby_start_h[point] > 0) + 2 * np.isinf(model.demand.standby_kwh[point]))
    sector = model.demand.sector[model.demand.first_row[point]]
    live = live[np.lexsort((alike[kind], model.kind_duration_group[kind], own.site[live], sector, breadth, sort))]
    curtailment, first = distinct(own.site[live] * len(alike) + alike[own.kind[live]])
    edges = offsets(curtailment, len(first))
    for start, stop in _edges(own.site[live[first]], loads):
        some, inside = live[first[start:stop]], slice(edges[start], edges[stop])
        shape, kind = own.shape[some], own.kind[some]
        slots: Array | slice = slice(None)
        spared = None
        if (shape >= 0).any() or (own.share[some] < 1).any():
            taken = np.ones((len(some), SLOTS))
            taken[shape >= 0] = shares[shape[shape >= 0]]
            slots = np.flatnonzero(taken.any(axis=0))
            if not len(slots):
                continue
            spared = 1 - taken[:, slots] * own.share[some, None]
        q, k_r = (each[:, slots][pair[kind]] for each in (model.pair_failure_shares, model.pair_duration_shapes))
        lines, hours = model.demand.rows_of(own.point[some]), k_r * model.kind_duration_h[kind, None]
        yield Curtailments(model, slots, some, live[inside], curtailment[inside] - start, *lines, q, hours, spared)
