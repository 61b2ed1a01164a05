"""Pools of spares. Each fault beyond repair takes a spare, if one is left, and orders a new unit.

The number on order is Poisson, with the mean `demand` × delivery time. That holds while few of a type are out at once.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from engine.arrays import Array, ratio
from engine.case.case import Case
from engine.case.scenario import Scenario

_YEAR_H = 8760


class Pools(NamedTuple):
    """Each array is (component types,). A type with no pool always has a spare."""

    demand: Array  # faults a year that draw on it
    no_spare: Array  # the chance that such a fault finds none
    wait_h: Array  # the mean wait for a delivery, when it finds none


def stock_out(on_order: Array, spares: Array) -> tuple[Array, Array]:
    """(the chance of no spare, the mean wait then as a share of the delivery time), elementwise.

    With X on order, whose mean is m, these are P(X ≥ s) and E[max(X − s, 0)] / (m·P(X ≥ s)).
    """
    chance = np.where(spares > 0, gammainc(np.maximum(spares, 1), on_order), 1.0)
    return chance, 1 - spares * ratio(gammainc(spares + 1, on_order), on_order * chance) * (chance > 0)


def pools_of(case: Case, beyond_repair_rate: Array) -> Pools:
    """From each type's faults beyond repair a year, (component types,)."""
    types = case["component_types"]
    demand, years = beyond_repair_rate * types["spare_demand_factor"], np.nan_to_num(types["delivery_years"])
    chance, wait = stock_out(demand * years, np.nan_to_num(types["spares"]))
    return Pools(demand, chance * types.given("spares"), wait * years * _YEAR_H)


def has_spares(case: Case) -> bool:
    return bool(case["component_types"].given("spares").any())


def holding_cost(case: Case) -> float:
    """Money a year for all the spares."""
    types = case["component_types"]
    return float(np.nansum(types["spares"] * types["spare_cost_per_year"]))


def with_spare_demand(case: Case, scenario: Scenario) -> Case:
    """The case with its pools drawn on at the scenario's failure rates. The methods multiply the rates themselves."""
    types = case["component_types"]
    if not has_spares(case) or ((more := scenario.multipliers("failure_rate", types["id"])) == 1).all():
        return case
    factors, pooled = types["spare_demand_factor"] * more, np.flatnonzero(types.given("spares")).tolist()
    return case.replaced(types.with_cells("spare_demand_factor", {row: factors[row] for row in pooled}))
