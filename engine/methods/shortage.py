"""Expected values of the interruptions that leave some supply, summed slot by slot (Eq. 6.12-6.15)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, groups, sums
from engine.case.profiles import SLOTS
from engine.methods.model import Model
from engine.methods.spells import Spell, counted, with_standby
from engine.methods.tally import COST, ENERGY, POWER, QUANTITIES

_BATCH = 16  # shortages at a time, which keeps their slots in the processor's cache


@dataclass(frozen=True, eq=False)
class _Batch:
    """Shortages that share their profiles. The arrays over slots have a line for each row of their points."""

    cases: Array
    owner: Array  # by row, the position in `cases`
    sector: Array  # by row
    interrupted: Array  # by case and slot
    lost_kw: Array
    priced_kw: Array  # what multiplies the damage function
    q: Array
    k_r: Array


def _batches(model: Model, load: float = 1.0, standby: bool = False) -> Iterator[_Batch]:
    """With `standby`, what is lost although the points' standby supply is running."""
    exposure, demand = model.exposure, model.demand
    for alike in exposure.shortages_by_profiles:
        for cases in np.split(alike, range(_BATCH, len(alike), _BATCH)):
            kind, point, hit = (
                exposure.shortage_kind[cases],
                exposure.shortage_point[cases],
                exposure.shortage_hit[cases],
            )
            owner, rows = demand.rows_of(point)
            sector = demand.sector[rows]
            load_kw = load * model.load_kw[rows, None] * model.load_shapes[sector]
            supply_kw = exposure.shortage_supply_kw[cases] + standby * demand.standby_kw[point]
            spared, gauge = None, exposure.outages.hits.gauge[hit]
            if (gauge >= 0).any():
                spared = exposure.spared(hit[:, None], load * model.gauge_kw[gauge] @ model.load_shapes)
            share, interrupted = demand.share_lost(owner, rows, load_kw, supply_kw[:, None], spared)
            cost_kw = load * model.cost_kw[rows] * (model.load_kw[rows] > 0) * exposure.kind_cost_factor[kind][owner]
            priced = model.priced_shapes[sector] * share * cost_kw[:, None]
            yield _Batch(cases, owner, sector, interrupted, share * load_kw, priced, *model.shapes(kind[0]))


class ShortageLoss:
    """The tally of a model's shortages."""

    def __init__(self, model: Model) -> None:
        self.model, exposure = model, model.exposure
        self._rate = exposure.shortage_rate * model.kind_rate[exposure.shortage_kind]
        self._hours = model.kind_duration_h[exposure.shortage_kind]
        self._customers = model.demand.customers[exposure.shortage_point]
        self._each = np.zeros((QUANTITIES, len(self._rate)))  # for one failure
        self.by_sector = np.zeros((QUANTITIES, len(model.sectors)))
        self.by_slot = np.zeros((QUANTITIES, SLOTS))
        self.beyond_survey, self.short = np.zeros(len(model.sectors)), np.zeros(POWER)
        backed = _batches(model, standby=True) if model.demand.has_standby else None
        for batch in _batches(model):
            hours = self._hours[batch.cases, None] * batch.k_r
            spells = [Spell(batch.interrupted, hours, batch.lost_kw, batch.priced_kw)]
            if backed:
                left, point = next(backed), exposure.shortage_point[batch.cases, None]
                rest = Spell(left.interrupted, hours, left.lost_kw, left.priced_kw)
                spells = with_standby(model.demand, point, batch.owner, spells[0], rest)
            self._add(batch, spells)

    def _add(self, batch: _Batch, spells: list[Spell]) -> None:
        count, rate = len(batch.cases), self._rate[batch.cases][batch.owner]
        self._each[:POWER, batch.cases] = [values @ batch.q for values in counted(spells)]
        weight = (self._rate * self._customers)[batch.cases]
        self.short += [weight @ values @ batch.q for values in counted(spells, short=True)]
        for spell in spells:
            hours, cost = spell.hours[batch.owner], np.empty_like(spell.priced_kw)
            for rows in groups(batch.sector):
                sector = batch.sector[rows[0]]
                damage = self.model.sectors[sector].damage
                cost[rows] = spell.priced_kw[rows] * damage(hours[rows])
                beyond = spell.priced_kw[rows] * np.maximum(hours[rows] - damage.knots[-1], 0)
                self.beyond_survey[sector] += damage.slopes[-1] * (rate[rows] @ beyond @ batch.q)
            for quantity, values in ((POWER, spell.lost_kw), (ENERGY, spell.lost_kw * hours), (COST, cost)):
                by_row = values @ batch.q
                self._each[quantity, batch.cases] += sums(batch.owner, by_row, count)
                self.by_sector[quantity] += sums(batch.sector, rate * by_row, len(self.model.sectors))
                self.by_slot[quantity] += rate @ values * batch.q

    @cached_property
    def _weighted(self) -> Array:
        return np.vstack([self._each[:POWER] * self._customers, self._each[POWER:]])

    @property
    def total(self) -> Array:
        return self._weighted @ self._rate

    @property
    def by_point(self) -> Array:
        point, count = self.model.exposure.shortage_point, len(self.model.demand.ids)
        return np.array([sums(point, each * self._rate, count) for each in self._each])

    @property
    def by_failure(self) -> Array:
        exposure, outages = self.model.exposure, self.model.exposure.outages
        values = (self._weighted * self.model.kind_rate[exposure.shortage_kind])[:, exposure.short_case]
        return np.array(
            [sums(outages.hits.failure[exposure.short_hit], each, len(outages.failure_rate)) for each in values]
        )


def shortage_surface(model: Model, durations: Array, loads: Array) -> tuple[Array, Array]:
    """(EENS, EIC) of the shortages for each pair of a multiplier on durations and one on loads."""
    if model.demand.has_standby:  # its start time and energy do not scale with the outage
        totals = np.array([[ShortageLoss(model.scaled(duration=d, load=at)).total for at in loads] for d in durations])
        return totals[..., ENERGY], totals[..., COST]
    exposure = model.exposure
    rate = exposure.shortage_rate * model.kind_rate[exposure.shortage_kind]
    energy, cost = np.zeros(len(loads)), np.zeros((len(durations), len(loads)))
    for batches in zip(*(_batches(model, load) for load in loads), strict=True):
        first = batches[0]
        row_rate = rate[first.cases][first.owner]
        hours = model.kind_duration_h[exposure.shortage_kind[first.cases]][first.owner]
        energy += [(row_rate * hours) @ batch.lost_kw @ (first.q * first.k_r) for batch in batches]
        for rows in groups(distinct(first.sector, hours)[0]):
            priced = np.array([row_rate[rows] @ batch.priced_kw[rows] for batch in batches]) * first.q
            cost += (
                model.sectors[first.sector[rows[0]]].damage(durations[:, None] * hours[rows[0]] * first.k_r) @ priced.T
            )
    return durations[:, None] * energy, cost
