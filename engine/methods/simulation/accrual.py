"""Cost that accrues hour by hour through an outage: approach A5 (Alvehag 2011, Eq. 2.12 and 2.13)."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, ratio, sums
from engine.methods.simulation.calendar import pieces
from engine.methods.simulation.pricing import Interruptions, Loss, Pricer
from engine.methods.spells import Spell, with_standby


def accrued(pricer: Pricer, hit: Interruptions, start_h: Array) -> tuple[Loss, list[Spell], Array]:
    """(the mean loss, its spells, the cost of each row).

    Each clock hour adds the damage function's rise in it, times that hour's load and cost factor.
    """
    demand = pricer.model.demand
    owner, slot, since, until = pieces(start_h, followed_h := hit.followed_h)
    until = np.where(followed_h.take(owner) > 0, until, hit.hours.take(owner))
    weight = np.where(hit.hours.take(owner) > 0, ratio(until - since, hit.hours.take(owner)), 1.0)
    hourly = pricer.loss(parts := hit.in_parts(owner, slot))
    loss, place = pricer.averaged(hit, hourly, owner, weight)
    spells, hourly_kw = [loss.spell], [hourly.spell.priced_kw]
    if demand.has_standby:
        left = pricer.loss(replace(parts, capacity_kw=parts.capacity_kw + demand.standby_kw[parts.point]))
        mean_left = pricer.averaged(hit, left, owner, weight)[0].spell
        spells = with_standby(demand, hit.point, loss.rows.owners, loss.spell, mean_left)
        hourly_kw = [left.spell.priced_kw, *[hourly.spell.priced_kw - left.spell.priced_kw] * 2]

    rows, sector, cost = hourly.rows, hourly.sector, np.zeros(len(place))
    for spell, priced_kw in zip(spells, hourly_kw, strict=True):
        after, hours = np.broadcast_to(spell.after_h, len(start_h)).take(owner), spell.hours.take(owner)
        begin, end = (rows.down(np.clip(edge - after, 0, hours)) for edge in (since, until))
        begun = (end > 0) | (spell is spells[0])  # an outage of no length still costs the function's first step
        cost += priced_kw * (pricer.damage(sector, end) * begun - pricer.damage(sector, begin) * (begin > 0))
    return loss, spells, sums(place, cost * pricer.cost_factor(sector, rows.down(slot)), len(loss.row))
