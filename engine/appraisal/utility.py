"""What failures cost the utility itself, and the limits that it must keep (Kjølle 1996, Eq. 5.1)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, first_of, sums
from engine.case.case import EXISTING, Case
from engine.case.components import components_of
from engine.case.problems import Problem
from engine.case.scenario import Scenario
from engine.methods.solver import DEFAULT_METHOD, SIMULATIONS, Solver
from engine.methods.tally import COUNT, HOURS

_LIMITS = {"max_interruptions": COUNT, "max_outage_h": HOURS}
MOST_BREACHES = 20


@dataclass(frozen=True)
class Breach:
    """A point whose yearly mean is above its limit, which is a column of `delivery_points`."""

    point: str
    limit: str
    allowed: float
    value: float


def _event_prices(case: Case) -> Array:
    """The repair cost of each event: the highest on its rows."""
    codes, ids = case["events"].numbered
    prices = np.zeros(len(ids))
    np.maximum.at(prices, codes, case["events"]["repair_cost"])
    return prices


def repairs(case: Case, scenario: Scenario) -> tuple[Array, Array]:
    """(component types and events, their repair cost a year). Failures that interrupt nobody count too."""
    types, events = case["component_types"], case["events"]
    names: list[Array] = [np.zeros(0, object)]
    costs: list[Array] = [np.zeros(0)]
    if types.given("repair_cost").any():
        parts = components_of(case)
        names.append(types["id"])
        costs.append(sums(parts.kind + 1, parts.rate, len(types) + 1)[1:] * types["repair_cost"])
    if events.given("repair_cost").any():
        codes, ids = events.numbered
        names.append(ids)
        costs.append(events["rate_per_year"][first_of(codes, len(ids))] * _event_prices(case))
    targets = np.concatenate(names)
    return targets, np.concatenate(costs) * scenario.multipliers("failure_rate", targets)


def breaches(solver: Solver, method: str, alternative: str = EXISTING) -> tuple[Breach, ...]:
    """The limits that a system breaks at the first year's load, worst first. Chance and ranges play no part."""
    points, found = solver.built(alternative)["delivery_points"], []
    for limit, quantity in _LIMITS.items():
        if points.given(limit).any():
            codes, ids = points.numbered
            allowed = np.full(len(ids), np.inf)
            np.fmin.at(allowed, codes, points[limit])
            exact = DEFAULT_METHOD if method in ("fuzzy", *SIMULATIONS) else method
            values = solver.expectation(alternative, exact).by_point[quantity]
            over = np.flatnonzero(values > allowed * (1 + 1e-9) + 1e-12)
            worst = over[np.argsort(allowed[over] / values[over], kind="stable")[:MOST_BREACHES]]
            found += [Breach(str(ids[at]), limit, float(allowed[at]), float(values[at])) for at in worst]
    return tuple(sorted(found, key=lambda each: each.allowed / each.value)[:MOST_BREACHES])


def doubts(case: Case, years: int) -> Iterator[Problem]:
    """Entries that the appraisal cannot use as they stand."""
    table, events = case["alternatives"], case["events"]
    unpriced = (table["losses_kwh"] != 0) & ~table.given("loss_price")
    yield from table.problems(unpriced, "loss_price", "The losses count as free. Fill in their price.", True)
    untimed = (table["maintenance_cost"] > 0) & ~table.given("maintenance_interval_years")
    message = "The maintenance is charged every year. Fill in the years between."
    yield from table.problems(untimed, "maintenance_interval_years", message, True)
    message = f"This is after the horizon of {years} years, so the NPV is 0. Start earlier or lengthen the horizon."
    yield from table.problems(table["start_year"] > years, "start_year", message, True)
    if events.given("repair_cost").any():
        lower = events.given("repair_cost") & (events["repair_cost"] < _event_prices(case)[events.numbered[0]])
        message = "Another row of this event gives more, and that is used. Give the event's whole repair cost once."
        yield from events.problems(lower, "repair_cost", message, True)
