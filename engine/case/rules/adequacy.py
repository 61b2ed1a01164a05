"""Rules for hourly loads, generating units and neighbouring systems."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import groups, lookup, sums
from engine.case.case import Case
from engine.case.demand.hourly import has_hourly_load
from engine.case.problems import Problem, capped, quoted
from engine.case.rules.declared import repeats
from engine.case.supply.common_bus import bus_units
from engine.case.table import Table

_MOST_STEPS = 1_000_000


def _missing_hours(table: Table, noun: str, last: float) -> Iterator[Problem]:
    key, hour = table.schema.key, table["hour"]
    yield from repeats(table, (key, "hour"), f"Keep one row for each {noun} and hour.")
    if not (table.given(key) & (hour >= 1) & (hour == np.floor(hour))).all():
        return

    def gap(rows: np.ndarray) -> Problem:
        hours = np.unique(hour[rows])
        missing = np.count_nonzero(hours == np.arange(1, len(hours) + 1)) + 1
        message = (
            f"{quoted(table[key][rows[0]])} has no load for hour {missing}. "
            f"Give each {noun} in this table every hour from 1 to {last:.0f}."
        )
        return Problem(table.name, message, int(table.rows[rows[np.argmin(np.abs(hour[rows] - missing))]]), "hour")

    gapped = [rows for rows in groups(table.numbered[0]) if len(np.unique(hour[rows])) < last]
    yield from capped(gapped, gap)


def hours_are_complete(case: Case) -> Iterator[Problem]:
    if len(table := case["hourly_load"]):
        yield from _missing_hours(table, "point", table["hour"].max())


def hourly_loads_are_used(case: Case) -> Iterator[Problem]:
    points, hourly = case["delivery_points"], case["hourly_load"]
    if not len(hourly):
        return
    codes = points.numbered[0]
    mixed = has_hourly_load(case) & (np.bincount(codes)[codes] > 1)
    message = "This point's rows share its hourly load in proportion to their loads. Fill in peak_kw or average_kw."
    yield from points.problems(mixed & ~points.given("peak_kw") & ~points.given("average_kw"), "peak_kw", message)
    if not len(bus_units(case)):
        message = (
            "Only the loss-of-load indices of units follow the load hour by hour. It also sets each point's average "
            "and peak, and for the cost here the sector's load profile gives the shape."
        )
        yield Problem("hourly_load", message, warning=True)


def units_are_on_the_bus(case: Case) -> Iterator[Problem]:
    for table in (case["derated_states"], case["maintenance"]):
        if len(table):
            placed = (lookup(table["unit"], case["units"].ids) >= 0) & (lookup(table["unit"], bus_units(case).ids) < 0)
            message = "This table is for units on the common bus. Clear the unit's node, or remove this row."
            yield from table.problems(placed, "unit", message)
    if len(case["emergency_steps"]) and not len(case["units"]):
        message = "These steps have no effect without generating units. Add units, or remove the steps."
        yield Problem("emergency_steps", message, warning=True)


def derated_states_fit(case: Case) -> Iterator[Problem]:
    table, units = case["derated_states"], case["units"]
    if not len(table) or not len(units):
        return
    unit, (codes, ids) = lookup(table["unit"], units["id"]), table.numbered
    yield from repeats(table, ("unit", "lost_kw"), "Keep one row for each state.")
    message = "A derated state loses less than the unit's capacity. Lower it; a full outage is in unavailability."
    yield from table.problems((unit >= 0) & (table["lost_kw"] >= units["capacity_kw"][unit]), "lost_kw", message)
    total = sums(codes, table["probability"], len(ids))[codes] + units["unavailability"][unit]
    message = "The unit's derated states and its unavailability add up to more than 1. Lower them."
    yield from table.problems((unit >= 0) & (total > 1 + 1e-12), "probability", message)


def maintenance_fits(case: Case) -> Iterator[Problem]:
    table, units, hourly = case["maintenance"], case["units"], case["hourly_load"]
    if not len(table) or not len(units):
        return
    first, last, unit = table["first_day"], table["last_day"], lookup(table["unit"], units["id"])
    message = "The last day is before the first. Correct them; a period over New Year takes two rows."
    yield from table.problems(last < first, "last_day", message)
    days = np.ceil(np.nan_to_num(hourly["hour"]).max() / 24) if len(hourly) else 365
    message = f"The load ends on day {days:.0f}, so this period has no effect. Correct the days."
    yield from table.problems(first > days, "first_day", message, warning=True)
    away = np.zeros(len(table))
    for rows in groups(unit):
        begins = first[rows, None]
        away[rows] = ((first[rows] <= begins) & (begins <= last[rows])) @ table["count"][rows]
    yield from table.problems(
        (unit >= 0) & (away > units["count"][unit]),
        "count",
        lambda i: (
            f"On day {first[i]:.0f}, {away[i]:.0f} of {quoted(table['unit'][i])} are on maintenance, "
            f"but units has {units['count'][unit[i]]:.0f}. Lower the count, or move a period."
        ),
    )


def step_suits_the_units(case: Case) -> Iterator[Problem]:
    study, step_kw = case["study"], case.setting("capacity_step_kw")
    if step_kw:
        units = bus_units(case)
        least = units["capacity_kw"] @ units["count"] / _MOST_STEPS
        message = f"This step makes the outage table too long. Write {np.ceil(least):,.0f} or more, or leave it blank."
        yield from study.problems((study["key"] == "capacity_step_kw") & (0 < step_kw < least), "value", message)


def duties_are_complete(case: Case) -> Iterator[Problem]:
    for table in (case["units"], case["neighbour_units"], case["unit_candidates"]):
        peaking = table.given("duty_h") | table.given("idle_h") | (table["start_failure"] > 0)
        message = "A peaking unit needs both duty_h and idle_h. Fill this in, or clear them and start_failure."
        for column in ("duty_h", "idle_h"):
            yield from table.problems(peaking & ~table.given(column), column, message)


def neighbours_are_complete(case: Case) -> Iterator[Problem]:
    table = case["neighbours"]
    if not len(table):
        return
    hourly = lookup(table["id"], case["neighbour_load"].ids) >= 0
    message = "This neighbour has no load. Fill in its peak, or give its hours in neighbour_load."
    yield from table.problems(~hourly & ~table.given("peak_kw"), "peak_kw", message)
    message = "This neighbour's load is given in neighbour_load. Clear the profile, or remove those hours."
    yield from table.problems(hourly & table.given("load_profile"), "load_profile", message)
    untimed = (table["tie_unavailability"] > 0) & ~table.given("tie_repair_h")
    yield from table.problems(untimed, "tie_repair_h", "This tie can be out. Fill in its mean repair time.")
    message = "This neighbour has no units, so it cannot help. Add them to neighbour_units."
    yield from table.problems(lookup(table["id"], np.unique(case["neighbour_units"]["neighbour"])) < 0, "id", message)


def neighbours_share_the_hours(case: Case) -> Iterator[Problem]:
    table, own = case["neighbour_load"], case["hourly_load"]
    if not len(table):
        return
    if not len(own):
        message = "Loads must be from the same hours. Give ours in hourly_load, or give the neighbour a load_profile."
        yield Problem(table.name, message, int(table.rows[0]), "hour")
        return
    last = np.nan_to_num(own["hour"]).max()
    message = f"hourly_load ends at hour {last:.0f}. Give both tables the same hours."
    yield from table.problems(table["hour"] > last, "hour", message)
    yield from _missing_hours(table, "neighbour", last)


def neighbours_have_a_bus(case: Case) -> Iterator[Problem]:
    if len(case["neighbours"]) and not len(bus_units(case)):
        message = (
            "Neighbours help only units on the common bus, and the case has none, so their help is not applied. "
            "In a network, enter a tie as a unit on its node."
        )
        yield Problem("neighbours", message, warning=True)


def candidates_can_be_planned(case: Case) -> Iterator[Problem]:
    table = case["unit_candidates"]
    message = "A unit that costs nothing would be built without end. Fill in its investment or its annual_cost."
    yield from table.problems((table["investment"] == 0) & (table["annual_cost"] == 0), "investment", message)
    message = "A unit that is always out adds nothing. Write less than 1."
    yield from table.problems(table["unavailability"] == 1, "unavailability", message)
    if len(table) and not len(bus_units(case)):
        message = (
            "Expansion is planned only for units on the common bus, and the case has none. Add a unit with no node."
        )
        yield Problem(table.name, message, warning=True)


RULES = (
    hours_are_complete,
    hourly_loads_are_used,
    units_are_on_the_bus,
    derated_states_fit,
    maintenance_fits,
    step_suits_the_units,
    duties_are_complete,
    neighbours_are_complete,
    neighbours_share_the_hours,
    neighbours_have_a_bus,
    candidates_can_be_planned,
)
