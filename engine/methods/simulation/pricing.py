"""What drawn interruptions cost (Kjølle 1996, Eq. 3.1-3.6 and section 6.3)."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, expand, prefix, sums
from engine.case.demand.damage import ROUNDING
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell, Standby, with_standby
from engine.methods.simulation.calendar import WEEK_H
from engine.methods.simulation.reach import Grouping, Ranges


@dataclass(frozen=True, eq=False)
class Interruptions:
    """Points that lose supply, each for some hours from the start of a slot or later in it."""

    point: Array
    slot: Array
    hours: Array
    load: Array  # the drawn multiplier
    capacity_kw: Array
    spared: Array | None = None  # the share of the load that the hit leaves alone, as it is at the start
    started: Array | None = None  # the drawn share of the standby units that start

    @property
    def followed_h(self) -> Array:
        """For how long the load is followed. A share was found for the load at the start, so it holds that."""
        return self.hours if self.spared is None else self.hours * (self.spared == 0)

    def in_parts(self, owner: Array, slot: Array, hours: Array | None = None) -> "Interruptions":
        """The interruptions `owner`, as they are in other slots."""
        point, own_hours, load, capacity_kw = (
            each.take(owner) for each in (self.point, self.hours, self.load, self.capacity_kw)
        )
        spared, started = (None if each is None else each.take(owner) for each in (self.spared, self.started))
        return Interruptions(point, slot, own_hours if hours is None else hours, load, capacity_kw, spared, started)


@dataclass(frozen=True, eq=False)
class Loss:
    """The load that some interruptions take, by the rows of their points' customer mixes."""

    rows: Grouping
    row: Array
    sector: Array
    spell: Spell  # its `priced_kw` still lacks the cost factor of the time


def _put(spell: Spell, points: Array, rows: Array, part: Spell) -> Spell:
    """A spell with another in its place at some points and their rows."""

    def put(values: Array, where: Array, own: Array | float) -> Array:
        found = values.copy()
        found[where] = own
        return found

    return Spell(
        put(spell.counts, points, part.counts),
        put(spell.hours, points, part.hours),
        put(spell.lost_kw, rows, part.lost_kw),
        put(spell.priced_kw, rows, part.priced_kw),
        put(np.zeros(len(spell.hours)), points, part.after_h) if np.ndim(part.after_h) else part.after_h,
    )


