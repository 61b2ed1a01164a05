"""What a case leaves without effect, whichever model of supply it has. `check` and every result say so."""

from collections.abc import Iterator

from engine.case.case import Case
from engine.case.problems import listed
from engine.case.supply.common_bus import bus_units
from engine.case.supply.components import components_of

NOTHING_FAILS = (
    "Nothing in this case can fail, so only an overload can interrupt supply. "
    "Give the branches a type or a rate_per_year, or add events or units with outages."
)
_FOR_UNITS = ("forecast_spread", "operating_reserve_kw", "risk_target")
_UNIT_OUTAGES = (
    *((table, column) for table in ("units", "neighbour_units") for column in ("unavailability", "start_failure")),
    ("derated_states", "probability"),
    ("neighbours", "tie_unavailability"),
)
_LIMITS = (("branches", "rating_kw"), ("sources", "capacity_kw"), ("units", "node"))


def has_limits(case: Case) -> bool:
    """Whether a rating, a source or a unit on a node limits what the network can deliver."""
    return len(case["branches"]) > 0 and any(case[table].given(column).any() for table, column in _LIMITS)


def has_any_limit(case: Case) -> bool:
    """Whether the network has limits, or a tie has a capacity of its own."""
    return has_limits(case) or bool(case["switches"].given("capacity_kw").any())


def parts_can_fail(case: Case) -> bool:
    """Whether any event or part of the network has outages."""
    if any(case[name]["rate_per_year"].any() for name in ("events", "common_modes")):
        return True
    parts = components_of(case)
    return any(
        (each > 0).any()
        for each in (parts.rate, parts.temporary_rate, parts.planned_rate, case["switches"]["active_per_year"])
    )


def can_fail(case: Case) -> bool:
    """Whether any event, part of the network or generating unit has outages."""
    units = any(case[table][column].any() for table, column in _UNIT_OUTAGES)
    return bool(units or len(case["maintenance"])) or parts_can_fail(case)


def unapplied(case: Case) -> Iterator[str]:
    """A sentence for each input that has no effect, or not the one expected."""
    if any(len(case[name]) for name in ("branches", "events", "units")) and not can_fail(case):
        yield NOTHING_FAILS
    if not len(case["units"]) and (idle := [key for key in _FOR_UNITS if case.setting(key)]):
        yield f"The case has no generating units, so these study keys have no effect: {listed(idle)}."
    if has_limits(case) and len(bus_units(case)):
        yield (
            "Units with no node are studied apart from the network's ratings and sources, so load that both shed at "
            "once counts twice. Give each unit its node."
        )
    if len(case["hourly_load"]) and has_any_limit(case):
        yield (
            "Ratings, sources and ties are checked against each point's average times its sector's load profile, not "
            "against the hours of hourly_load, so an overload may be missed. Fit the sector's profile to those hours."
        )
