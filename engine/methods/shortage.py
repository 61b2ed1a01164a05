"""Expected values of the interruptions that leave some supply, summed slot by slot (Eq. 6.12-6.15)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, groups, offsets, sums
from engine.case.profiles import SLOTS
from engine.methods.model import Model
from engine.methods.overloads import Overloads
from engine.methods.spells import Spell, counted, with_standby
from engine.methods.tally import COST, ENERGY, POWER, QUANTITIES

_BATCH = 16  # stays at a time, which keeps their slots in the processor's cache


@dataclass(frozen=True, eq=False)
class _Batch:
    """Some stays, in the slots in which any of them can happen."""

    slots: Array | slice
    first: Array  # by stay: one of its shortages
    cases: Array  # all their shortages
    stay: Array  # by shortage, the position of its stay
    owner: Array  # by row of the points' mixes, the position of its stay
    rows: Array
    q: Array  # by stay and slot, as are the next two
    hours: Array
    spared: Array | None


@dataclass(frozen=True, eq=False)
class _Sums:
    each: Array  # by quantity and shortage, for one failure
    by_sector: Array
    by_slot: Array
    short: Array
    beyond_survey: Array


class ShortageLoss:
    """The tally of a model's shortages.

    A *stay* is the shortages at one site that differ only in their gauges and rates. They are priced once.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.shortages = model, model.exposure.shortages
        self._rate = self.shortages.rate * model.kind_rate[self.shortages.kind]
        self._customers = model.demand.customers[self.shortages.point]
        self._overlap = model.exposure.kind_overlapping[self.shortages.kind]

    def _overloads(self, loads: Array) -> tuple[Overloads, Array, Array]:
        overloads = self.model.overloads(loads, self.shortages.gauged.any())
        return overloads, *overloads.between(self.shortages.over, self.shortages.within)

    def _batches(self, live: Array) -> Iterator[_Batch]:
        model, exposure, own = self.model, self.model.exposure, self.shortages
        pair, shares = exposure.pairs[0], exposure.outages.shares
        alike, _ = distinct(pair, model.kind_duration_h, exposure.kind_cost_factor, exposure.kind_overlapping)
        breadth = np.append(np.count_nonzero(shares, axis=1), SLOTS + 1)[own.shape[live]]
        has_standby = model.demand.standby_kw[own.point[live]] > 0
        live = live[np.lexsort((alike[own.kind[live]], own.site[live], breadth, has_standby))]
        stay, first = distinct(own.site[live], alike[own.kind[live]])
        edges = offsets(stay, len(first))
        for start in range(0, len(first), _BATCH):
            some = live[first[start : start + _BATCH]]
            inside, shape, kind = slice(edges[start], edges[start + len(some)]), own.shape[some], own.kind[some]
            slots: Array | slice = slice(None)
            spared = None
            if (shape >= 0).any() or (own.share[some] < 1).any():
                taken = np.ones((len(some), SLOTS))
                taken[shape >= 0] = shares[shape[shape >= 0]]
                slots = np.flatnonzero(taken.any(axis=0))
                spared = 1 - taken[:, slots] * own.share[some, None]
            q, k_r = (each[:, slots][pair[kind]] for each in (model.pair_failure_shares, model.pair_duration_shapes))
            hours = k_r * model.kind_duration_h[kind, None]
            rows = model.demand.rows_of(own.point[some])
            yield _Batch(slots, some, live[inside], stay[inside] - start, *rows, q, hours, spared)

    def _spells(self, batch: _Batch, load: float, hours: Array) -> list[Spell]:
        """What one failure of each stay takes, by slot. The loss is found once for each site."""
        model, demand, own = self.model, self.model.demand, self.shortages
        site, first = distinct(own.site[batch.first])
        point = own.point[batch.first[first]]
        owner, rows = demand.rows_of(point)
        line = np.searchsorted(owner, site)[batch.owner] + batch.rows - demand.first_row[point][site][batch.owner]
        sector, spared = demand.sector[rows], None if batch.spared is None else batch.spared[first]
        load_kw = load * model.load_kw[rows, None] * model.load_shapes[sector][:, batch.slots]
        cost_kw = load * model.cost_kw[rows] * (model.load_kw[rows] > 0)
        priced_kw = model.priced_shapes[sector][:, batch.slots] * cost_kw[:, None]

        def spell(supply_kw: Array) -> Spell:
            share, interrupted = demand.share_lost(owner, rows, load_kw, supply_kw[:, None], spared)
            return Spell(interrupted[site], hours, (share * load_kw)[line], (share * priced_kw)[line])

        bare = spell(supply_kw := own.supply_kw[batch.first[first]])
        if not demand.standby_kw[point].any():
            return [bare]
        return with_standby(demand, point[site, None], batch.owner, bare, spell(supply_kw + demand.standby_kw[point]))

    def _by_row(self, batch: _Batch, spells: list[Spell], quantity: int, beyond_survey: bool = False) -> Array:
        """POWER, ENERGY or COST of one failure, by row and slot."""
        model, found = self.model, np.zeros(spells[0].lost_kw.shape)
        for spell in spells:
            if quantity != COST:
                found += spell.lost_kw if quantity == POWER else spell.lost_kw * spell.hours[batch.owner]
            elif spell.priced_kw.any():
                for rows in groups(sector := model.demand.sector[batch.rows]):
                    damage, hours = model.sectors[sector[rows[0]]].damage, spell.hours[batch.owner[rows]]
                    if not beyond_survey:
                        found[rows] += spell.priced_kw[rows] * damage(hours)
                    elif hours.max() > damage.knots[-1]:
                        found[rows] += spell.priced_kw[rows] * damage.extension()(hours)
        notice = model.exposure.kind_cost_factor[self.shortages.kind[batch.first]]
        return found * notice[batch.owner, None] if quantity == COST else found

    def _mixing(self, batch: _Batch, plus: Array, minus: Array) -> tuple[Array, Array, Array, Array]:
        """(the masks that a batch uses; each shortage's plus and minus among them; rates by stay and those masks)."""
        used, place = np.unique([plus[batch.cases], minus[batch.cases]], return_inverse=True)
        place, rate, size = place.reshape(2, -1), self._rate[batch.cases], len(batch.first) * len(used)
        added, removed = (sums(batch.stay * len(used) + each, rate, size) for each in place)
        return used, place[0], place[1], (added - removed).reshape(-1, len(used))

    @cached_property
    def _sums(self) -> _Sums:
        model, sectors, (overloads, plus, minus) = self.model, len(self.model.sectors), self._overloads(np.ones(1))
        shapes = ((QUANTITIES, len(plus)), (QUANTITIES, sectors), (QUANTITIES, SLOTS), POWER, (sectors, model.overlaps))
        found = _Sums(*map(np.zeros, shapes))
        for batch in self._batches(np.flatnonzero(plus != minus)):
            spells, sector = self._spells(batch, 1.0, batch.hours), model.demand.sector[batch.rows]
            used, added, removed, rates = self._mixing(batch, plus, minus)
            masks = (overloads.fits[used][:, batch.slots] == 0).astype(float)
            weight = np.maximum(rates @ masks, 0) * batch.q  # failures a year, by stay and slot
            row_weight, row_q = weight[batch.owner], batch.q[batch.owner]
            by_mask = [(values * batch.q) @ masks.T for values in counted(spells)]
            for quantity in (POWER, ENERGY, COST):
                values = self._by_row(batch, spells, quantity)
                by_mask.append(np.add.reduceat((values * row_q) @ masks.T, offsets(batch.owner, len(batch.q))[:-1]))
                values *= row_weight
                found.by_sector[quantity] += sums(sector, values.sum(axis=1), sectors)
                found.by_slot[quantity, batch.slots] += values.sum(axis=0)
            each = np.array(by_mask)
            found.each[:, batch.cases] = np.maximum(each[:, batch.stay, added] - each[:, batch.stay, removed], 0)
            customers = self._customers[batch.first]
            found.short[:] += [customers @ (values * weight).sum(axis=1) for values in counted(spells, short=True)]
            beyond = (self._by_row(batch, spells, COST, beyond_survey=True) * row_weight).sum(axis=1)
            np.add.at(found.beyond_survey, (sector, self._overlap[batch.first][batch.owner]), beyond)
        return found

    @property
    def by_sector(self) -> Array:
        return self._sums.by_sector

    @property
    def by_slot(self) -> Array:
        return self._sums.by_slot

    @property
    def short(self) -> Array:
        return self._sums.short

    @property
    def beyond_survey(self) -> Array:
        return self._sums.beyond_survey

    @property
    def _weighted(self) -> Array:
        return np.vstack([self._sums.each[:POWER] * self._customers, self._sums.each[POWER:]])

    @property
    def by_overlap(self) -> Array:
        return np.array([sums(self._overlap, each * self._rate, self.model.overlaps) for each in self._weighted])

    @property
    def total(self) -> Array:
        return self.by_overlap.sum(axis=1)

    @property
    def by_point(self) -> Array:
        count = len(self.model.demand.ids)
        return np.array([sums(self.shortages.point, each * self._rate, count) for each in self._sums.each])

    @property
    def by_failure(self) -> Array:
        own, outages = self.shortages, self.model.exposure.outages
        luck, failure = outages.hits.luck_to[own.hit] - outages.hits.luck_from[own.hit], outages.hits.failure[own.hit]
        values = (self._weighted * self.model.kind_rate[own.kind])[:, own.hit_shortage] * luck
        return np.array([sums(failure, each, len(outages.failure_rate)) for each in values])

    def surface(self, quantity: int, durations: Array, loads: Array) -> Array:
        """ENERGY or COST by number of overlapping outages, multiplier on all durations, and rising one on all loads."""
        model, (overloads, plus, minus) = self.model, self._overloads(loads)
        found = np.zeros((model.overlaps, len(durations), len(loads)))
        for batch in self._batches(np.flatnonzero(plus != minus)):
            used, _, _, rates = self._mixing(batch, plus, minus)
            fits, overlap = overloads.fits[used][:, batch.slots], self._overlap[batch.first][batch.owner]
            for level, load in enumerate(loads):
                weight = (np.maximum(rates @ (fits <= level), 0) * batch.q)[batch.owner]
                for place, duration in enumerate(durations):
                    values = self._by_row(batch, self._spells(batch, load, batch.hours * duration), quantity)
                    found[:, place, level] += sums(overlap, np.einsum("ij,ij->i", values, weight), model.overlaps)
        return found
