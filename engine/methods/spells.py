"""The stretches for which load is off during an outage: one, or up to three where a standby supply steps in."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, ratio
from engine.methods.demand import Demand

SHORT_H = 3 / 60 * (1 + 1e-9)  # an interruption of at most 3 minutes is a short one


@dataclass(frozen=True, eq=False)
class Spell:
    """Some load off for some time. Any further axes of the arrays broadcast."""

    counts: Array  # by point: the share of its time in which the point counts as interrupted
    hours: Array  # by point
    lost_kw: Array  # by row of the points' mixes
    priced_kw: Array  # by row: what multiplies the damage function
    after_h: Array | float = 0.0  # by point: when it begins, from the start of the outage


def counted(spells: list[Spell], short: bool = False) -> tuple[Array, Array]:
    """(interruptions, their hours) of each point; with `short`, only those of at most 3 minutes."""
    found = []
    for spell in spells:
        happens, hours = spell.counts > 0, spell.counts * spell.hours
        found.append((happens & (hours <= SHORT_H), hours * (hours <= SHORT_H)) if short else (happens, hours))
    return found[0] if len(found) == 1 else tuple(np.sum(found, axis=0))


def with_standby(demand: Demand, point: Array, owner: Array, bare: Spell, left: Spell) -> list[Spell]:
    """The spells of an outage that would be `bare`, and is `left` while the standby supply runs.

    The load that the supply covers is off until it has started, and again once its energy is spent.
    `owner` is the position of each row's point.
    """
    covered_kw, priced_kw = bare.lost_kw - left.lost_kw, bare.priced_kw - left.priced_kw
    by_point = np.add.reduceat(covered_kw, np.flatnonzero(np.diff(owner, prepend=-1))) if len(owner) else covered_kw
    starts_h = demand.standby_start_h[point]
    spent_h = np.minimum(starts_h + ratio(demand.standby_kwh[point], by_point, np.inf), bare.hours)
    alone = bare.counts * (left.counts == 0)  # otherwise the point is interrupted throughout, and counted once
    spells = [left]
    for hours, after_h in ((np.minimum(bare.hours, starts_h), 0.0), (bare.hours - spent_h, spent_h)):
        happens = hours > 0
        spells.append(Spell(alone * happens, hours, covered_kw * happens[owner], priced_kw * happens[owner], after_h))
    return spells
