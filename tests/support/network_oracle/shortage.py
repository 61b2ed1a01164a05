"""The energy shed from connected points, by linear programmes for every state and slot (docs/methods/load-flow.md).

For networks in which at most one mesh has anything that fails, and planned work does not meet other outages.
"""

from collections import Counter
from itertools import product
from math import inf, prod

import numpy as np
from scipy.optimize import linprog

from tests.support.network_oracle.failures import failures_of
from tests.support.network_oracle.grid import ROOT, PlainNetwork, given, inside
from tests.support.network_oracle.overlaps import YEAR_H
from tests.support.network_oracle.pricing import Day


def _states(grid):
    """(chance, the vertices that are out, {feed: kW of units that are out}) of every combination of outages."""
    choices = []
    for failure in failures_of(grid):
        hours = failure.rate * failure.hours
        chance = hours / (YEAR_H if failure.kind == "planned" else YEAR_H + hours)
        choices.append([(1 - chance, (), {}), (chance, grid.segment(failure.vertices), {})])
    for row in grid.tables.get("units", ()):
        chance, lost = row["unavailability"], {(ROOT, row["node"]): row["capacity_kw"]}
        choices += [[(1 - chance, (), {}), (chance, (), lost)]] * given(row, "count", 1)
    for state in product(*choices):
        out = frozenset().union(*(vertices for _, vertices, _ in state))
        yield prod(chance for chance, _, _ in state), out, sum((Counter(lost) for _, _, lost in state), Counter())


def _shed_kw(grid, out, lost_kw, loads):
    """{order: kW} for loads [(node, order, kW)]. The highest order loses as little as it can, and then the next."""
    live = grid.supplied(out)
    edges, loads = sorted(inside(live, grid.closed)), [load for load in loads if load[0] in live]
    vertices = sorted(live - {ROOT})
    names = [*edges, *range(len(loads)), *vertices]  # flows, loads shed, and angles
    limits = [grid.limit_kw[edge] - lost_kw[edge] for edge in edges]
    ranges = [(0 if edge in grid.feeds else -kw, kw) for edge, kw in zip(edges, limits, strict=True)]
    ranges += [(0, kw) for _, _, kw in loads] + [(-inf, inf)] * len(vertices)

    def row(weights):
        return [weights.get(name, 0) for name in names]

    equal, equal_to = [], []
    for vertex in vertices:
        here = [place for place, load in enumerate(loads) if load[0] == vertex]
        flows = {edge: 1 if edge[1] == vertex else -1 for edge in edges if vertex in edge}
        equal.append(row(flows | dict.fromkeys(here, 1)))
        equal_to.append(sum(loads[place][2] for place in here))
    for branch, node in set(edges) - grid.feeds:
        if reactance := grid.branches[branch].get("reactance"):
            equal.append(row({(branch, node): reactance / 2, branch: -1, node: 1}))
            equal_to.append(0)

    shed, at_most, at_most_to = {}, [row({})], [0]
    for order in sorted({order for _, order, _ in loads}, reverse=True):
        members = row({place: 1 for place, load in enumerate(loads) if load[1] == order})
        solved = linprog(members, at_most, at_most_to, np.array(equal), equal_to, ranges)
        assert solved.success, solved.message
        shed[order] = solved.fun
        at_most.append(members)
        at_most_to.append(solved.fun + 1e-9)
    return shed


def shed_kwh(tables):
    """{shed_order: the energy shed a year from the rows that have it}, with infinity for a blank."""
    grid, day, found = PlainNetwork(tables), Day(tables), Counter()
    for chance, out, lost_kw in _states(grid):
        for slot in range(len(day.slots)) if chance else ():
            loads = [
                (grid.node_of[row["id"]], given(row, "shed_order", inf), day.load_kw(row, slot))
                for row in tables["delivery_points"]
            ]
            for order, kw in _shed_kw(grid, out, lost_kw, loads).items():
                found[order] += chance * day.share(None, slot) * YEAR_H * kw
    return found
