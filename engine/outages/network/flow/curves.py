"""Each state's least-cost curtailment as a piecewise-linear function of the system load."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.grid import MOST_WORK
from engine.outages.network.flow.flow import LoadFlow

LEVELS = np.array([1.0, 1.25, 3.0])  # always solved, as multiples of the peak load
TIE = 1 + 1e-8  # a load that passes a limit by rounding alone is still served
_NOISE = 1e-8
_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Bands:
    """In `state`, `load` loses `slope`·L + `offset_kw` while the system load L is in (low_kw, high_kw]."""

    state: Array
    load: Array
    low_kw: Array
    high_kw: Array
    slope: Array
    offset_kw: Array


def _knots(flow: LoadFlow, in_service: Array, shares: Array, weights: Array, knee: Array) -> tuple[Array, Array, Array]:
    """(state, load level, curtailment by load), sorted.

    The least cost is convex in the level, so the tangents at two levels meet at the bend between them, if
    there is just one. Solving there and repeating finds every bend, for as long as the work stays in bounds.
    """
    state = np.flatnonzero(np.isfinite(knee))
    level, lost, slope = knee[state], np.zeros((len(state), shares.shape[1])), np.zeros(len(state))
    new, place = np.nonzero(knee[:, None] * TIE < LEVELS)
    at, spare = LEVELS[place], MOST_WORK // flow.grid.unknowns
    for _ in range(_ROUNDS):
        if not len(new):
            break
        demand = shares[new] * at[:, None]
        found = flow.least_cost(in_service[new], demand, weights[new])
        state, level = np.append(state, new), np.append(level, at)
        lost = np.vstack([lost, np.where(demand - found.served > _NOISE * demand, demand - found.served, 0)])
        slope = np.append(slope, ((weights[new] - found.worth) * shares[new]).sum(axis=1))
        order = np.lexsort((level, state))
        state, level, lost, slope = state[order], level[order], lost[order], slope[order]

        left = np.flatnonzero((np.diff(state) == 0) & (np.diff(slope) > _NOISE))
        span = np.diff(level)[left]
        chord = np.diff((lost * weights[state]).sum(axis=1))[left] / span
        reach = span * np.clip((slope[left + 1] - chord) / np.diff(slope)[left], 0, 1)
        bent = np.flatnonzero((reach * (chord - slope[left]) > _NOISE) & (np.minimum(reach, span - reach) > 1e-6))
        bent = bent[np.argsort(level[left[bent]] >= 1, kind="stable")][: spare // 2]  # those below the peak first
        new, at, spare = state[left[bent]], level[left[bent]] + reach[bent], spare - len(bent)
    return state, level, lost


def curtailment(flow: LoadFlow, in_service: Array, shares: Array, weights: Array, knee: Array) -> Bands:
    """The bands of the loads, whose `shares` and `weights` are by state; `knee` is the capability with those shares.

    Above the last level solved, all further load is lost.
    """
    state, level, lost = _knots(flow, in_service, shares, weights, knee)
    inner = np.flatnonzero(np.diff(state) == 0)
    high, slope, hit = np.full(len(state), np.inf), shares[state], shares[state] > 0
    high[inner] = level[inner + 1]
    slope[inner] = (lost[inner + 1] - lost[inner]) / (level[inner + 1] - level[inner])[:, None]
    hit[inner] = lost[inner] + lost[inner + 1] > 0
    offset = lost - slope * level[:, None]

    # A load's band runs on through the knots at which only other loads bend.
    runs_on = np.zeros(hit.shape, bool)
    runs_on[inner + 1] = hit[inner] & hit[inner + 1] & (abs(slope[inner + 1] - slope[inner]) < 1e-10)
    load, first = np.nonzero((hit & ~runs_on).T)
    _, last = np.nonzero((hit & ~np.roll(runs_on, -1, axis=0)).T)
    edge = flow.base_kw * TIE
    columns = state[first], load, level[first] * edge, high[last] * edge, slope[first, load]
    order = np.argsort(state[first], kind="stable")
    return Bands(*(column[order] for column in (*columns, offset[first, load] * flow.base_kw)))
