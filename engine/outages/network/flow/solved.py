"""All that the load flows say about a case. No slider changes it."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, number, offsets, ratio, sums
from engine.case.case import Case
from engine.case.damage import read_damage
from engine.case.grid import grid_of
from engine.case.loads import slot_loads
from engine.case.problems import refusal
from engine.case.scenario import Scenario
from engine.outages.network.flow.curves import Bands, curtailment
from engine.outages.network.flow.flow import LoadFlow, connected
from engine.outages.network.flow.states import States

_LEAST_WEIGHT = 1e-4  # even load that costs nothing is served where it can be


@dataclass(frozen=True, eq=False)
class Solved:
    """A load is the points on one node that have one customer mix: `points[first_point[i]:first_point[i + 1]]`."""

    states: States
    order: int
    points: Array
    first_point: Array
    shares: Array  # by load, of the system's peak
    capability_kw: Array  # by state
    cut_off: Array  # by state, the share of the load that no source reaches
    bands: Bands  # of the loads that are still connected


def _weights(case: Case, mix: Array, stay_h: Array) -> Array:
    """By state and load, the cost of a kW lost for the state's mean stay, relative to the dearest."""
    damage, sectors = read_damage(case["damage_functions"]), case["sectors"]
    factor = dict(zip(sectors["id"], sectors["price_factor"], strict=True))
    names = number(case["delivery_points"]["sector"])[1]
    cost = np.column_stack([damage[name](stay_h) * factor.get(name, 1.0) for name in names]) @ mix.T
    weights = np.maximum(ratio(cost, cost.max(axis=1, keepdims=True)), _LEAST_WEIGHT)
    return weights * (1 + np.linspace(1e-4, 0, len(mix)))  # of equally dear loads, the last listed is shed first


def solve(case: Case) -> Solved:
    grid = grid_of(case)
    order = grid.affordable_order(int(case.setting("outage_order")))
    if not order:
        raise refusal(
            f"A load-flow study of {len(case['branches']):,} branches is too large, even with one out at a time. Model "
            "only the bulk network, or clear rating_kw, the sources' capacity_kw and the units' nodes.",
            "branches",
        )
    states, loads = States.up_to(grid, order), slot_loads(case, Scenario())
    node = case.network.point_nodes(case["delivery_points"])
    points = np.flatnonzero(node >= 0)
    scale_kw = loads.scale_kw[points]
    peak_kw = scale_kw @ loads.shapes[:, np.argmax(scale_kw.sum(axis=0) @ loads.shapes)]
    mix = ratio(scale_kw, scale_kw.sum(axis=1, keepdims=True))
    load, first = distinct(node[points], *mix.round(9).T)

    flow = LoadFlow(grid, node[points[first]], peak_kw.sum() or 1.0)
    shares, in_service = sums(load, peak_kw, len(first)) / flow.base_kw, states.in_service
    reached = connected(grid, in_service)[:, flow.load_node]
    knee, cut_off = flow.capability(in_service, shares * reached), ~reached @ shares
    weights = _weights(case, mix[first], states.chances(Scenario()).stay_h)
    return Solved(
        states,
        order,
        points[np.argsort(load, kind="stable")],
        offsets(load, len(first)),
        shares,
        np.where(cut_off > 0, 0, knee * flow.base_kw),
        cut_off,
        curtailment(flow, in_service, shares * reached, weights, knee),
    )
