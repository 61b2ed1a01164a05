"""The energy or cost of shortages over many durations and loads.

A site's curtailments are summed before its loads are met.
"""

import numpy as np
from scipy.sparse import coo_array

from engine.arrays import Array, distinct, ratio, sums
from engine.methods.expectation.curtailments import Curtailments, curtailment_batches
from engine.methods.expectation.summands import damage_at
from engine.methods.inputs.model import Model
from engine.methods.inputs.overloads import ALWAYS
from engine.methods.inputs.standby import Spell
from engine.methods.tally import COST


class _Sites:
    """A batch of curtailments at some rising loads.

    A *group* is the lines of one row of a site and number of overlaps.
    """

    def __init__(
        self, batch: Curtailments, quantity: int, loads: Array, used: Array, fits: Array, rates: Array
    ) -> None:
        """`fits` is by the masks `used` and slot, and `rates` by curtailment, those masks and load, or all loads."""
        self.batch, self.quantity, self.levels, self.fits = batch, quantity, len(loads), fits
        self.losses, self.rates = batch.losses(loads), rates[batch.owner]
        self.overlap = batch.model.exposure.kind_overlapping[batch.kind[batch.owner]]
        group, self.first = distinct(batch.sites[2], self.overlap)
        member = group == np.arange(len(self.first))[:, None]
        self.always = member[:, None, :] * self.rates[:, used == ALWAYS].sum(axis=1).T  # by group, load and line
        self.group, self.mask = np.nonzero(member @ self.rates.any(axis=2) & (used > ALWAYS))
        self.gauged = member[self.group, None] * self.rates.transpose(1, 2, 0)[self.mask]  # likewise by those pairs

    def _kw(self, loss: Spell) -> Array:
        return loss.priced_kw if self.quantity == COST else loss.lost_kw

    def _alike(self, kw: Array, hours: Array, only_if_any: bool = False) -> Array:
        """By number of overlaps and load: `kw` that is off for some `hours`.

        `kw` is by row of a site, load and slot, and `hours` by curtailment and slot.
        """
        batch, hours = self.batch, hours[self.batch.owner]
        values = (batch.per_kw(hours) if self.quantity == COST else hours) * batch.q[batch.owner]
        if only_if_any:
            values *= hours > 0
        row, always = batch.sites[2][self.first], self.always @ values
        found = np.zeros((batch.model.overlaps, self.levels))
        np.add.at(found, self.overlap[self.first], np.einsum("gls,gls->gl", kw[row], always))
        for group in np.unique(self.group):
            begun = self._begun(np.flatnonzero(self.group == group), values)
            found[self.overlap[self.first[group]]] += np.einsum("ij,ij->i", begun, kw[row[group]])
        return found

    def _begun(self, pairs: Array, values: Array) -> Array:
        """By load and slot, the sum of rate × value over those of some pairs whose gauges are over."""
        fits, slots, level = self.fits[self.mask[pairs]], values.shape[1], np.arange(self.levels)[:, None]
        if self.gauged.shape[1] > 1:
            each = zip(self.gauged[pairs], fits, strict=True)
            return sum(((rates @ values) * (own <= level) for rates, own in each), np.zeros((self.levels, slots)))
        place, by_mask = fits.astype(np.intp) * slots + np.arange(slots), self.gauged[pairs, 0] @ values
        begins = sums(place.ravel(), by_mask.ravel(), (self.levels + 1) * slots).reshape(-1, slots)[:-1]
        for at in range(1, self.levels):
            begins[at] += begins[at - 1]
        return begins

    def _spent(self, kw: Array, hours: Array) -> Array:
        """As `_alike`, for the time after the stored energy is spent. When that is depends on the load."""
        batch, model, demand = self.batch, self.batch.model, self.batch.model.demand
        (site, first, row), (bare, left) = batch.sites, self.losses
        point, found = batch.point[first], np.zeros((model.overlaps, self.levels))
        standby_kw, stored_kwh = batch.standby.kw[first, 0], batch.standby.kwh[first, 0]
        if np.isinf(stored_kwh).all():
            return found
        owner = demand.rows_of(point)[0]
        for own in np.flatnonzero(np.isfinite(stored_kwh) & (standby_kw > 0)):
            covered_kw = (bare.lost_kw[owner == own] - left.lost_kw[owner == own]).sum(axis=0)
            spent_h = demand.standby_start_h[point[own]] + ratio(stored_kwh[own], covered_kw, np.inf)
            soonest_h = spent_h.min(axis=0)
            for line in np.flatnonzero(site[batch.owner] == own):
                curtailment, masks = batch.owner[line], np.flatnonzero(self.rates[line].any(axis=1))
                happens = (self.fits[masks] < self.levels).any(axis=0)
                slots = np.flatnonzero((hours[curtailment] > soonest_h) & happens)
                if not len(slots):
                    continue
                values = np.maximum(hours[curtailment].take(slots) - spent_h.take(slots, axis=1), 0)
                if self.quantity == COST:
                    damage, cost_factor = model.sectors[batch.sector[line]].damage, model.exposure.kind_cost_factor
                    values = damage_at(damage, values) * (values > 0) if damage.steps[0] else damage_at(damage, values)
                    weight = batch.q[curtailment].take(slots) * cost_factor[batch.kind[curtailment]]
                else:
                    weight = batch.q[curtailment].take(slots)
                values *= kw[row[line]].take(slots, axis=1)
                for mask in masks:
                    fits = self.fits[mask].take(slots)
                    taken = values * (fits <= np.arange(self.levels)[:, None]) if fits.any() else values
                    found[self.overlap[line]] += self.rates[line, mask] * (taken @ weight)
        return found

    def at(self, duration: float) -> Array:
        """By number of overlaps and load. The spells are those of `with_standby`."""
        batch, hours, left_kw = self.batch, self.batch.hours * duration, self._kw(self.losses[-1])
        found = np.zeros((batch.model.overlaps, self.levels))
        if left_kw.any():
            found += self._alike(left_kw, hours)
        if len(self.losses) > 1:
            covered_kw, start_h = self._kw(self.losses[0]) - left_kw, batch.model.demand.standby_start_h[batch.point]
            found += self._spent(covered_kw, hours)
            if start_h.any():
                found += self._alike(covered_kw, np.minimum(hours, start_h[:, None]), only_if_any=True)
        return found


