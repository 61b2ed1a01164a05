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
from engine.outages.network.causes import Occasions, names_of, occasions_of, together
from engine.outages.network.cautions import cautions
from engine.outages.network.elements import ACTIVE, PLANNED, TEMPORARY
from engine.outages.network.radial.waits import Waits
from engine.outages.network.shape import Shape
from engine.outages.network.transfer.metering import TieMetering, metering
from engine.outages.outages import Causes, Failures, Hits, Members, Outages, stacked, taken

_TABLES = ("delivery_points", "component_types", "busbars", "common_modes", *Network.TABLES)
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


def _point_waits(shape: Shape) -> tuple[Waits, TieMetering | None]:
    """The trace's waits for runs of points. Their `over` and `within` are gauges, or −1."""
    traced, place, limits = shape.trace.found, shape.lineup[1].astype(np.int32), shape.limits
    waits, bare, meters = traced.waits, traced.without_ties, None
    if limits and len(traced.usable):
        key = "metering", shape.trace.identity, shape.case.digest_of("delivery_points", *Network.TABLES)
        compute = partial(metering, traced, limits, shape.point_node, shape.back_fed)
        meters, over, within = shape.cache.get(key, compute, shape.trace.size // 2)
    else:
        over = within = np.full_like(waits.over, -1)
    no_gauge = np.full_like(bare.over, -1)
    blocks = replace(waits, over=over, within=within), replace(bare, over=no_gauge, within=no_gauge)
    runs = (replace(each, start=at[each.start], stop=at[each.stop]) for each, at in zip(blocks, place, strict=True))
    return stacked([taken(each, each.stop > each.start) for each in runs]), meters


def _of_failures(waits: Waits, ending: Array) -> Waits:
    """The waits of some endings, whose positions become the owners."""
    order = np.argsort(waits.owner, kind="stable")
    failure, row = matches(waits.owner[order], ending)
    return replace(taken(waits, order[row]), owner=failure)


def _hits(shape: Shape, failures: Occasions) -> tuple[Hits, TieMetering | None, Array]:
    """(the hits, their metering, the failures in which a temporary fault lasts the repair time)."""
    (waits, meters), elements = _point_waits(shape), shape.elements
    waits, mode = _of_failures(waits, failures.ending), elements.mode[failures.members[:, 0]]
    failure, hours, is_temporary = waits.owner, waits.hours, mode == TEMPORARY
    known = np.isfinite(hours)
    np.multiply(hours, failures.pace[failure], out=hours, where=known)
    is_switched = known & ((hours < failures.longest_h[failure]) | is_temporary[failure])
    hours[~is_switched] = failures.longest_h[failure[~is_switched]]
    thinned, meets = (np.flatnonzero(each[failure]) for each in (failures.thinned, failures.other_h < np.inf))
    unfelt = 1 - ratio(hours[thinned], failures.longest_h[failure[thinned]])
    waits.luck_to[thinned] -= (waits.luck_to[thinned] - waits.luck_from[thinned]) * unfelt
    hours[meets] = together(hours[meets], failures.other_h[failure[meets]])
    untimed = (mode == PLANNED) | (shape.trace.endings.recloses[failures.ending] & is_temporary)
    profile = np.where(untimed, "", of_type(shape.case, "duration_profile", elements.kind[failures.last]))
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
    """`existing` is the system of which the case is an alternative; what they share is traced once."""
    shape, targeted = Shape(case, cache, existing), _targeted(scenario)
    trace, elements = shape.trace, shape.elements
    target = of_type(case, "id", elements.kind)
    more, slower = (targeted.multipliers(name, target) for name in ("failure_rate", "duration"))
    occasions = occasions_of(trace, elements, shape.felt, more, slower)
    count = (occasions.members >= 0).sum(axis=1)
    alike = [occasions.ending, elements.kind[occasions.last], occasions.longest_h]
    if (count > 1).any():  # these differ only among overlaps
        alike += [occasions.pace, occasions.other_h, occasions.thinned]
    failure, first = distinct(*alike)
    failures = taken(occasions, first)
    kind, planned = elements.kind[failures.last], elements.mode[failures.last] == PLANNED

    hits, meters, unprotected = _hits(shape, failures)
    names = names_of(trace, elements, occasions, case["switches"]["id"])
    noted = (
        (count > 1) | (trace.endings.stuck[occasions.ending] > 0) | (elements.mode[occasions.members[:, 0]] == ACTIVE)
    )
    cause, turn = np.nonzero((occasions.members >= 0) & noted[:, None])
    return Outages(
        shape.lineup[0],
        Causes(names, failure, occasions.rate),
        Failures(
            target[failures.last],
            np.where(planned, of_type(case, "planned_profile", kind), of_type(case, "failure_profile", kind)),
            cost_factor=np.where(planned, of_type(case, "planned_cost_factor", kind, 1.0), 1.0),
            planned=planned,
            overlapping=count[first],
        ),
        hits,
        meters,
        members=Members(cause, elements.name[occasions.members[cause, turn]]),
        warnings=tuple(cautions(shape, elements.name[occasions.members[np.isin(failure, unprotected), 0]])),
    )
