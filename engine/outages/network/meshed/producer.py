"""The outages of a meshed network: rates and durations for its events, in a scenario."""

from typing import Any

import numpy as np

from engine.arrays import Array, ratio
from engine.cache import Cache
from engine.case.case import Case
from engine.case.network import Network
from engine.case.scenario import Scenario
from engine.outages.network.meshed.elements import MAINTENANCE, MESH_TABLES
from engine.outages.network.meshed.enumeration import Enumeration, enumerated
from engine.outages.outages import Causes, Failures, Hits, Members, Outages

YEAR_H = 8760

_RADIAL_ONLY = {
    "component_types": ("temporary_per_km_year", "temporary_per_year"),
    "switches": ("reclosing_h", "remote_h", "remote_failure", "transfer_failure", "capacity_kw"),
}


def _together(*hours: Array) -> Array:
    """The mean time for which some outages overlap: 1/r = Σ 1/r_k."""
    return ratio(1.0, sum(ratio(1.0, each, np.inf) for each in hours))


def _rates(rate: Array, hours: Array, count: Array, maintained: Array) -> Array:
    """Per year, from a row for each member (Billinton and Allan). Maintenance never starts during an outage."""
    one, two, three = np.where(np.isfinite(hours), hours, 0.0)
    pair = np.where(maintained, two, one + two)
    during = three**2 * (ratio(one, one + three) + ratio(two, two + three))
    triple = np.where(maintained, during, one * two + one * three + two * three)
    return rate.prod(axis=0) * np.choose(count - 1, [np.ones(len(count)), pair / YEAR_H, triple / YEAR_H**2])


def chance_of_more(unavailability: Array, order: int) -> float:
    """The probability that more than `order` independent outages are on at once."""
    none = np.concatenate([[1.0], np.cumprod(1 - unavailability)])  # out among the first i
    odds, terms = unavailability / (1 - unavailability), np.ones(len(unavailability))
    for _ in range(order):
        terms = np.concatenate([[0.0], np.cumsum(terms * odds)])[:-1]
    return float((none[:-1] * terms * unavailability).sum())  # outage i is the one too many


def _details(found: Enumeration, down_h: Array, order: int) -> dict[str, Any]:
    count = (found.members >= 0).sum(axis=1)[np.unique(found.hit_event)]
    down_h = down_h[found.on_loop]
    chance = chance_of_more(np.minimum(down_h / (YEAR_H + down_h), 1 - 1e-9), order)
    return {
        "order": order,
        "events_by_order": np.bincount(count, minlength=order + 1)[1:].tolist(),
        "left_out_probability": chance,
        "left_out_h": chance * YEAR_H,
    }


def _warnings(case: Case) -> tuple[str, ...]:
    return tuple(
        f"The column {column} of {table} applies to radial networks only, and is ignored in this meshed one."
        for table, columns in _RADIAL_ONLY.items()
        for column in columns
        if column in case[table].used_columns
    )


def meshed_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    order, types = int(case.setting("cut_order")), case["component_types"]
    tables = ("delivery_points", "component_types", *Network.TABLES, *MESH_TABLES)
    size = 1000 * sum(len(case[name]) for name in tables)
    found = cache.get(("cut sets", case.digest_of(*tables), order), lambda: enumerated(case, order), size)
    elements, members, event = found.elements, found.members.T, found.hit_event
    first, count = members[0], (members >= 0).sum(axis=0)

    def typed(column: str, blank: Any = "") -> Array:
        return np.append(types[column], np.array([blank], types[column].dtype))[elements.kind]

    planned = elements.mode == MAINTENANCE
    more, slower = (scenario.multipliers(name, typed("id")) for name in ("failure_rate", "duration"))
    # A single outage is linear in the multipliers, so the methods apply them.
    overlap = count > 1
    rate = np.where(overlap, np.append(elements.rate * more, 1.0)[members], np.append(elements.rate, 1.0)[members])
    pace = np.where(overlap, slower[first], 1.0)
    hours = np.append(elements.hours * slower, np.inf)[members]
    hours[0] = np.fmin(elements.hours[first], found.switching_h) * pace
    maintained = np.asarray(np.append(planned, False)[members].any(axis=0))

    wait_h = np.minimum(found.wait_h, elements.hours[first][event]) * pace[event]
    lasting = np.minimum(wait_h, np.where(overlap, _together(*hours), np.inf)[event])
    duration_h = np.where(np.isnan(found.switching_h[event]), lasting, _together(wait_h, hours[1, event]))
    cause, place = np.nonzero((found.members >= 0) & (found.name != elements.name[first])[:, None])
    alone = planned[first]
    return Outages(
        found.order,
        Causes(found.name, np.arange(len(first)), found.share * _rates(rate, hours, count, maintained)),
        Failures(
            typed("id")[first],
            np.where(alone, typed("planned_profile")[first], typed("failure_profile")[first]),
            cost_factor=np.where(alone, typed("planned_cost_factor", 1.0)[first], 1.0),
            planned=alone,
            in_scenario=overlap,
        ),
        Hits(
            event,
            found.start,
            found.stop,
            duration_h,
            np.zeros(len(event)),
            np.where(alone, "", typed("duration_profile")[first])[event],
        ),
        members=Members(cause, elements.name[found.members[cause, place]]),
        details={"cut_sets": _details(found, elements.rate * more * elements.hours * slower, order)},
        warnings=_warnings(case),
    )
