"""Expected values of the interruptions that take a point's whole load (Kjølle 1996, Eq. 6.2-6.15)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, prefix, ratio, sums
from engine.case.damage import Damage
from engine.case.profiles import SLOTS
from engine.methods.model import Model, Sector
from engine.methods.spells import SHORT_H
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER, QUANTITIES


@dataclass(frozen=True, eq=False)
class Term:
    """One quantity for one class of load: Σ over hits of rate × the points' weight × the kind's unit value."""

    quantity: int
    sector: int | None
    weight: Array  # by point: kW, or 1 for a member of the class
    exposed: Array  # by kind: Σ rate × weight hit, with customers as the weight of a member
    unit: Array  # by kind


class WholeLoss:
    """The slot sum. With `factors`, it is the correction-factor method instead.

    That method prices the mean duration, c(r)·k_λPrc, where the slot sum prices each slot's own, and
    lets a sector's `k_*` replace the factors that its profiles give.
    """

    def __init__(self, model: Model, factors: bool = False) -> None:
        self.model, self.exposure, self.factors = model, model.exposure, factors

    def _slot_weights(self, sector: Sector, quantity: int, q: Array, k_r: Array) -> Array:
        """By slot, the summand of k_λP, of k_λPr, or of the cost factor."""
        if quantity == COST:
            weights = q * sector.priced * (k_r if self.factors else 1)
        else:
            weights = q * sector.load * (k_r if quantity == ENERGY else 1)
        given = sector.factors[quantity - POWER] if self.factors else None
        return weights if given is None else given * (weights / weights.sum() if weights.any() else q)

    def _row_kw(self, sector: Sector, quantity: int) -> Array:
        model, given = self.model, self.factors and sector.factors[quantity - POWER] is not None
        if quantity == COST and (sector.fixed_basis or not given):
            return model.cost_kw
        return model.peak_kw if given else model.load_kw

    def _priced(self, kinds: Array, short: bool) -> Array:
        """Which kinds a cost term covers; correction factors treat the short ones apart (Eq. A3.41)."""
        return (self.factors & (self.model.kind_duration_h[kinds] <= SHORT_H)) == short

    def unit_cost(self, sector: Sector, kinds: Array, hours: Array, damage: Damage, short: bool = False) -> Array:
        """Cost per kW and failure for kinds that share their profiles, at durations that broadcast with them."""
        (q, k_r), notice = self.model.shapes(kinds[0]), self.exposure.kind_cost_factor[kinds]
        if not self.factors:
            return damage.weighted(k_r, q * sector.priced, hours) * notice
        factor = q @ sector.priced if short else self._slot_weights(sector, COST, q, k_r).sum()
        return damage(hours) * factor * notice * self._priced(kinds, short)

    def _unit(self, sector: Sector, quantity: int, short: bool) -> Array:
        unit = np.zeros(self.exposure.kinds)
        for kinds in self.exposure.kinds_by_profiles:
            hours = self.model.kind_duration_h[kinds]
            if quantity == COST:
                unit[kinds] = self.unit_cost(sector, kinds, hours, sector.damage, short)
            else:
                factor = self._slot_weights(sector, quantity, *self.model.shapes(kinds[0])).sum()
                unit[kinds] = factor * (hours if quantity == ENERGY else 1)
        return unit

    def _load_terms(self) -> Iterator[tuple[Term, bool]]:
        model = self.model
        any_short = self.factors and bool((model.kind_duration_h <= SHORT_H).any())
        for place, sector in enumerate(model.sectors):
            known: dict[int, tuple[Array, Array]] = {}
            for quantity, short in ((POWER, False), (ENERGY, False), (COST, False), *[(COST, True)] * any_short):
                row_kw = model.cost_kw if short else self._row_kw(sector, quantity)
                row_kw = model.load_kw if row_kw is model.cost_kw and not sector.fixed_basis else row_kw
                if id(row_kw) not in known:
                    weight = model.point_kw(place, row_kw * (model.load_kw > 0))
                    known[id(row_kw)] = weight, self.exposure.by_kind(weight) * model.kind_rate
                yield Term(quantity, place, *known[id(row_kw)], self._unit(sector, quantity, short)), short

    @cached_property
    def load_terms(self) -> list[tuple[Term, bool]]:
        """The terms of power, energy and cost, each with whether it prices short interruptions."""
        return list(self._load_terms())

    @cached_property
    def terms(self) -> list[Term]:
        model, exposure, found = self.model, self.exposure, []
        for members, when in model.loaded_when:
            exposed = exposure.by_kind(members * model.demand.customers) * model.kind_rate
            count, hours = np.zeros((2, exposure.kinds))
            for kinds in exposure.kinds_by_profiles:
                q, k_r = model.shapes(kinds[0])
                count[kinds], hours[kinds] = q[when].sum(), (q * k_r)[when].sum() * model.kind_duration_h[kinds]
            found += [Term(COUNT, None, members, exposed, count), Term(HOURS, None, members, exposed, hours)]
        return found + [term for term, _ in self.load_terms]

    @cached_property
    def total(self) -> Array:
        found = np.zeros(QUANTITIES)
        for term in self.terms:
            found[term.quantity] += term.exposed @ term.unit
        return found

    @cached_property
    def short(self) -> Array:
        model, exposure, found = self.model, self.exposure, np.zeros(POWER)
        for members, when in model.loaded_when:
            exposed = exposure.by_kind(members * model.demand.customers) * model.kind_rate
            for kinds in exposure.kinds_by_profiles:
                (q, k_r), hours = model.shapes(kinds[0]), model.kind_duration_h[kinds]
                order = np.argsort(k_r)
                brief = np.searchsorted(k_r[order], ratio(SHORT_H, hours, np.inf), "right")
                count, length = (prefix((q * when * weight)[order])[brief] for weight in (1, k_r))
                found += exposed[kinds] @ count, exposed[kinds] @ (length * hours)
        return found

    @cached_property
    def by_sector(self) -> Array:
        found = np.zeros((QUANTITIES, len(self.model.sectors)))
        for term, _ in self.load_terms:
            found[term.quantity, term.sector] += term.exposed @ term.unit
        return found

    @cached_property
    def by_point(self) -> Array:
        found = np.zeros((QUANTITIES, len(self.model.demand.ids)))
        for term in self.terms:
            found[term.quantity] += term.weight * self.exposure.by_point(term.unit * self.model.kind_rate)
        return found

    @cached_property
    def by_failure(self) -> Array:
        exposure, outages = self.exposure, self.exposure.outages
        kind, by_hit = exposure.hit_kind[exposure.whole], np.zeros((QUANTITIES, len(exposure.whole)))
        weight = hit = None
        for term in self.terms:
            if term.weight is not weight:
                weight = term.weight
                hit = exposure.by_hit(weight * self.model.demand.customers if term.sector is None else weight)
            by_hit[term.quantity] += (term.unit * self.model.kind_rate)[kind] * hit
        return np.array(
            [sums(outages.hits.failure[exposure.whole], each, len(outages.failure_rate)) for each in by_hit]
        )

    @cached_property
    def by_slot(self) -> Array:
        model, found = self.model, np.zeros((QUANTITIES, SLOTS))
        for term, short in self.load_terms:
            sector = model.sectors[term.sector or 0]
            for kinds in self.exposure.kinds_by_profiles:
                q, k_r = model.shapes(kinds[0])
                weights = q * sector.priced if short else self._slot_weights(sector, term.quantity, q, k_r)
                if term.quantity == COST and not self.factors:
                    found[COST] += weights * sector.damage.weighted(
                        model.kind_duration_h[kinds], (term.exposed * self.exposure.kind_cost_factor)[kinds], k_r
                    )
                else:
                    found[term.quantity] += ratio(weights, weights.sum()) * (term.exposed[kinds] @ term.unit[kinds])
        return found

    def cost_at(self, multipliers: Array, beyond_survey: bool = False) -> Array:
        """By sector and multiplier on all durations, the cost, or its part from past the last survey point."""
        model, found = self.model, np.zeros((len(self.model.sectors), len(multipliers)))
        for term, short in self.load_terms:
            if term.quantity == COST:
                sector = model.sectors[term.sector or 0]
                damage = sector.damage.extension() if beyond_survey else sector.damage
                for kinds in self.exposure.kinds_by_profiles:
                    hours = multipliers[:, None] * model.kind_duration_h[kinds]
                    found[term.sector] += self.unit_cost(sector, kinds, hours, damage, short) @ term.exposed[kinds]
        return found
