"""Which load is served under linear limits, at many moments at once.

Throughout, `weights` is by limit and load, `capacity_kw` by limit, and `load_kw` by load and moment. `most` and the
result are by load and moment too: the share that could be served without these limits, and that which is.
"""

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array
from engine.outages.network.flow.simplex import TOLERANCE, Basis, solve, unsolved


def overloaded(weights: Array, capacity_kw: Array, load_kw: Array) -> Array:
    """By limit and moment. A load that passes a limit by rounding alone is still served."""
    return weights @ load_kw > capacity_kw[:, None] + 2 * TOLERANCE * load_kw.sum(axis=0)


def ranked(order: Array, worth: Array) -> Array:
    """Ranks from 0, by `order` and then by `worth`. Those that differ by rounding alone share one."""
    by = np.lexsort((worth, order))
    order, worth = order[by], worth[by]
    rank = np.zeros(len(by), int)
    rank[by[1:]] = np.cumsum((order[1:] != order[:-1]) | (worth[1:] > worth[:-1] * (1 + TOLERANCE)))
    return rank


def _levelled(weights: Array, room_kw: Array, load_kw: Array, most: Array) -> Array:
    """Equal loads get equal shares, which rise together until a limit or `most` stops them."""
    found, left = most.copy(), np.arange(most.shape[1])
    served, rising, room_kw = most, np.ones(most.shape, bool), np.broadcast_to(room_kw, (len(weights), len(left)))
    while len(left):
        left_kw, wanted_kw = room_kw - weights @ (load_kw * served * ~rising), weights @ (load_kw * rising)
        level = np.divide(left_kw, wanted_kw, out=np.full(left_kw.shape, np.inf), where=wanted_kw > 0)
        lowest = np.maximum(level.min(axis=0), 0)
        full = rising & (served <= lowest + TOLERANCE)
        stopped = rising & (weights.T @ (level <= lowest + TOLERANCE / 1e3) > 0) & ~full.any(axis=0)
        served, rising = np.where(stopped, lowest, served), rising & ~(full | stopped)
        found[:, left], goes_on = served, rising.any(axis=0)
        left = left[goes_on]
        served, rising, load_kw, room_kw = (each.compress(goes_on, 1) for each in (served, rising, load_kw, room_kw))
    return found


def under_one(weights: Array, capacity_kw: float, load_kw: Array, most: Array, rank: Array) -> Array:
    """Serve the highest rank first under a single limit, whose `weights` are by load. No other choice is better."""
    rank = np.where(weights > 0, rank, rank.max() + 1)  # what does not load the limit is served
    turns, load_kw = np.arange(rank.max() + 1)[:, None], load_kw if (weights == 1).all() else weights[:, None] * load_kw
    wanted_kw = 1.0 * (turns == rank) @ (load_kw * most)
    room_kw = capacity_kw - (turns < turns.T) @ wanted_kw
    fits = (wanted_kw * (1 - TOLERANCE) <= room_kw) | (turns == rank[weights <= 0].max(initial=-1))
    served = np.divide(np.maximum(room_kw, 0), wanted_kw, out=1.0 * fits, where=~fits & (wanted_kw > 0))
    if most.min(initial=1) == 1:
        return served[rank]
    partly, found = ((served > 0) & (served < 1))[rank], served[rank]
    found *= most
    # Only where some of the equal loads have lost a part already does it take more to level them.
    if len(moments := np.flatnonzero((partly & (most < 1)).any(axis=0))):
        some = np.ix_(np.flatnonzero(partly[:, moments].any(axis=1)), moments)
        partly, load_kw, own = partly[some], load_kw[some], found[some]
        left_kw = (load_kw * own * partly).sum(axis=0, keepdims=True)
        found[some] = np.where(partly, _levelled(np.ones((1, len(own))), left_kw, load_kw * partly, most[some]), own)
    return found


def in_turn(weights: Array, capacity_kw: Array, load_kw: Array, most: Array, rank: Array) -> Array:
    """Serve the highest rank first, and so on down. This is best where power takes any route with room."""
    tightest = capacity_kw.argmin()
    if (weights <= weights[tightest]).all():
        return under_one(weights[tightest], capacity_kw[tightest], load_kw, most, rank)
    served, room_kw = most.copy(), capacity_kw[:, None]
    for turn in range(rank.max(), -1, -1):
        now = rank == turn
        served[now] = _levelled(weights[:, now], room_kw, load_kw[now], most[now])
        room_kw = room_kw - weights[:, now] @ (load_kw[now] * served[now])
    return served


def _fairest(basis: Basis, load: Array, lost: Array) -> Array:
    """The further shedding y at an optimal basis. Among equal optima, the one with the least Σ (lost + y)² / load.

    That is least squares with inequalities, which is solved as a least-distance problem (Lawson and Hanson, ch. 23).
    """
    shed = basis.spread(basis.values)[: len(load)]
    tied = abs(basis.prices[:-1]).max(axis=0) < TOLERANCE / 1e2
    if not tied.any():
        return shed
    moves = basis.spread(-basis.table[:, tied], np.eye(len(tied))[:, tied])
    slacks, scale = np.maximum(basis.spread(basis.values), 0), np.maximum(load, TOLERANCE) ** -0.5
    for case in range(len(basis.cases)):
        axes, stretch = np.linalg.qr(moves[: len(load)] * scale[:, case, None])
        steps = np.linalg.solve(stretch.T, moves.T).T
        unbounded = -axes.T @ ((lost + shed)[:, case] * scale[:, case])
        bounds = np.vstack([steps.T, -slacks[:, case] - steps @ unbounded - TOLERANCE / 1e3])
        target = np.eye(len(bounds))[-1]
        try:
            rest = bounds @ scipy.optimize.nnls(bounds, target, maxiter=30 * len(steps))[0] - target
        except RuntimeError as error:
            raise unsolved("did not end") from error
        shed[:, case] += steps[: len(load)] @ (unbounded - rest[:-1] / rest[-1])
    return shed


def least_cost(weights: Array, capacity_kw: Array, load_kw: Array, most: Array, order: Array, cost: Array) -> Array:
    """Shed what costs least of the highest `order`, then of the next, and so on. Both are by load; `cost` > 0."""
    served, left = most.copy(), np.arange(load_kw.shape[1])
    for row, kw in zip(weights, capacity_kw, strict=True):
        now = left[row @ (load_kw * most)[:, left] > kw]
        rank = ranked(order, cost / np.maximum(row, TOLERANCE))
        served[:, now] = under_one(row, kw, load_kw[:, now], most[:, now], rank)
        left = left[overloaded(weights, capacity_kw, (load_kw * served)[:, left]).any(axis=0)]
        if not len(left):
            return served

    total_kw = (load_kw * most)[:, left].sum(axis=0)
    load, most = load_kw[:, left] / total_kw, most[:, left]
    bounds = np.vstack([capacity_kw[:, None] / total_kw - weights @ (load * most), load * most])
    costs = (np.unique(order)[::-1, None] == order) * cost / cost.max()
    for basis in solve(np.vstack([-weights, np.eye(len(load))]), bounds, costs):
        own, could = load[:, basis.cases], most[:, basis.cases]
        shed = _fairest(basis, own, own * (1 - could))
        share = np.divide(shed, own, out=np.zeros(own.shape), where=(shed > TOLERANCE / 10) & (own > 0))
        served[:, left[basis.cases]] = np.maximum(could - share, 0)
    return served