class Pricer:
    """Finds the load that drawn interruptions take in a model, and prices it."""

    def __init__(self, model: Model) -> None:
        self.model, demand = model, model.demand
        self._rows = Ranges(demand.first_row[:-1], demand.first_row[1:])
        self._load_shapes = model.load_shapes.ravel()
        self._cost_shapes = np.concatenate([sector.cost for sector in model.sectors])
        self._fixed_basis = np.array([sector.fixed_basis for sector in model.sectors])
        hits = model.exposure.outages.hits
        self._any_share = bool((hits.shape >= 0).any() or (hits.share < 1).any())
        damages = [sector.damage for sector in model.sectors]
        self._knots = np.unique(np.concatenate([damage.knots for damage in damages]))
        self._intercepts = np.concatenate([damage.intercepts[damage.piece(self._knots)] for damage in damages])
        self._slopes = np.concatenate([damage.slopes[damage.piece(self._knots)] for damage in damages])

    def fits(self, hit: Array, slot: Array, load: Array) -> Array:
        """Whether the gauges let some hits happen, each in its slot and at its multiplier on the load."""
        model, hits, found = self.model, self.model.exposure.outages.hits, np.ones(len(hit), bool)
        if meter := model.meter:
            for column, wanted in ((hits.over, True), (hits.within, False)):
                asked = np.flatnonzero(found & ((gauge := column[hit]) >= 0))
                found[asked] = meter.is_over(gauge[asked], slot[asked], load[asked] * model.load_level) == wanted
        return found

    def spared(self, hit: Array, slot: Array) -> Array | None:
        """The share of the load that some hits leave alone in their slots; None if no hit of the model leaves any."""
        if not self._any_share:
            return None
        outages = self.model.exposure.outages
        shape, taken = outages.hits.shape[hit], outages.hits.share[hit].astype(float)
        shaped = np.flatnonzero(shape >= 0)
        taken[shaped] *= outages.shares[shape[shaped], slot[shaped]]
        # A shortage holds its starting load and merges with no other, even where it takes all of a point's.
        return np.maximum(1 - taken, np.finfo(float).tiny * (shape >= 0))

    def loss(self, hit: Interruptions) -> Loss:
        """The loss if the load stays as it is at the start."""
        model, demand, point, slot = self.model, self.model.demand, hit.point, hit.slot
        rows, row = self._rows.of(point)
        sector, scale = demand.sector.take(row), rows.repeated(hit.load)
        load_kw = model.load_kw.take(row) * self._load_shapes.take(sector * SLOTS + rows.repeated(slot)) * scale
        share, off, lost_kw = load_kw > 0, np.ones(len(point), bool), load_kw
        if not model.exposure.takes_all:
            supply_kw = hit.capacity_kw + demand.local_generation_kw.take(point)
            keeps = supply_kw > 0 if hit.spared is None else (supply_kw > 0) | (hit.spared > 0)
            if len(some := np.flatnonzero(keeps)):
                lines, share = np.flatnonzero(rows.repeated(keeps)), share.astype(float)
                spared, (owner, own) = None if hit.spared is None else hit.spared[some], demand.rows_of(point[some])
                share[lines], off[some] = demand.share_lost(owner, own, load_kw[lines], supply_kw[some], spared)
                lost_kw = share * load_kw
        basis_kw = lost_kw
        if self._fixed_basis.any():
            fixed_kw = model.cost_kw.take(row) * scale * share * (load_kw > 0)
            basis_kw = np.where(self._fixed_basis.take(sector), fixed_kw, lost_kw)
        return Loss(rows, row, sector, Spell(off, hit.hours, lost_kw, basis_kw))

    def mean_loss(self, hit: Interruptions, begun: Array) -> Loss:
        """The loss averaged over each interruption, which starts the share `begun` into its slot (Eq. 3.6).

        The load follows the week of the month in which it began.
        """
        hours, begun = np.maximum(hit.followed_h, 1e-9), begun * (hit.followed_h > 0)
        steps = np.minimum(np.ceil(begun + hours), WEEK_H).astype(np.int64)
        owner, step = expand(np.zeros(len(hours), np.int64), steps)
        weeks, rest = np.divmod((begun + hours)[owner], WEEK_H)
        weight = (weeks + np.clip(rest - step, 0, 1) - begun[owner] * (step == 0)) / hours[owner]
        month, hour = np.divmod(hit.slot[owner], WEEK_H)
        parts = self.loss(hit.in_parts(owner, month * WEEK_H + (hour + step) % WEEK_H))
        return self.averaged(hit, parts, owner, weight)[0]

    def averaged(self, hit: Interruptions, parts: Loss, owner: Array, weight: Array) -> tuple[Loss, Array]:
        """(the weighted mean loss over the parts of each interruption, where each part's row went in it)."""
        (rows, row), first_row, each = self._rows.of(hit.point), self.model.demand.first_row, parts.spell
        offset = prefix(np.diff(first_row)[hit.point])[:-1].astype(np.int64) - first_row[hit.point]
        place, row_weight = parts.rows.repeated(offset.take(owner)) + parts.row, parts.rows.repeated(weight)
        lost_kw, basis_kw = (sums(place, kw * row_weight, len(row)) for kw in (each.lost_kw, each.priced_kw))
        spell = Spell(sums(owner, each.counts * weight, len(hit.point)), hit.hours, lost_kw, basis_kw)
        return Loss(rows, row, self.model.demand.sector[row], spell), place

    def spells(self, hit: Interruptions, begun: Array | None = None) -> tuple[Loss, list[Spell]]:
        """What some interruptions come to, once standby supply has stepped in. With `begun`, the load is followed."""
        demand = self.model.demand
        loss = self.loss(hit) if begun is None else self.mean_loss(hit, begun)
        if not demand.has_standby or not (has_standby := demand.standby_kw.take(hit.point) > 0).any():
            return loss, [loss.spell]
        some, lines, bare = np.flatnonzero(has_standby), np.flatnonzero(loss.rows.repeated(has_standby)), loss.spell
        own = hit.in_parts(some, hit.slot[some])
        standby = Standby.of(demand, own.point, own.started)
        own = replace(own, capacity_kw=own.capacity_kw + standby.kw)
        left = self.loss(own) if begun is None else self.mean_loss(own, begun[some])
        before = Spell(bare.counts[some], bare.hours[some], bare.lost_kw[lines], bare.priced_kw[lines])
        throughout, *others = with_standby(standby, left.rows.owners, before, left.spell)
        by_point, by_row = np.zeros(len(hit.point)), np.zeros(len(loss.row))
        never = Spell(np.zeros_like(bare.counts), by_point, by_row, by_row)
        return loss, [_put(bare, some, lines, throughout), *(_put(never, some, lines, each) for each in others)]

    def by_row(self, loss: Loss, spells: list[Spell], factor: Array) -> tuple[Array, Array, Array]:
        """POWER, ENERGY and COST of each row, with the cost times a factor."""
        first, *others = spells
        hours = loss.rows.repeated(first.hours)
        power, energy = first.lost_kw.copy() if others else first.lost_kw, first.lost_kw * hours
        cost = first.priced_kw * self.damage(loss.sector, hours) * factor
        for spell in others:  # these are of the few points with standby supply
            some = np.flatnonzero((spell.lost_kw != 0) | (spell.priced_kw != 0))
            hours = spell.hours[loss.rows.owners[some]]
            power[some] += spell.lost_kw[some]
            energy[some] += spell.lost_kw[some] * hours
            cost[some] += spell.priced_kw[some] * self.damage(loss.sector[some], hours) * factor[some]
        return power, energy, cost

    def damage(self, sector: Array, hours: Array) -> Array:
        """Money per kW for each of some durations, by the function of the sector whose number is beside it."""
        if len(self._knots) > 16:
            piece = np.searchsorted(self._knots * ROUNDING, hours, "right") - 1
        else:  # a few comparisons beat a search, whose branches the processor cannot predict
            piece = np.zeros(len(hours), np.int8)
            for knot in self._knots[1:]:
                piece += (hours >= knot * ROUNDING).view(np.int8)
        place = sector * len(self._knots) + piece
        return self._intercepts.take(place) + self._slopes.take(place) * hours

    def cost_factor(self, sector: Array, slot: Array) -> Array:
        """k_c for each pair of a sector's number and a slot."""
        return self._cost_shapes.take(sector * SLOTS + slot)
