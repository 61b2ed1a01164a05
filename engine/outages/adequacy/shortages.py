"""Capacity shortages as outages, so that every method can price them.

A failure here is a class of shortages: a band of the system's load and a range of depth. Its rate
keeps the class's hours short, and each point's share keeps the energy that the point loses.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import Array, groups, ratio, sums, texts
from engine.cache import Cache
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.indices import Adequacy
from engine.outages.adequacy.timeline import Timeline
from engine.outages.outages import YEAR_H, Causes, Failures, Hits, Outages

CAUSE = "Capacity shortage"

_DEPTHS = (0.02, 0.05, 0.1, 0.2, 0.4)  # shares of the load that part the classes
_MOST_BANDS, _MOST_HITS = 10, 240


def _band_edges(timeline: Timeline, chance: Array, count: int) -> Array:
    """Loads that part the slots into bands with about equal hours short. No edge is near a slot's load."""
    if timeline.hourly:  # the slots do not hold these loads
        return np.zeros(0)
    order = np.argsort(timeline.system_kw)
    loads, short = timeline.system_kw[order], np.cumsum(chance[order])
    gaps = np.flatnonzero((np.diff(loads) > 1e-6 * loads[-1]) & (loads[:-1] > 0))
    wanted = np.append(0.01, np.arange(1, count - 1) / max(count - 1, 1))[: count - 1] * short[-1]
    chosen = np.unique(np.searchsorted(short[gaps], wanted))
    below = gaps[chosen[chosen < len(gaps)]]
    return (loads[below] + loads[below + 1]) / 2


def _classes(adequacy: Adequacy) -> tuple[Array, Array]:
    """By range of depth and step, a year's (hours short, hours' worth of the whole load lost)."""
    timeline = adequacy.risk.timeline
    deeper = [adequacy.shed, *(adequacy.risk.deeper_than(depth, adequacy.margin_kw) for depth in _DEPTHS)]
    chance, lost_kw = np.maximum(-np.diff(np.array(deeper), axis=0, append=0), 0).swapaxes(0, 1)
    step_h = YEAR_H / len(timeline.slot)
    return chance * step_h, ratio(lost_kw, timeline.system_kw) * step_h


def _by_point(timeline: Timeline, by_row: Array, points: int) -> Array:
    return np.array([sums(timeline.point, each, points) for each in by_row]).reshape(-1, points)


def _slot_cost(timeline: Timeline, slots: Array, share: Array, duration_h: Array) -> Array:
    """What the methods will make of one failure of each class. `slots` says in which it takes effect."""
    shapes = timeline.slot_shapes
    priced = slots @ (np.where(timeline.fixed_basis[:, None], shapes > 0, shapes) * timeline.slot_costs).T
    cost = np.zeros(len(slots))
    for rows in groups(timeline.sector):
        sector, point = timeline.sector[rows[0]], timeline.point[rows]
        per_kw = share[:, point] * timeline.damage[sector](duration_h[:, point])
        cost += per_kw @ timeline.cost_kw[rows] * priced[:, sector]
    return cost / shapes.shape[1]


def _outages(adequacy: Adequacy, points: int) -> Outages:
    timeline, duration_h = adequacy.risk.timeline, adequacy.indices["duration_h"] or 0.0
    hours, lost = _classes(adequacy)
    bands = int(np.clip(_MOST_HITS // (points * len(hours)), 1, _MOST_BANDS))
    edges = _band_edges(timeline, adequacy.shed[0], bands)
    slot_kw = sums(timeline.sector, timeline.load_kw, len(timeline.slot_shapes)) @ timeline.slot_shapes
    numbers = np.arange(len(edges) + 1)[:, None]
    in_band = np.searchsorted(edges, timeline.system_kw) == numbers
    class_h = in_band @ hours.T
    band, depth = np.nonzero(class_h > 1e-14 * class_h.sum())
    in_slots = (np.searchsorted(edges, slot_kw) == numbers) & (slot_kw > 0)
    slots = in_slots[band].astype(float)
    rate = ratio(class_h[band, depth], duration_h * slots.mean(axis=1))

    lost_kwh = ((in_band[band] * lost[depth]) @ timeline.shapes.T)[:, timeline.shape] * timeline.load_kw
    mean_kw = (slots @ timeline.slot_shapes.T)[:, timeline.sector] * timeline.load_kw / len(slot_kw)
    share = ratio(_by_point(timeline, lost_kwh, points), _by_point(timeline, mean_kw, points))
    share = ratio(share, rate[:, None] * duration_h)
    # More than the slots' whole load can be lost at an hourly peak: the hit is then longer instead.
    lengths, share = duration_h * np.where(share > 1 + 1e-9, share, 1), np.minimum(share, 1)
    # The bands do not tell all of the timing, on which the cost depends. The factor restores it.
    yearly_cost = adequacy.ecost * YEAR_H / timeline.hours
    cost_factor = float(ratio(yearly_cost, rate @ _slot_cost(timeline, slots, share, lengths), 1.0))

    count, (failure, point) = len(rate), np.nonzero(share > 0)
    return Outages(
        np.arange(points),
        Causes(texts([CAUSE] * count), np.arange(count), rate),
        Failures(
            texts([CAUSE] * count),
            texts([""] * count),
            cost_factor=np.full(count, cost_factor),
            overlapping=np.zeros(count, int),
            by_repair=np.full(count, ratio(adequacy.risk.by_failures(adequacy.margin_kw), adequacy.frequency)),
        ),
        Hits(
            failure,
            point,
            point + 1,
            lengths[failure, point],
            np.zeros(len(point)),
            texts([""] * len(point)),
            shape=band[failure],
            share=share[failure, point],
        ),
        shares=in_slots.astype(float),
    )


def _unused_order(case: Case) -> list[str]:
    """A shortage is shared pro rata between points; `shed_order` acts only within each."""
    points = case["delivery_points"]
    ids, order = points.ids, np.nan_to_num(points["shed_order"], nan=np.inf)
    if len(ids) == 1 or len(np.unique(order)) == 1:
        return []
    return [
        "shed_order is not applied between delivery points when the units on the common bus fall short: every point "
        "loses the same share of its load. Give the units a node in a network to shed the points in order."
    ]


def shortage_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    """The shortages of the units on the common bus, with the indices under "adequacy"."""
    adequacy = Adequacy(case, scenario, cache)
    outages = _outages(adequacy, len(case["delivery_points"].ids))
    warnings = (*adequacy.warnings(), *_unused_order(case))
    return replace(outages, findings=partial(dict, adequacy=adequacy.indices), warnings=warnings)
