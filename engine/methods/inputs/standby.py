"""The stretches for which load is off during an outage: one, or up to three where a standby supply steps in."""

from dataclasses import dataclass

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array, expand, ratio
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


@dataclass(frozen=True, eq=False)
class Standby:
    """What has started of the standby supplies of some points. The arrays have the points' shape."""

    kw: Array
    start_h: Array
    kwh: Array

    @classmethod
    def of(cls, demand: Demand, point: Array, started: Array | None = None) -> "Standby":
        """`started` is the share of each point's units that start, or None for all. Each has its share of the store."""
        kw, kwh = demand.standby_kw[point], demand.standby_kwh[point]
        if started is not None:
            kw, kwh = kw * started, np.where(started > 0, kwh, 0) * started
        return cls(kw, demand.standby_start_h[point], kwh)


def start_outcomes(demand: Demand, point: Array) -> tuple[Array, Array, Array]:
    """Every way in which the standby units of some points can start, each unit independently of the others.

    Returns, by outcome, (the position of its point, the share of the units that start, its binomial chance).
    """
    if not (may_fail := demand.standby_may_fail[point]).any():
        return np.arange(len(point)), np.ones(len(point)), np.ones(len(point))
    units, failure = demand.standby_units[point], demand.standby_failure[point] * may_fail
    owner, failed = expand(np.zeros(len(point), int), units * may_fail + 1)
    units, failure = units[owner], failure[owner]
    chance = scipy.special.comb(units, failed) * failure**failed * (1 - failure) ** (units - failed)
    return owner[chance > 0], (1 - failed / units)[chance > 0], chance[chance > 0]


def drawn_starts(demand: Demand, point: Array, luck: Array) -> Array:
    """The share of the standby units that start at some points, for a `luck` of each from 0 to 1; less is worse."""
    units, failure = demand.standby_units[point], demand.standby_failure[point]
    owner, most = expand(np.zeros(len(point), int), units * demand.standby_may_fail[point])
    too_few = luck[owner] <= scipy.special.bdtr(most, units[owner], 1 - failure[owner])
    return 1 - np.bincount(owner[too_few], minlength=len(point)) / units


def with_standby(standby: Standby, owner: Array, bare: Spell, left: Spell) -> list[Spell]:
    """The spells of an outage that would be `bare`, and is `left` while the standby supply runs.

    The load that the supply covers is off until it has started, and again once its energy is spent.
    A spell that none of the points can have is left out. `owner` is the position of each row's point.
    """
    covered_kw, priced_kw = bare.lost_kw - left.lost_kw, bare.priced_kw - left.priced_kw
    starts_h, stored_kwh = standby.start_h, standby.kwh
    stretches: list[tuple[Array, Array | float]] = []
    if starts_h.any():
        stretches.append((np.minimum(bare.hours, starts_h), 0.0))
    if np.isfinite(stored_kwh).any():
        mixed = len(owner) > len(starts_h)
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
