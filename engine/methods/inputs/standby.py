"""The stretches for which load is off during an outage: one, or up to three where a standby supply steps in."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, ratio
from engine.methods.inputs.demand import Demand


@dataclass(frozen=True, eq=False)
class Spell:
    """Some load off for some time. Any further axes of the arrays broadcast."""

    counts: Array  # by point: the share of its time in which the point counts as interrupted
    hours: Array  # by point
    lost_kw: Array  # by row of the points' mixes
    priced_kw: Array  # by row: what multiplies the damage function
    after_h: Array | float = 0.0  # by point: when it begins, from the start of the outage


def count_and_hours(spells: list[Spell], short_h: float | None = None) -> tuple[Array, Array]:
    """(interruptions, their hours), each by point; with `short_h`, only those that last no longer."""
    found = []
    for spell in spells:
        happens, hours = spell.counts > 0, spell.counts * spell.hours
        if short_h is not None:
            happens, hours = happens & (hours <= short_h), hours * (hours <= short_h)
        found.append((happens, hours))
    return found[0] if len(found) == 1 else tuple(np.sum(found, axis=0))


def with_standby(demand: Demand, point: Array, owner: Array, bare: Spell, left: Spell) -> list[Spell]:
    """The spells of an outage that would be `bare`, and is `left` while the standby supply runs.

    The load that the supply covers is off until it has started, and again once its energy is spent.
    A spell that none of the points can have is left out. `owner` is the position of each row's point.
    """
    covered_kw, priced_kw = bare.lost_kw - left.lost_kw, bare.priced_kw - left.priced_kw
    starts_h, stored_kwh = demand.standby_start_h[point], demand.standby_kwh[point]
    stretches: list[tuple[Array, Array | float]] = []
    if starts_h.any():
        stretches.append((np.minimum(bare.hours, starts_h), 0.0))
    if np.isfinite(stored_kwh).any():
        mixed = len(owner) > len(point)
        by_point = np.add.reduceat(covered_kw, np.flatnonzero(np.diff(owner, prepend=-1))) if mixed else covered_kw
        spent_h = np.minimum(starts_h + ratio(stored_kwh, by_point, np.inf), bare.hours)
        stretches.append((bare.hours - spent_h, spent_h))
    alone = bare.counts * (left.counts == 0)  # otherwise the point is interrupted throughout, and counted once
    spells = [left]
    for hours, after_h in stretches:
        if (happens := hours > 0).all():
            spells.append(Spell(alone, hours, covered_kw, priced_kw, after_h))
        else:
            lines = happens[owner]
            spells.append(Spell(alone * happens, hours, covered_kw * lines, priced_kw * lines, after_h))
    return spells
