"""The outages in which points of a network lose their connection."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import Array, distinct, matches, ratio
from engine.cache import Cache, without_collecting
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.supply.components import of_type
from engine.case.supply.network import Network
from engine.outages.network.contingencies import Contingencies, contingencies_of, names_of, overlap_h
from engine.outages.network.elements import ACTIVE, PLANNED, TEMPORARY
from engine.outages.network.radial.waits import Waits
from engine.outages.network.trace_warnings import trace_warnings
from engine.outages.network.traced_network import TracedNetwork
from engine.outages.network.transfer.metering import TieMetering, metering
from engine.outages.outages import Causes, Failures, Hits, Members, Outages, stacked, taken

_TABLES = ("delivery_points", "component_types", "busbars", "common_modes", *Network.TABLES)
_CARRYING = ("id", "from_node", "to_node", "rating_kw", "reactance")  # all that limits take from the branches
_SETTINGS = ("cut_order", "assume_breakers", "islanding")


def _targeted(scenario: Scenario) -> Scenario:
    """The multipliers that name a target. In an overlap they act on one member, so the methods cannot apply them."""
    return scenario.only(("failure_rate", "duration")).set("failure_rate", None).set("duration", None)


def interruption_key(case: Case, scenario: Scenario) -> Hashable:
    """All that `network_outages` depends on."""
    targeted = _targeted(scenario)
    settings = tuple(case.setting(key) for key in _SETTINGS)
    in_overlaps = targeted if targeted.entries and case.network.has_loops else None
    return "network", case.digest_of(*_TABLES), settings, in_overlaps


def _point_waits(network: TracedNetwork) -> tuple[Waits, TieMetering | None]:
    """The trace's waits for runs of points. Their `over` and `within` are gauges, or −1."""
    traced, place, limits = network.trace.found, network.lineup[1].astype(np.int32), network.limits
    waits, bare, meters = traced.waits, traced.without_ties, None
    if limits and len(traced.usable):
        tables = network.case.digest_of("delivery_points", *(name for name in Network.TABLES if name != "branches"))
        key = "metering", network.trace.identity, tables, network.case["branches"].digest_of(_CARRYING)
        compute = partial(metering, traced, limits, network.point_node, network.back_fed)
        meters, over, within = network.cache.get(key, compute, network.trace.size // 2)
    else:
        over = within = np.full_like(waits.over, -1)
    no_gauge = np.full_like(bare.over, -1)
    blocks = replace(waits, over=over, within=within), replace(bare, over=no_gauge, within=no_gauge)
    runs = (replace(each, start=at[each.start], stop=at[each.stop]) for each, at in zip(blocks, place, strict=True))
    return stacked([taken(each, each.stop > each.start) for each in runs]), meters


def _of_failures(waits: Waits, outcome: Array) -> Waits:
    """The waits of some outcomes, whose positions become the owners."""
    order = np.argsort(waits.owner, kind="stable")
    failure, row = matches(waits.owner[order], outcome)
    return replace(taken(waits, order[row]), owner=failure)


def _hits(network: TracedNetwork, failures: Contingencies) -> tuple[Hits, TieMetering | None, Array]:
    """(the hits, their metering, the failures in which a temporary fault lasts the repair time)."""
    (waits, meters), elements = _point_waits(network), network.elements
    waits, mode = _of_failures(waits, failures.outcome), elements.mode[failures.members[:, 0]]
    failure, hours, is_temporary = waits.owner, waits.hours, mode == TEMPORARY
    known = np.isfinite(hours)
    np.multiply(hours, failures.pace[failure], out=hours, where=known)
    is_switched = known & ((hours < failures.longest_h[failure]) | is_temporary[failure])
    hours[~is_switched] = failures.longest_h[failure[~is_switched]]
    thinned, meets = (np.flatnonzero(each[failure]) for each in (failures.thinned, failures.other_h < np.inf))
    unfelt = 1 - ratio(hours[thinned], failures.longest_h[failure[thinned]])
    waits.luck_to[thinned] -= (waits.luck_to[thinned] - waits.luck_from[thinned]) * unfelt
    hours[meets] = overlap_h(hours[meets], failures.other_h[failure[meets]])
    untimed = (mode == PLANNED) | (network.trace.outcomes.recloses[failures.outcome] & is_temporary)
    profile = np.where(untimed, "", of_type(network.case, "duration_profile", elements.kind[failures.last]))
    hits = Hits(
        failure,
        waits.start,
        waits.stop,
        hours,
        np.broadcast_to(0.0, len(failure)),
        profile[failure],
        is_repair=~is_switched & ~np.isin(mode, (PLANNED, ACTIVE))[failure],
        luck_from=waits.luck_from,
        luck_to=waits.luck_to,
        over=waits.over,
        within=waits.within,
    )
    return hits, meters, failure[~known & is_temporary[failure]]


@without_collecting()
def network_outages(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> Outages:
    """The network's loss of connection. Of the scenario, only targeted multipliers within overlaps are applied.

    `existing` is the system of which the case is an alternative; what they share is traced once.
    """
    network, targeted = TracedNetwork(case, cache, existing), _targeted(scenario)
    trace, elements = network.trace, network.elements
    target = of_type(case, "id", elements.kind)
    rate_factor, duration_factor = (targeted.multipliers(name, target) for name in ("failure_rate", "duration"))
    contingencies = contingencies_of(trace, elements, network.felt, rate_factor, duration_factor)
    count = (contingencies.members >= 0).sum(axis=1)
    alike = [contingencies.outcome, elements.kind[contingencies.last], contingencies.longest_h]
    if (count > 1).any():  # these differ only among overlaps
        alike += [contingencies.pace, contingencies.other_h, contingencies.thinned]
    failure, first = distinct(*alike)
    failures = taken(contingencies, first)
    kind, planned = elements.kind[failures.last], elements.mode[failures.last] == PLANNED

    hits, meters, unprotected = _hits(network, failures)
    names = names_of(trace, elements, contingencies, case["switches"]["id"])
    noted = (
        (count > 1)
        | (trace.outcomes.stuck[contingencies.outcome] > 0)
        | (elements.mode[contingencies.members[:, 0]] == ACTIVE)
    )
    cause, turn = np.nonzero((contingencies.members >= 0) & noted[:, None])
    return Outages(
        network.lineup[0],
        Causes(names, failure, contingencies.rate),
        Failures(
            target[failures.last],
            np.where(planned, of_type(case, "planned_profile", kind), of_type(case, "failure_profile", kind)),
            cost_factor=np.where(planned, of_type(case, "planned_cost_factor", kind, 1.0), 1.0),
            planned=planned,
            overlapping=count[first],
        ),
        hits,
        meters,
        members=Members(cause, elements.name[contingencies.members[cause, turn]]),
        warnings=tuple(trace_warnings(network, elements.name[contingencies.members[np.isin(failure, unprotected), 0]])),
        faults=np.append(elements.fault, -1).astype(np.int32)[contingencies.members],
    )
