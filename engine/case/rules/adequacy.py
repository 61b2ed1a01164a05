"""Rules for hourly loads, and for generating units on the common bus."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import groups, lookup, sums
from engine.case.case import Case
from engine.case.demand.hourly import has_hourly_load
from engine.case.problems import Problem, capped, quoted
from engine.case.rules.declared import repeats
from engine.case.supply.common_bus import bus_units

_MOST_STEPS = 1_000_000


def hours_are_complete(case: Case) -> Iterator[Problem]:
    table = case["hourly_load"]
    if not len(table):
        return
    yield from repeats(table, ("delivery_point", "hour"), "Keep one row for each point and hour.")
    hour = table["hour"]
    if not (table.given("delivery_point") & (hour >= 1) & (hour == np.floor(hour))).all():
        return
    last = hour.max()

    def gap(rows: np.ndarray) -> Problem:
        hours = np.unique(hour[rows])
        missing = np.count_nonzero(hours == np.arange(1, len(hours) + 1)) + 1
        message = (
            f"{quoted(table['delivery_point'][rows[0]])} has no load for hour {missing}. "
            f"Give each point in this table every hour from 1 to {last:.0f}."
        )
        return Problem(table.name, message, int(table.rows[rows[np.argmin(np.abs(hour[rows] - missing))]]), "hour")

    gapped = [rows for rows in groups(table.numbered[0]) if len(np.unique(hour[rows])) < last]
    yield from capped(gapped, gap)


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


RULES = (
    hours_are_complete,
    hourly_loads_are_used,
    units_are_on_the_bus,
    derated_states_fit,
    maintenance_fits,
    step_suits_the_units,
)
