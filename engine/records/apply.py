"""Putting a fit into a case. Each edit gives a new case, which is still to be validated."""

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from engine.case import library
from engine.case.case import Case
from engine.case.demand.profiles import Profile
from engine.case.problems import quoted, refusal
from engine.case.table import Table
from engine.records.fault_fit import FaultFit
from engine.records.load_fit import LoadFit

PARTS = ("profiles", "rate", "duration", "distribution")


def _with_profile(case: Case, stem: str, profile: Profile) -> tuple[Case, str]:
    """The case with a profile added, and its name. No other profile is overwritten, as something may use it."""
    table = case["profiles"]
    for name in (f"{stem}_{count}" if count > 1 else stem for count in itertools.count(1)):
        rows = Table.from_records("profiles", profile.records(name))
        if name not in (*table.ids, *library.profiles()):
            return case.replaced(table.extended(rows)), name
        if table.take(table["profile"] == name).digest == rows.digest:
            break
    return case, name


def _with_cells(case: Case, name: str, identifier: str, cells: Mapping[str, Any]) -> Case:
    table = case[name]
    if identifier not in table.ids:
        table = table.extended([{table.schema.key: identifier}])
    for column, value in cells.items():
        table = table.assigned(table[table.schema.key] == identifier, column, value)
    return case.replaced(table)


def extent(case: Case, kind: str) -> tuple[float, str]:
    """How much the case has of a component type: in "km" if its rate goes by length, or else in "branches"."""
    types, branches = case["component_types"], case["branches"]
    own, lengths = types["id"] == kind, branches["length_km"][branches["type"] == kind]
    by_branch = types["rate_per_year"][own].any() and not types["rate_per_km_year"][own].any()
    if not by_branch and (lengths >= 0).all() and (lengths.any() or not len(lengths)):
        return round(float(lengths.sum()), 9), "km"
    return float(len(lengths)), "branches"


def covers_more(case: Case, fit: FaultFit, table: str, target: str) -> bool:
    """Whether the log has over five times the faults that the case expects, as one from a larger network would."""
    rows = case[table].take(case[table]["id"] == target)
    expected = rows["rate_per_year"][0]
    if table == "component_types":
        lengths = case["branches"]["length_km"][case["branches"]["type"] == target]
        expected = expected * len(lengths) + rows["rate_per_km_year"][0] * lengths[lengths > 0].sum()
    return bool(fit.rate > 5 * expected)


def with_faults(
    case: Case, fit: FaultFit, table: str, target: str, parts: Collection[str] = PARTS, covered: float | None = None
) -> Case:
    """The case with `parts` of a fit in the row `target` of "component_types" or "events".

    `covered` is the km or branches that the log covers, if that is not the case's own extent.
    """
    if target not in case[table].ids:
        raise refusal(f"There is no {quoted(target)} here. Choose another.", table)
    cells: dict[str, Any] = {}
    if "profiles" in parts:
        case, cells["failure_profile"] = _with_profile(case, f"logged_failures_{target}", fit.failure_profile)
        case, cells["duration_profile"] = _with_profile(case, f"logged_repair_{target}", fit.duration_profile)
    if "rate" in parts and table == "events":
        cells["rate_per_year"] = fit.rate
    elif "rate" in parts:
        own, unit = extent(case, target)
        size = own if covered is None else covered
        if not size > 0:
            raise refusal(f"Say how many {unit} of {quoted(target)} the log covers; it must be above zero.")
        column = "rate_per_km_year" if unit == "km" else "rate_per_year"
        cells |= {"rate_per_km_year": None, "rate_per_year": None, column: fit.rate / size}
    if "duration" in parts and table == "events":
        # The points of one event keep their proportions, and the longest wait becomes the logged one.
        events = case[table]
        rows = (events["id"] == target).nonzero()[0]
        before = events["duration_h"][rows]
        shares = before / before.max() if before.any() else np.ones(len(rows))
        for row, share in zip(rows, shares, strict=True):
            events = events.assigned(row, "duration_h", fit.mean_h * share)
        case = case.replaced(events)
    elif "duration" in parts:
        cells["repair_h"] = fit.mean_h
    if "distribution" in parts and fit.distributions:
        best = fit.distributions[0]
        spread = None if best.name == "exponential" else best.spread
        case = _with_cells(case, "uncertainty", "duration", {"distribution": best.name, "spread": spread})
    return _with_cells(case, table, target, cells)


def with_load(case: Case, fit: LoadFit, sector: str, point: str = "") -> Case:
    """The case with a sector's load profile from a fit, and the peak and average of one of its points.

    The sector's own correction factors go, as they were worked out for the old profile.
    """
    if sector not in case.names("sectors"):
        raise refusal(f"There is no {quoted(sector)} here. Choose another.", "sectors")
    case, name = _with_profile(case, f"metered_load_{sector}", fit.profile)
    case = _with_cells(
        case, "sectors", sector, {"load_profile": name} | dict.fromkeys(("k_power", "k_energy", "k_cost"))
    )
    if not point:
        return case
    points = case["delivery_points"]
    row = (points["id"] == point) & (points["sector"] == sector)
    if row.sum() != 1:
        raise refusal(f"{quoted(point)} must have exactly one row of {quoted(sector)}. Choose another.", points.name)
    return case.replaced(points.assigned(row, "peak_kw", fit.peak_kw).assigned(row, "average_kw", fit.average_kw))
