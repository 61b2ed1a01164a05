"""Expected values of the interruptions that take a point's whole load, or a share (Kjølle 1996, Eq. 6.2-6.15)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array

from engine.arrays import Array, ratio, sums
from engine.case.demand.damage import Damage
from engine.case.demand.profiles import SLOTS
from engine.methods.expectation.conditions import Conditions
from engine.methods.expectation.summands import Summand, masked_sums, sums_by_group, sums_by_level
from engine.methods.inputs.model import Model, Sector
from engine.methods.inputs.runs import Runs
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER, QUANTITIES


def _is_short(short_h: float) -> Damage:
    """1 for a short interruption and 0 for a long one."""
    return Damage(np.array([0.0, short_h]), np.array([1.0, -1.0]), np.zeros(2))


@dataclass(frozen=True, eq=False)
class SlotSum:
    """One quantity for one class of load: Σ over hits of rate × the points' weight × Σ over slots of the summand."""

    quantity: int
    sector: int | None  # None for COUNT and HOURS
    weight: Array  # by point: kW, or customers
    exposed: Array  # by condition: Σ rate × weight hit
    summand: Summand
    short: bool = False  # whether it prices the short interruptions that correction factors treat apart


class WholeLoss:
    """The slot sum over some runs. With `factors`, it is the correction-factor method instead.

    That method prices the mean duration, c(r)·k_λPrc, where the slot sum prices each slot's own, and
    lets a sector's `k_*` replace the factors that its profiles give.
    """

    def __init__(self, model: Model, runs: Runs, factors: bool = False) -> None:
        self.model, self.runs, self.factors = model, runs, factors

    def _slot_weights(self, sector: Sector, quantity: int) -> Array:
        """By pair of profiles and slot, the summand of k_λP, of k_λPr, or of the cost factor."""
        q, k_r = self.model.pair_failure_shares, self.model.pair_duration_shapes
        weights = q * (sector.priced if quantity == COST else sector.load)
        if quantity == ENERGY or (quantity == COST and self.factors):
            weights *= k_r
        if not self.factors or (given := sector.factors[quantity - POWER]) is None:
            return weights
        total = weights.sum(axis=1, keepdims=True)
        return given * np.where(total > 0, ratio(weights, total), q)

    def _row_kw(self, sector: Sector, quantity: int, short: bool) -> Array:
        model, given = self.model, self.factors and not short and sector.factors[quantity - POWER] is not None
        if quantity == COST and sector.fixed_basis:
            return model.cost_kw
        return model.peak_kw if given else model.load_kw

    def _cost(self, sector: Sector, damage: Damage, short: bool, stretch: float = 1.0) -> Summand:
        """Cost per kW and failure. Correction factors treat the short interruptions apart (Eq. A3.41)."""
        model, cost_factor = self.model, self.model.exposure.kind_cost_factor
        weights = model.pair_failure_shares * sector.priced if short else self._slot_weights(sector, COST)
        if not self.factors:
            return Summand(weights, cost_factor, damage, stretch)
        hours = model.kind_duration_h
        return Summand(weights, damage(hours * stretch) * cost_factor * ((hours <= model.short_h) == short))

    def _exposed(self, when: Conditions, weight: Array, share: Array | float = 1.0) -> Array:
        by_cell = self.runs.by_cell(weight) * share
        return sums(when.condition, by_cell, len(when.kind)) * self.model.kind_rate[when.kind]

    def _load_terms(self, when: Conditions, quantities: Sequence[int] = (POWER, ENERGY, COST)) -> Iterator[SlotSum]:
        model, hours = self.model, self.model.kind_duration_h
        wanted = [(quantity, False) for quantity in quantities]
        if self.factors and COST in quantities and (hours <= model.short_h).any():
            wanted.append((COST, True))
        for place, sector in enumerate(model.sectors):
            known: dict[int, tuple[Array, Array]] = {}
            for quantity, short in wanted:
                row_kw = self._row_kw(sector, quantity, short)
                if id(row_kw) not in known:
                    weight = model.point_kw(place, row_kw * (model.load_kw > 0))
                    known[id(row_kw)] = weight, self._exposed(when, weight, self.runs.share)
                if quantity == COST:
                    summand = self._cost(sector, sector.damage, short)
                else:
                    factor = hours if quantity == ENERGY else np.ones(len(hours))
                    summand = Summand(self._slot_weights(sector, quantity), factor)
                yield SlotSum(quantity, place, *known[id(row_kw)], summand, short)

    def _count_terms(self) -> list[SlotSum]:
        model, hours, q = self.model, self.model.kind_duration_h, self.model.pair_failure_shares
        customers = model.demand.customers
        exposed = self._exposed(self._when, customers)
        return [
            SlotSum(COUNT, None, customers, exposed, Summand(q, np.ones(len(hours)))),
            SlotSum(HOURS, None, customers, exposed, Summand(q * model.pair_duration_shapes, hours)),
        ]

    @cached_property
    def _when(self) -> Conditions:
        return Conditions.of(self.model, self.runs, np.ones(1))

    def _units(self, summands: Sequence[Summand], counting: bool = False) -> Array:
        """The sum over the slots in which the hits happen, by summand and condition."""
        model, when = self.model, self._when
        found = np.zeros((len(summands), len(when.kind)))
        if when.always.any():
            found += np.array([summand.total(model) for summand in summands])[:, when.kind] * when.always
        if len(when.pair_kind):
            by_pair = masked_sums(model, summands, when.pair_kind, when.pair_mask, when.masks(counting))
            by_pair = np.pad(by_pair, ((0, 0), (0, 1)))
            found += by_pair[:, when.plus] - by_pair[:, when.minus]
        return np.maximum(found, 0)

    @cached_property
    def _terms(self) -> list[tuple[SlotSum, Array]]:
        """Each term with its unit values by condition."""
        counts, loads = self._count_terms(), list(self._load_terms(self._when))
        batches = ((counts, True), (loads, False)) if self._when.shaped else ((counts + loads, False),)
        units = [self._units([term.summand for term in terms], counting) for terms, counting in batches]
        return list(zip(counts + loads, np.vstack(units), strict=True))

    def _by_overlap(self, by_condition: Array) -> Array:
        return sums(self.model.exposure.kind_overlapping[self._when.kind], by_condition, self.model.overlaps)

    @cached_property
    def by_overlap(self) -> Array:
        """The total, by quantity and by the failures' number of overlapping outages."""
        found = np.zeros((QUANTITIES, self.model.overlaps))
        for term, unit in self._terms:
            found[term.quantity] += self._by_overlap(term.exposed * unit)
        return found

    @property
    def total(self) -> Array:
        return self.by_overlap.sum(axis=1)

    @cached_property
    def beyond_survey(self) -> Array:
        """The cost from past the last survey point, by sector and number of overlapping outages."""
        model, found = self.model, np.zeros((len(self.model.sectors), self.model.overlaps))
        terms = [term for term, _ in self._terms if term.quantity == COST]
        sectors = [model.sectors[term.sector or 0] for term in terms]
        summands = [
            self._cost(sector, sector.damage.extension(), term.short)
            for term, sector in zip(terms, sectors, strict=True)
        ]
        for term, unit in zip(terms, self._units(summands), strict=True):
            found[term.sector] += self._by_overlap(term.exposed * unit)
        return found

    @cached_property
    def short(self) -> Array:
        terms, is_short = self._count_terms(), _is_short(self.model.short_h)
        units = self._units([replace(term.summand, damage=is_short) for term in terms], counting=True)
        return units @ terms[0].exposed

    @cached_property
    def by_sector(self) -> Array:
        found = np.zeros((QUANTITIES, len(self.model.sectors)))
        for term, unit in self._terms[POWER:]:
            found[term.quantity, term.sector] += term.exposed @ unit
        return found

    def _per_rate(self, term: SlotSum, unit: Array) -> Array:
        """By cell, the value for each unit of the weight and of the rate before the scenario."""
        by_cell = (unit * self.model.kind_rate[self._when.kind]).take(self._when.condition)
        return by_cell if term.sector is None else by_cell * self.runs.share

    @cached_property
    def by_point(self) -> Array:
        found = np.zeros((QUANTITIES, len(self.model.demand.ids)))
        reached = self.runs.reached(self._per_rate(*self._terms[COUNT]) > 0)
        for term, unit in self._terms:
            values = self.runs.by_point(self._per_rate(term, unit), reached)
            found[term.quantity] += values if term.sector is None else term.weight * values
        return found

    @cached_property
    def by_failure(self) -> Array:
        runs, outages = self.runs, self.model.exposure.outages
        some = np.flatnonzero(
            (self._terms[COUNT][1] > 0)[self._when.condition][runs.hit_cell]
        )  # those that ever happen
        hits, own, cell = outages.hits, runs.hit[some], runs.hit_cell[some]
        luck, failure = hits.luck_to[own] - hits.luck_from[own], hits.failure[own]
        by_hit, weight, hit = np.zeros((QUANTITIES, len(some))), None, None
        for term, unit in self._terms:
            if term.weight is not weight:
                weight, hit = term.weight, runs.by_hit(term.weight, some)
            by_hit[term.quantity] += self._per_rate(term, unit).take(cell) * hit
        return np.array([sums(failure, each * luck, len(outages.failure_rate)) for each in by_hit])

    def by_failure_at(self, quantity: int, loads: Array) -> Array:
        """ENERGY or COST for each unit of the rate, by failure and rising multiplier on the loads. Without shapes."""
        model, runs, outages = self.model, self.runs, self.model.exposure.outages
        when = Conditions.of(model, runs, loads)
        terms, hits, every = list(self._load_terms(when, [quantity])), outages.hits, np.arange(len(runs.hit))
        masked = sums_by_level(
            model, [term.summand for term in terms], when.pair_kind, when.pair_mask, when.lines, len(loads)
        )
        luck = (hits.luck_to - hits.luck_from)[runs.hit] * runs.share[runs.hit_cell]
        cells = hits.failure[runs.hit], when.condition[runs.hit_cell]
        found = np.zeros((len(outages.failure_rate), len(loads)))
        for term, by_pair in zip(terms, np.pad(masked, ((0, 0), (0, 1), (0, 0))), strict=True):
            unit = by_pair[when.plus] - by_pair[when.minus]
            if when.always.any():
                unit += (term.summand.total(model)[when.kind] * when.always)[:, None]
            exposed = coo_array((luck * runs.by_hit(term.weight, every), cells), shape=(len(found), len(unit)))
            found += exposed @ (np.maximum(unit, 0) * model.kind_rate[when.kind, None])
        return found * loads

    @cached_property
    def by_slot(self) -> Array:
        model, when, masks, found = self.model, self._when, self._when.masks(), np.zeros((QUANTITIES, SLOTS))
        for quantity in (POWER, ENERGY, COST):
            terms = [term for term, _ in self._terms if term.quantity == quantity]
            always, signed = zip(*(when.split(term.exposed) for term in terms), strict=True)
            for term, exposed in zip(terms, always, strict=True):
                found[quantity] += term.summand.by_slot(model, sums(when.kind, exposed, model.exposure.kinds))
            summands = [term.summand for term in terms]
            for used, values in sums_by_group(model, summands, np.array(signed), when.pair_kind, when.pair_mask):
                found[quantity] += (values * masks[used]).sum(axis=0)
        return np.maximum(found, 0)

    def surface(self, quantity: int, durations: Array, loads: Array) -> Array:
        """ENERGY or COST by number of overlapping outages, multiplier on all durations, and rising one on all loads."""
        model, overlaps, when = self.model, self.model.overlaps, Conditions.of(self.model, self.runs, loads)
        terms, masks = list(self._load_terms(when, [quantity])), when.lines
        always, signed = zip(*(when.split(term.exposed) for term in terms), strict=True)
        stretches = durations if quantity == COST else np.ones(1)
        found, overlap = np.zeros((overlaps, len(stretches), len(loads))), model.exposure.kind_overlapping

        def at(term: SlotSum, stretch: float) -> Summand:
            sector = model.sectors[term.sector or 0]
            return term.summand if stretch == 1 else self._cost(sector, sector.damage, term.short, stretch)

        for term, exposed in zip(terms, always, strict=True) if when.always.any() else ():
            if term.summand.damage is None:
                units = np.array([at(term, stretch).total(model) for stretch in stretches])
            else:
                units = term.summand.total(model, stretches)
            by_kind = sums(when.kind, exposed, len(overlap)) * (overlap == np.arange(overlaps)[:, None])
            found += (by_kind @ units.T)[:, :, None]
        group = when.pair_mask * overlaps + overlap[when.pair_kind]
        for place, stretch in enumerate(stretches if len(group) else ()):
            for used, values in sums_by_group(
                model, [at(term, stretch) for term in terms], np.array(signed), when.pair_kind, group
            ):
                mask, own = np.divmod(used, overlaps)
                if when.shaped:
                    found[:, place] += sums(own, np.einsum("ij,ij->i", values, masks[mask]), overlaps)[:, None]
                else:
                    level = masks[mask] + (own * (len(loads) + 1))[:, None]
                    begins = sums(level.ravel(), values.ravel(), overlaps * (len(loads) + 1)).reshape(overlaps, -1)
                    found[:, place] += np.cumsum(begins, axis=1)[:, :-1]
        return np.maximum(found, 0) * loads * (1 if quantity == COST else durations[:, None])
