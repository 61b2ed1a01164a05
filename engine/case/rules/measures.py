"""Rules for the price list. It describes the existing system, so alternatives are not checked against it."""

from collections.abc import Iterator

import numpy as np

from engine.case.case import Case
from engine.case.problems import Problem, listed
from engine.case.rules.declared import unknown_names
from engine.case.schema import MEASURE_KINDS

_NEEDED = (
    ("cable", "type", "the component type that the line gets"),
    ("tie", "from_node", "the node at one end"),
    ("tie", "to_node", "the node at the other end"),
    ("local_generation", "capacity_kw", "its power in kW"),
)
_USED_BY = {
    "investment_per_km": ("cable", "tie"),
    "switching_h": ("disconnector", "remote_control", "fuse", "breaker", "recloser", "tie"),
    "reclosing_h": ("recloser",),
    "type": ("cable", "tie"),
    "from_node": ("tie",),
    "to_node": ("tie",),
    "length_km": ("tie",),
    "capacity_kw": ("local_generation", "fuse"),
    "delivery_point": ("local_generation",),
}


def names_are_known(case: Case) -> Iterator[Problem]:
    for column in case["measures"].schema.columns:
        if column.refers:
            yield from unknown_names(case, case["measures"], column)


def kinds_have_what_they_need(case: Case) -> Iterator[Problem]:
    table = case["measures"]
    for kind, column, what in _NEEDED:
        blank = (table["kind"] == kind) & ~table.given(column)
        yield from table.problems(blank, column, f"A measure of kind {kind} needs this. Fill in {what}.")
    for column, kinds in _USED_BY.items():
        idle = table.given(column) & np.isin(table["kind"], [kind for kind in MEASURE_KINDS if kind not in kinds])
        message = f"This has no effect on this kind; it is for {listed(kinds)}. Leave it blank."
        yield from table.problems(idle, column, message, warning=True)


def ties_can_be_built(case: Case) -> Iterator[Problem]:
    table, types = case["measures"], case["component_types"]
    ties = table["kind"] == "tie"
    same = ties & table.given("to_node") & (table["from_node"] == table["to_node"])
    yield from table.problems(same, "to_node", "Both ends are the same node. Choose another for one of them.")
    by_length = (table["investment_per_km"] > 0) | np.isin(table["type"], types["id"][types["rate_per_km_year"] > 0])
    message = "This tie's price or failure rate is per km. Fill in its length."
    yield from table.problems(ties & by_length & ~table.given("length_km"), "length_km", message)


RULES = (names_are_known, kinds_have_what_they_need, ties_can_be_built)
