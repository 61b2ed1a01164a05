"""Whether a case has cut sets to study, and how much that study covers."""

from typing import Any

import numpy as np

from engine.arrays import Array, distinct, groups
from engine.cache import Cache
from engine.case.case import Case
from engine.case.rules.unapplied import has_limits
from engine.case.scenario import Scenario
from engine.case.supply.components import of_type
from engine.outages.network.contingencies import contingencies_of
from engine.outages.network.elements import TEMPORARY
from engine.outages.network.traced_network import TracedNetwork
from engine.outages.outages import YEAR_H


def has_cut_sets(case: Case) -> bool:
    """Whether the network has closed loops, joined sources, limits or data for substations."""
    if not len(case["branches"]):
        return False
    in_stations = len(case["busbars"]) or len(case["common_modes"]) or (case["switches"]["active_per_year"] > 0).any()
    return bool(in_stations or case.network.has_loops or has_limits(case))


def chance_of_more(unavailability: Array, order: int) -> float:
    """The probability that more than `order` independent outages are on at once, from that of each."""
    none = np.concatenate([[1.0], np.cumprod(1 - unavailability)])  # out among the first i
    odds, terms = unavailability / (1 - unavailability), np.ones(len(unavailability))
    for _ in range(order):
        terms = np.concatenate([[0.0], np.cumsum(terms * odds)])[:-1]
    return float((none[:-1] * terms * unavailability).sum())  # outage i is the one too many


def _left_out(network: TracedNetwork, scenario: Scenario, order: int) -> float:
    """The chance that more than `order` elements are out at once in some mesh."""
    elements, sites, tree = network.elements, network.sites, network.segments.tree
    target = of_type(network.case, "id", elements.kind)
    rate_factor, duration_factor = (scenario.multipliers(name, target) for name in ("failure_rate", "duration"))
    down_h = elements.rate * rate_factor * elements.hours * duration_factor * (elements.mode != TEMPORARY)
    segment = elements.site.copy()
    for element in np.flatnonzero(elements.site >= sites.count):
        segment[element] = max(sites.zone(int(elements.site[element])), key=lambda each: tree.in_mesh[each])
    meshed = np.flatnonzero(tree.in_mesh[segment])
    down = np.minimum(down_h / (YEAR_H + down_h), 1 - 1e-9)[meshed]
    chances = np.array([chance_of_more(down[rows], order) for rows in groups(tree.parent[segment[meshed]])])
    return float(-np.expm1(np.log1p(-np.minimum(chances, 1 - 1e-16)).sum())) + 0.0


def cut_set_findings(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> dict[str, Any]:
    """`cut_sets` in the JSON."""
    network, order = TracedNetwork(case, cache, existing), int(case.setting("cut_order"))
    ones = np.ones(len(network.elements.rate))
    contingencies = contingencies_of(network.trace, network.elements, network.felt, ones, ones)
    felt = network.felt[contingencies.outcome]
    members = contingencies.members[felt]
    events = members[distinct(contingencies.outcome[felt], *members.T)[1]]
    chance = _left_out(network, scenario, order)
    return {
        "order": order,
        "events_by_order": np.bincount((events >= 0).sum(axis=1), minlength=order + 1)[1:].tolist(),
        "left_out_probability": chance,
        "left_out_h": chance * YEAR_H,
    }
