"""What failures cost the utility itself (Kjølle 1996, Eq. 5.1)."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array, first_of, sums
from engine.case.ageing.assets import replacement_prices
from engine.case.case import Case
from engine.case.problems import Problem
from engine.case.scenario import Scenario
from engine.case.supply.components import common_mode_branches, components_of, of_type

_MENDING = ("repair_cost", "safety_cost", "environment_cost")
_OTHER_PRICES = ("temporary_repair_cost", "replacement_cost", "replacement_cost_per_km")


def _event_prices(case: Case) -> Array:
    """The repair cost of each event: the highest on its rows."""
    codes, ids = case["events"].numbered
    prices = np.zeros(len(ids))
    np.maximum.at(prices, codes, case["events"]["repair_cost"])
    return prices


def mending_price(case: Case, kind: Array) -> Array:
    """The repair of one lasting fault and its harm to people and the environment, by the numbers of some types."""
    return np.sum([of_type(case, name, kind, 0.0) for name in _MENDING], axis=0)


def repair_costs(case: Case, kind: Array, rate: Array, temporary_rate: Array) -> Array:
    """Money a year for mending each component, from its type's number and its lasting and temporary faults a year."""
    price, temporary = (of_type(case, name, kind, 0.0) for name in ("repair_cost", "temporary_repair_cost"))
    return rate * mending_price(case, kind) + temporary_rate * np.where(np.isnan(temporary), price, temporary)


def repairs(case: Case, scenario: Scenario) -> tuple[Array, Array]:
    """(component types and events, their repair cost a year). Failures that interrupt nobody count too."""
    types, events, modes = case["component_types"], case["events"], case["common_modes"]
    priced = *((types, name) for name in (*_MENDING, *_OTHER_PRICES)), (modes, "repair_cost")
    names: list[Array] = [np.zeros(0, object)]
    costs: list[Array] = [np.zeros(0)]
    if any(table.given(column).any() for table, column in priced):
        parts, (branch, leading) = components_of(case), common_mode_branches(case)
        own = repair_costs(case, parts.kind, parts.rate, parts.temporary_rate)
        length_km = np.append(case["branches"]["length_km"], np.zeros(len(case["busbars"])))
        own += parts.rate * parts.beyond_repair * np.nan_to_num(replacement_prices(case, parts.kind, length_km))
        price = np.where(
            modes.given("repair_cost"), modes["repair_cost"], of_type(case, "repair_cost", parts.kind, 0)[branch]
        )
        kind, cost = np.append(parts.kind, parts.kind[leading]), np.append(own, modes["rate_per_year"] * price)
        count = len(types) + 1 if (kind < 0) @ cost else len(types)  # common modes of branches with no type come last
        names.append(np.append(types["id"], "")[:count])
        costs.append(sums(kind % (len(types) + 1), cost, len(types) + 1)[:count])
    if events.given("repair_cost").any():
        codes, ids = events.numbered
        names.append(ids)
        costs.append(events["rate_per_year"][first_of(codes, len(ids))] * _event_prices(case))
    targets = np.concatenate(names)
    return targets, np.concatenate(costs) * scenario.multipliers("failure_rate", targets)


def unusable_entries(case: Case, years: int) -> Iterator[Problem]:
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
