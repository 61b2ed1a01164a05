"""How long shortages last, and when in the year they come."""

import numpy as np

from engine.arrays import Array, Numbering, ratio
from engine.case.demand.profiles import Ongoing
from engine.outages.network.flow.flow_study import Shortage
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.modes import OutageTiming
from engine.outages.outages import YEAR_H


def _summed(group: Array, values: Array, count: int) -> Array:
    total = np.zeros((count, *values.shape[1:]))
    np.add.at(total, group, values)
    return total


def shortage_rates(shortage: Shortage, loads: Loads, short: Array, row: Array) -> tuple[Array, Array]:
    """Two arrays by state and lot: how fast shortages end, and the share of them that a repair ends.

    The first is the shortages that begin for each year short, which is 8760 over their mean length in hours. The second
    is also the share that an outage begins.

    A lot is short in the moments `short[row[state, level, lot]]`. A shortage is begun by an outage or by a rise of the
    load, but not by passing from one short state to another. States that differ only in units are pooled. So is a state
    with those that have one outage fewer and are short in the same moments.
    """
    states, chances, weights, steps = shortage.states, shortage.chances, shortage.forecast[1], shortage.states.steps
    patterns = Numbering[bytes]()
    of_row = np.array([patterns.number(each.tobytes()) for each in short])
    short, pattern = short[np.unique(of_row, return_index=True)[1]], of_row[row]
    now, before = pattern[steps.state], pattern[steps.without]
    pairs, pair = np.unique(now * len(short) + before, return_inverse=True)
    newly = ((short[pairs // len(short)] & ~short[pairs % len(short)]) @ loads.time)[pair].reshape(now.shape)

    count, family, probability = len(pattern), states.units_running, chances.probability[:, None]
    years = _summed(family, probability * (weights @ (short @ loads.time)[pattern]), count)
    begun = _summed(family, probability * YEAR_H * (weights @ loads.starts(short)[pattern]), count)
    by_outage = _summed(family[steps.state], chances.step_frequency[:, None] * (weights @ newly), count)
    begun += by_outage

    # Each step that is not a unit's has its like among the states with all units running.
    circuit = np.flatnonzero(states.of_mode["unit_node"][steps.mode] < 0)
    like = np.searchsorted(
        steps.state * len(states.modes) + steps.mode, family[steps.state] * len(states.modes) + steps.mode
    )
    differs = _summed(like[circuit], (now != before).any(axis=1)[circuit], len(like))
    own = circuit[like[circuit] == circuit]
    state, without = steps.state[own], steps.without[own]
    passed = (differs[own] == 0) * chances.step_repair_rate[own, None]
    pooled = _summed(state, passed, count)
    passed /= np.where(pooled > 0, pooled, 1)[state]
    layers = [np.flatnonzero(states.size[state] == size) for size in range(1, states.size[-1] + 1)]
    for layer in reversed(layers):
        for total in (years, begun, by_outage):
            np.add.at(total, without[layer], total[state[layer]] * passed[layer])
    rate, of_outages = np.maximum(ratio(begun, years), 1) * (pooled == 0), ratio(by_outage, years) * (pooled == 0)
    for layer in layers:
        for each in (rate, of_outages):
            np.add.at(each, state[layer], each[without[layer]] * passed[layer])
    return rate[family], ratio(of_outages, rate)[family].round(3)


def last_out(shortage: Shortage, row: Array) -> tuple[Array, Array, Array]:
    """(state, mode, share of the state's entries) for each mode that can go out last, and so gives its timing.

    `row` is by state, level and lot, and equal where the shedding is. Modes that change nothing of it are passed over.
    The mode −1 is for shedding that is the same with nothing out.
    """
    steps, chances, count = shortage.states.steps, shortage.chances, len(row)
    planned, normal = shortage.states.of_mode["planned"][steps.mode], (row == row[0]).all(axis=(1, 2))
    matters = (row[steps.state] != row[steps.without]).any(axis=(1, 2))
    precedence = np.where(matters, 3 - planned, 1 - planned)
    first = np.zeros(count, int)
    np.maximum.at(first, steps.state, precedence)
    weight = np.where(planned, 1, chances.step_frequency) * (precedence == first[steps.state]) * ~normal[steps.state]
    kept = np.flatnonzero(weight)
    share = weight[kept] / _summed(steps.state, weight, count)[steps.state[kept]]
    normal = np.flatnonzero(normal)
    return (
        np.append(normal, steps.state[kept]),
        np.append(np.full(len(normal), -1), steps.mode[kept]),
        np.append(np.ones(len(normal)), share),
    )


def timing_of(shortage: Shortage, state: int, mode: int) -> OutageTiming:
    """When in the year a state is under way, if `mode` goes out last: from when its profile has it begin, for its stay.

    The stays of states of several outages are rounded to powers of two, which keeps the distinct timings few.
    """
    timing = shortage.states.modes[mode].timing if mode >= 0 else OutageTiming()
    if not timing.failure_profile:
        return timing
    stay_h = YEAR_H / shortage.chances.repair_rate[state]
    stay_h = round(stay_h, 9) if shortage.states.size[state] == 1 else 2.0 ** round(np.log2(stay_h) + 1e-9)
    if stay_h <= 1:
        return timing
    return timing._replace(failure_profile=Ongoing(str(timing.failure_profile), float(stay_h)))
