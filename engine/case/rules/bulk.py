"""Rules for a network with ratings or generating units."""

from collections.abc import Iterator

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.grid import is_composite
from engine.case.problems import Problem


def reactances_are_whole(case: Case) -> Iterator[Problem]:
    branches = case["branches"]
    given = branches.given("reactance")
    if not given.any():
        return
    message = "Other branches have a reactance, and the DC flow needs one for each. Fill it in, or clear them all."
    yield from branches.problems(~given, "reactance", message)
    if not branches.given("rating_kw").any():
        message = "No branch has a rating, so the reactances change nothing. Fill in rating_kw to limit the flows."
        yield Problem("branches", message, column="rating_kw", warning=True)


def units_are_placed(case: Case) -> Iterator[Problem]:
    if is_composite(case):
        message = "In a network with ratings or with units at its nodes, every unit needs a node. Fill it in."
        yield from case["units"].problems(~case["units"].given("node"), "node", message)


def sources_leave_room_for_units(case: Case) -> Iterator[Problem]:
    sources, units = case["sources"], case["units"]
    if is_composite(case) and len(units):
        message = (
            "This source has no limit, so the units on its node can never be missed. "
            "Fill in its capacity, or remove the row: a node with units needs no source."
        )
        shared = lookup(sources["node"], units["node"]) >= 0
        yield from sources.problems(shared & ~sources.given("capacity_kw"), "capacity_kw", message, warning=True)


RULES = (reactances_are_whole, units_are_placed, sources_leave_room_for_units)
