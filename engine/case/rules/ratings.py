"""Rules for a network with ratings or generating units."""

from collections.abc import Iterator

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.problems import Problem


def reactances_have_ratings(case: Case) -> Iterator[Problem]:
    branches = case["branches"]
    if branches.given("reactance").any() and not branches.given("rating_kw").any():
        message = "No branch has a rating, so the reactances change nothing. Fill in rating_kw to limit the flows."
        yield Problem("branches", message, column="rating_kw", warning=True)


def sources_leave_room_for_units(case: Case) -> Iterator[Problem]:
    sources, units = case["sources"], case["units"]
    if len(case["branches"]) and len(units):
        message = (
            "This source has no limit, so the units on its node can never be missed. "
            "Fill in its capacity, or remove the row: a node with units needs no source."
        )
        shared = lookup(sources["node"], units["node"]) >= 0
        yield from sources.problems(shared & ~sources.given("capacity_kw"), "capacity_kw", message, warning=True)


RULES = (reactances_have_ratings, sources_leave_room_for_units)
