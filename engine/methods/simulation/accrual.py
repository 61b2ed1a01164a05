"""Cost that accrues hour by hour through an outage: approach A5 (Alvehag 2011, Eq. 2.12 and 2.13)."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, ratio, sums
from engine.case.demand.damage import ROUNDING
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell, Standby, start_outcomes, with_standby
from engine.methods.simulation.calendar import CYCLE_H, hourly_pieces, slot_at
from engine.methods.simulation.pricing import Interruptions, Loss, Pricer


def accrued(pricer: Pricer, hit: Interruptions, start_h: Array) -> tuple[Loss, list[Spell], Array]:
    """(the mean loss, its spells, the cost of each row in money), for interruptions that begin at `start_h`.

    `start_h` is by interruption, as `calendar` counts time. Each clock hour adds the damage function's rise in it,
    times that hour's load and cost factor (Alvehag 2011, Eq. 2.12 and 2.13).

    Where a standby may fail and no start was drawn, the cost is the mean over the ways in which its units can start,
    and the spells are those when all do.
    """
    demand, found = pricer.model.demand, _as_started(pricer, hit, start_h)
    if hit.started is not None or not len(some := np.flatnonzero(demand.standby_may_fail[hit.point])):
        return found
    (loss, spells, cost), (outcome, started, chance) = found, start_outcomes(demand, hit.point[some])
    owner = some[outcome]
    each, _, priced = _as_started(
        pricer, replace(hit.in_parts(owner, hit.slot[owner]), started=started), start_h[owner]
    )
    first = np.searchsorted(loss.rows.owners, owner)  # by outcome, the first row of its interruption
    place = each.rows.repeated(first - loss.row[first]) + each.row
    mean = sums(place, priced * each.rows.repeated(chance), len(cost))
    return loss, spells, np.where(loss.rows.repeated(demand.standby_may_fail[hit.point]), mean, cost)


def _as_started(pricer: Pricer, hit: Interruptions, start_h: Array) -> tuple[Loss, list[Spell], Array]:
    demand = pricer.model.demand
    owner, slot, since, until = hourly_pieces(start_h, followed_h := hit.followed_h)
    until = np.where(followed_h.take(owner) > 0, until, hit.hours.take(owner))
    weight = np.where(hit.hours.take(owner) > 0, ratio(until - since, hit.hours.take(owner)), 1.0)
    hourly = pricer.loss(parts := hit.in_parts(owner, slot))
    loss, place = pricer.averaged(hit, hourly, owner, weight)
    spells, hourly_kw = [loss.spell], [hourly.spell.priced_kw]
    if demand.has_standby:
        standby = Standby.of(demand, hit.point, hit.started)
        left = pricer.loss(replace(parts, capacity_kw=parts.capacity_kw + standby.kw.take(owner)))
        mean_left = pricer.averaged(hit, left, owner, weight)[0].spell
        spells = with_standby(standby, loss.rows.owners, loss.spell, mean_left)
        hourly_kw = [left.spell.priced_kw, *[hourly.spell.priced_kw - left.spell.priced_kw] * (len(spells) - 1)]

    rows, sector, cost = hourly.rows, hourly.sector, np.zeros(len(place))
    for spell, priced_kw in zip(spells, hourly_kw, strict=True):
        after, hours = np.broadcast_to(spell.after_h, len(start_h)).take(owner), spell.hours.take(owner)
        begin, end = (rows.repeated(np.clip(edge - after, 0, hours)) for edge in (since, until))
        begun = (end > 0) | (spell is spells[0])  # an outage of no length still costs the function's first step
        cost += priced_kw * (pricer.damage(sector, end) * begun - pricer.damage(sector, begin) * (begin > 0))
    return loss, spells, sums(place, cost * pricer.cost_factor(sector, rows.repeated(slot)), len(loss.row))


class RunningSums:
    """`accrued` for a model in which every outage takes the whole load, from running sums over the calendar.

    The cost is Σ step·p(start + knot) + bend·∫p from start + knot to the end, over the knots reached.
    """

    def __init__(self, pricer: Pricer) -> None:
        self.pricer, model, slots = pricer, pricer.model, slot_at(np.arange(CYCLE_H))
        self._load, self._priced = (
            np.pad(np.cumsum(shapes.take(slots, axis=1), axis=1), ((0, 0), (1, 0)))
            for shapes in (model.load_shapes, model.priced_shapes)
        )

    @staticmethod
    def suits(model: Model) -> bool:
        return model.exposure.takes_all and bool(model.load_shapes.all())

    @staticmethod
    def _at(running: Array, time_h: Array) -> tuple[Array, Array]:
        """(the value at some times, its integral up to them)."""
        cycles, hour = np.divmod(time_h.astype(np.int64), CYCLE_H)
        before = running.take(hour)
        value = running.take(hour + 1) - before
        return value, cycles * running[-1] + before + value * (time_h - np.floor(time_h))

    def __call__(self, hit: Interruptions, start_h: Array) -> tuple[Loss, list[Spell], Array]:
        model, loss = self.pricer.model, self.pricer.loss(hit)
        start, hours, scale = (loss.rows.repeated(each) for each in (start_h, hit.hours, hit.load))
        lost_kw, cost = loss.spell.lost_kw.copy(), np.zeros(len(loss.row))
        for place, sector in enumerate(model.sectors):
            rows = np.flatnonzero(loss.sector == place)
            begin, length, damage = start[rows], hours[rows], sector.damage
            long = length > 1e-3  # a briefer one is lost in the sums' rounding, and has its starting load
            energy = self._at(self._load[place], begin + length)[1] - self._at(self._load[place], begin)[1]
            lost_kw[rows[long]] = (model.load_kw[loss.row[rows]] * scale[rows] * ratio(energy, length))[long]
            end = self._at(self._priced[place], begin + length)[1]
            for knot, step, bend in zip(damage.knots, damage.steps, damage.bends, strict=True):
                rows, begin, length, end = (each[length >= knot * ROUNDING] for each in (rows, begin, length, end))
                value, since = self._at(self._priced[place], begin + knot)
                cost[rows] += step * value + bend * (end - since)
        cost *= model.priced_kw[loss.row] * scale
        return loss, [replace(loss.spell, lost_kw=lost_kw)], cost
