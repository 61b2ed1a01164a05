"""Expected values of the interruptions that leave some supply, summed slot by slot (Eq. 6.12-6.15)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, offsets, sums
from engine.case.demand.profiles import SLOTS
from engine.methods.expectation.curtailments import Curtailments, curtailment_batches
from engine.methods.expectation.shortage_surface import shortage_surface
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell, count_and_hours
from engine.methods.tally import COST, ENERGY, POWER, QUANTITIES


def _by_line(batch: Curtailments, spells: list[Spell]) -> Array:
    """POWER, ENERGY and COST of one failure, and the cost from past the last survey point, by line and slot."""
    found = np.zeros((4, *spells[0].lost_kw.shape))
    last_knot = min(batch.model.sectors[sector].damage.knots[-1] for sector in set(batch.sector))
    for spell in spells:
        if spell.lost_kw.any():
            hours = spell.hours[batch.owner]
            found[0] += spell.lost_kw
            found[1] += spell.lost_kw * hours
            if (hours == hours[:, :1]).all():  # as is the wait for a standby supply
                hours = hours[:, :1]
            found[2] += spell.priced_kw * batch.per_kw(hours)
            if hours.max() > last_knot:
                found[3] += spell.priced_kw * batch.per_kw(hours, beyond_survey=True)
    return found


@dataclass(frozen=True, eq=False)
class _Sums:
    each: Array  # by quantity and shortage, for one failure
    by_sector: Array
    by_slot: Array
    short: Array
    beyond_survey: Array


class ShortageLoss:
    """The tally of a model's shortages.

    `like` is that of a model which differs only in its rates, and in that its costs are `1 / cost` times as high.
    """

    def __init__(self, model: Model, like: "ShortageLoss | None" = None, cost: float = 1.0) -> None:
        self._like, self._cost = like, cost
        self.model, self.shortages = model, model.exposure.shortages
        self._rate = self.shortages.rate * model.kind_rate[self.shortages.kind]
        self._customers = model.demand.customers[self.shortages.point]
        self._overlap = model.exposure.kind_overlapping[self.shortages.kind]

    @cached_property
    def _sums(self) -> _Sums:
        model, own, sectors = self.model, self.shortages, len(self.model.sectors)
        overloads = model.overloads(np.ones(1), own.gauged)
        plus, minus = overloads.between(own.over, own.within)
        shapes = (
            (QUANTITIES, len(plus)),
            (QUANTITIES, sectors),
            (QUANTITIES, SLOTS),
            (POWER,),
            (sectors, model.overlaps),
        )
        found = _Sums(*(np.zeros(shape) for shape in shapes))
        for batch in curtailment_batches(model, np.flatnonzero(plus != minus)):
            spells, (used, (added, removed), rates) = batch.spells(), batch.by_mask(self._rate, plus, minus)
            masks = (overloads.fits[used][:, batch.slots] == 0).astype(float)
            by_line = _by_line(batch, spells)
            by_line *= batch.q[batch.owner]
            by_mask = by_line @ masks.T  # for one failure, by quantity, line and mask
            by_curtailment = np.add.reduceat(by_mask[:3], offsets(batch.owner, len(batch.first))[:-1], axis=1)
            counts = count_and_hours([spell for spell in spells if spell.counts.any()] or spells[:1])
            each = np.concatenate([[(values * batch.q) @ masks.T for values in counts], by_curtailment])
            found.each[:, batch.shortages] = np.maximum(
                each[:, batch.curtailment, added] - each[:, batch.curtailment, removed], 0
            )

            *yearly, beyond = np.maximum((by_mask * rates[batch.owner]).sum(axis=2), 0)
            found.by_sector[[POWER, ENERGY, COST]] += [sums(batch.sector, values, sectors) for values in yearly]
            np.add.at(found.beyond_survey, (batch.sector, self._overlap[batch.first][batch.owner]), beyond)
            weight = np.maximum(rates @ masks, 0)
            found.by_slot[POWER:, batch.slots] += np.einsum("kij,ij->kj", by_line[:3], weight[batch.owner])
            if brief := [spell for spell in spells if spell.counts.any() and spell.hours.min() <= model.short_h]:
                weight *= batch.q * self._customers[batch.first, None]
                found.short[:] += [
                    np.einsum("ij,ij", values, weight) for values in count_and_hours(brief, model.short_h)
                ]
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
    def _each(self) -> Array:
        if self._like is None:
            return self._sums.each
        return self._like._each * np.where(np.arange(QUANTITIES) == COST, self._cost, 1)[:, None]

    @property
    def _weighted(self) -> Array:
        each = self._each
        return np.vstack([each[:POWER] * self._customers, each[POWER:]])

    @property
    def by_overlap(self) -> Array:
        return np.array([sums(self._overlap, each * self._rate, self.model.overlaps) for each in self._weighted])

    @property
    def total(self) -> Array:
        return self.by_overlap.sum(axis=1)

    @property
    def by_point(self) -> Array:
        count = len(self.model.demand.ids)
        return np.array([sums(self.shortages.point, each * self._rate, count) for each in self._each])

    @property
    def by_failure(self) -> Array:
        own, outages = self.shortages, self.model.exposure.outages
        luck, failure = outages.hits.luck_to[own.hit] - outages.hits.luck_from[own.hit], outages.hits.failure[own.hit]
        values = (self._weighted * self.model.kind_rate[own.kind])[:, own.hit_shortage] * luck * own.hit_chance
        return np.array([sums(failure, each, len(outages.failure_rate)) for each in values])

    def surface(self, quantity: int, durations: Array, loads: Array) -> Array:
        return shortage_surface(self.model, quantity, durations, loads)
