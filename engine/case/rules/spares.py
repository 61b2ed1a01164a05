"""Rules for pools of spares, and for faults beyond repair."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import lookup, sums
from engine.case.case import Case
from engine.case.problems import Problem


def pools_are_complete(case: Case) -> Iterator[Problem]:
    types = case["component_types"]
    pooled = types.given("spares")
    message = "A pool of spares needs the time that a new unit takes to arrive. Fill it in, in years."
    yield from types.problems(pooled & ~types.given("delivery_years"), "delivery_years", message)
    message = "A pool of spares needs the yearly cost of holding one. Fill it in."
    yield from types.problems(pooled & ~types.given("spare_cost_per_year"), "spare_cost_per_year", message)


def pools_apply(case: Case) -> Iterator[Problem]:
    types, branches = case["component_types"], case["branches"]
    pooled = types.given("spares")
    described = types.given("delivery_years") | types.given("spare_cost_per_year") | types.given("spare_demand_factor")
    message = "The delivery time and cost of spares have no effect without their number. Fill it in; 0 is none."
    yield from types.problems(described & ~pooled, "spares", message, warning=True)
    if not pooled.any():
        return
    kind = lookup(branches["type"], types["id"]) + 1
    own = sums(kind, branches["beyond_repair_share"] > 0, len(types) + 1)[1:] > 0
    drawn_on = own | (types["beyond_repair_share"] > 0) | (types["life_mode"] == "end_of_life")
    message = "No fault of this type is beyond repair, so its spares are never used. Fill in the share that is."
    yield from types.problems(pooled & ~drawn_on, "beyond_repair_share", message, warning=True)
    if case.network.has_loops:
        shared = (types["spares"] > 0) & drawn_on & (np.bincount(kind, minlength=len(types) + 1)[1:] > 1)
        message = (
            "Faults are taken to find a spare independently. Where two of this type back each other up, the second "
            "to fail is in truth likelier to find none, so the cost of losing both is understated."
        )
        yield from types.problems(shared, "spares", message, warning=True)


RULES = (pools_are_complete, pools_apply)