def _rate_factors(model: Model, rates: Array) -> Array:
    """By shortage and load, its rate over the model's, from the rates by failure and load."""
    own, outages = model.exposure.shortages, model.exposure.outages
    luck, failure = (outages.hits.luck_to - outages.hits.luck_from)[own.hit], outages.hits.failure[own.hit]
    shares = coo_array((luck, (own.hit_shortage, failure)), shape=(len(own.rate), len(rates)))
    return ratio(shares @ rates, shares @ outages.failure_rate[:, None])


def shortage_surface(model: Model, quantity: int, durations: Array, loads: Array, rates: Array | None = None) -> Array:
    """ENERGY or COST by number of overlapping outages, multiplier on all durations, and rising one on all loads.

    `rates` are by failure and load, where they are not the model's.
    """
    own = model.exposure.shortages
    overloads, rate = model.overloads(loads, own.gauged), (own.rate * model.kind_rate[own.kind])[:, None]
    rate = rate if rates is None else rate * _rate_factors(model, rates)
    plus, minus = overloads.between(own.over, own.within)
    found = np.zeros((model.overlaps, len(durations), len(loads)))
    for batch in curtailment_batches(model, np.flatnonzero(plus != minus), len(loads)):
        used, _, by_mask = batch.by_mask(rate, plus, minus)
        sites = _Sites(batch, quantity, loads, used, overloads.fits[used][:, batch.slots], by_mask)
        found += np.stack([sites.at(duration) for duration in durations], axis=1)
    return np.maximum(found, 0)
