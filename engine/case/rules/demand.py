"""Rules for delivery points, sectors, damage functions and profiles."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import distinct, lookup, texts
from engine.case import library
from engine.case.case import Case
from engine.case.demand.by_point import given_for_point
from engine.case.demand.damage import cost_per_kw
from engine.case.demand.hourly import has_hourly_load
from engine.case.demand.profiles import profile_values, profiles_in_use
from engine.case.problems import Problem, Question, quoted
from engine.case.rules.declared import conflicts, repeats
from engine.case.schema import AXES
from engine.case.schema.regulation import CONTRACT_COLUMNS


def points_have_load(case: Case) -> Iterator[Problem]:
    points = case["delivery_points"]
    if not len(points):
        yield Problem("delivery_points", "The case has no delivery points. Add rows with id, sector and peak_kw.")
    unloaded = ~points.given("peak_kw") & ~points.given("average_kw") & ~has_hourly_load(case)
    yield from points.problems(unloaded, "peak_kw", "No load is given. Fill in peak_kw or average_kw.")
    message = "The average load is above the peak. Check both; the average sets the load."
    yield from points.problems(points["average_kw"] > points["peak_kw"], "average_kw", message, warning=True)


def rows_of_a_point_agree(case: Case) -> Iterator[Problem]:
    points = case["delivery_points"]
    for column in ("node", "backfeed", "standby_failure", "standby_units", *(each.name for each in CONTRACT_COLUMNS)):
        yield from conflicts(points, column, "Give it once for the point.", points.given(column))
    fix = "Their loads are added; remove one if it is a copy."
    yield from repeats(points, ("id", "sector", "shed_order"), fix, warning=True)


def standby_has_power(case: Case) -> Iterator[Problem]:
    points = case["delivery_points"]
    for column in ("standby_start_h", "standby_kwh"):
        lacking = points.given(column) & ~points.given("standby_kw")
        yield from points.problems(lacking, "standby_kw", f"This row gives {column}. Fill in the standby's power too.")
    for column in ("standby_failure", "standby_units"):
        lacking = points.given(column) & ~given_for_point(points, "standby_kw")
        yield from points.problems(lacking, "standby_kw", f"This row gives {column}. Fill in the standby's power too.")


def contracts_have_a_payment(case: Case) -> Iterator[Problem]:
    points = case["delivery_points"]
    for column in ("premium_after", "premium_fee"):
        lacking = points.given(column) & ~given_for_point(points, "premium_payment")
        message = f"This row gives {column}. Fill in what the contract pays for an interruption too."
        yield from points.problems(lacking, "premium_payment", message)


def sectors_get_their_load(case: Case) -> Iterator[Problem]:
    points, sectors = case["delivery_points"], case["sectors"]
    basis = sectors["cost_basis"]
    factors = sectors.given("k_power") | sectors.given("k_energy")
    factors |= sectors.given("k_cost") & (basis == "interrupted_load")
    needs = (
        (basis == "peak_load", "peak_kw", "has the cost basis peak_load"),
        (basis == "reference_load", "reference_kw", "has the cost basis reference_load"),
        (factors, "peak_kw", "has correction factors, which multiply the peak"),
    )
    for needed, column, reason in needs:
        if needed.any():
            lacking = (lookup(points["sector"], sectors["id"][needed]) >= 0) & ~points.given(column)
            if column == "peak_kw":
                lacking &= ~has_hourly_load(case)
            yield from points.problems(lacking, column, f"This row's sector {reason}. Fill in {column}.")


def sectors_are_priced(case: Case) -> Iterator[Problem]:
    sectors, damage = case["sectors"], case["damage_functions"]
    unpriced = lookup(sectors["id"], damage.ids) < 0

    def message(index: int) -> str:
        name = sectors["id"][index]
        copy = ", or set from_library to yes to use the library's" if name in library.table("sectors").ids else ""
        return f"{quoted(name)} has no damage function. Add rows for it to damage_functions{copy}."

    if unpriced.any():
        used = lookup(sectors["id"], case["delivery_points"]["sector"]) >= 0
        yield from sectors.problems(unpriced & used, "id", message)
    unknown = "The library has no sector of this name. Correct the name, or leave this blank."
    yield from sectors.problems(sectors["from_library"], "from_library", unknown)
    known = np.concatenate([sectors.ids, case["delivery_points"]["sector"]]) if len(damage) else sectors.ids
    stray = ~np.isin(damage["sector"], list(set(damage.ids) & set(known))) & damage.given("sector")
    yield from damage.problems(
        stray,
        "sector",
        lambda i: (
            f"{quoted(damage['sector'][i])} is not in sectors, and no delivery point has it. "
            "Correct the name, or add it to sectors."
        ),
    )


def prices_match_the_study(case: Case) -> Iterator[Problem]:
    sectors, currency, year = case["sectors"], case.currency, case.setting("price_year")
    for row, sector in zip(sectors.rows.tolist(), sectors.records(), strict=True):
        if "price_factor" in sector or "id" not in sector:
            continue
        name, own_currency, own_year = quoted(sector["id"]), sector.get("currency", currency), sector.get("price_year")
        problem = Problem("sectors", "", row, "price_factor", question=Question("price_factor", sector["id"]))
        fix = "Give it a price_factor"
        if sector["id"] in library.table("sectors").ids:
            fix += " (to use the library's sector, in a row with its id and from_library set to yes)"
        if own_currency.casefold() != currency.casefold():
            message = (
                f"{name} is priced in {own_currency} and the study in {currency}. {fix}: {currency} per {own_currency}."
            )
            yield replace(problem, message=message)
        elif own_year and year and own_year != year:
            message = (
                f"{name} has prices of {own_year:.0f} and the study of {year:.0f}. {fix} for the change in prices."
            )
            yield replace(problem, message=message, warning=True)


def damage_points_are_sound(case: Case) -> Iterator[Problem]:
    table = case["damage_functions"]
    per_kw, per_kwh = table.given("cost_per_kw"), table.given("cost_per_kwh")
    yield from table.problems(
        ~per_kw & ~per_kwh, "cost_per_kw", "No cost is given. Fill in cost_per_kw or cost_per_kwh."
    )
    yield from table.problems(
        per_kw & per_kwh, "cost_per_kwh", "The cost is given twice. Keep cost_per_kw or cost_per_kwh."
    )
    message = "An interruption of 0 h loses no energy. Give its cost in cost_per_kw."
    yield from table.problems((table["cost_per_kwh"] > 0) & (table["duration_h"] == 0), "cost_per_kwh", message)

    order = np.lexsort((table["duration_h"], table.numbered[0]))
    sector, hours, costs = table.numbered[0][order], table["duration_h"][order], cost_per_kw(table)[order]
    same = distinct(sector, hours)[0]
    third, falling = np.zeros((2, len(table)), bool)
    third[order[2:]] = (same[2:] == same[:-2]) & ~np.isnan(hours[2:])
    falling[order[1:]] = (sector[1:] == sector[:-1]) & (hours[1:] > hours[:-1]) & (costs[1:] < costs[:-1])
    yield from table.problems(third, "duration_h", "This duration is given three times. A jump takes two; remove one.")
    message = "This interruption costs less per kW than a shorter one. Check whether the value is per kWh."
    yield from table.problems(falling, "cost_per_kw", message, warning=True)


def profiles_are_complete(case: Case) -> Iterator[Problem]:
    table = case["profiles"]
    yield from repeats(table, ("profile", "axis"), "Keep one row for each axis.")
    shares = texts(
        [name for role, names in profiles_in_use(case).items() if role in ("failure", "load") for name in names]
    )
    rows = zip(
        table.rows.tolist(), table["axis"], profile_values(table), lookup(table["profile"], shares) >= 0, strict=True
    )
    for row, axis, values, is_share in rows:
        if axis not in AXES:
            continue
        size, blank = AXES[axis], np.isnan(values)
        if blank[:size].any():
            message = f"The {axis} axis needs all {size} values. Fill in the blanks, or remove the row to make it flat."
            yield Problem("profiles", message, row, str(np.argmax(blank) + 1))
        elif not blank[size:].all():
            message = f"The {axis} axis has only {size} values. Clear the cells after column {size}."
            yield Problem("profiles", message, row, str(size + np.argmin(blank[size:]) + 1))
        elif is_share and not values[:size].any():
            yield Problem("profiles", "Every value is zero. A failure or load profile needs one above zero.", row, "1")


RULES = (
    points_have_load,
    rows_of_a_point_agree,
    standby_has_power,
    contracts_have_a_payment,
    sectors_get_their_load,
    sectors_are_priced,
    prices_match_the_study,
    damage_points_are_sound,
    profiles_are_complete,
)
