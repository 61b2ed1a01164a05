"""Putting a fit into a case. Each edit gives a new case, which is still to be validated."""

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Array, lookup
from engine.case import library
from engine.case.case import Case
from engine.case.demand.profiles import FLAT, Profile, read_profiles
from engine.case.problems import quoted, refusal
from engine.case.table import Table
from engine.records.faults.log import NO_TYPE, FaultLog
from engine.records.fitted import Axes, FittedFaults, FittedLoads
from engine.records.times import DAY, midnight

PARTS = ("profiles", "rate", "duration", "distribution", "planned")
RATE_PARTS = ("rate", "planned")  # those that depend on how much of the network the log covers


def _with_profile(case: Case, stem: str, axes: Axes) -> tuple[Case, str]:
    """The case with a profile added, and its name. No other profile is overwritten, as something may use it."""
    table, profile = case["profiles"], Profile({axis: np.array(values) for axis, values in axes.items()})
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


def row_named(case: Case, table: str, name: str) -> str:
    """The id in a table that a log's name stands for, whatever its letter case; or ""."""
    alike = [each for each in case[table].ids if each.casefold() == name.casefold()]
    return name if name in alike else alike[0] if len(alike) == 1 else ""


def extent(case: Case, kind: str) -> tuple[float, str]:
    """How much the case has of a component type: in "km" if its rate goes by length, or else in "branches"."""
    types, branches = case["component_types"], case["branches"]
    own, lengths = types["id"] == kind, branches["length_km"][branches["type"] == kind]
    by_branch = types["rate_per_year"][own].any() and not types["rate_per_km_year"][own].any()
    if not by_branch and (lengths >= 0).all() and (lengths.any() or not len(lengths)):
        return round(float(lengths.sum()), 9), "km"
    return float(len(lengths)), "branches"


def covers_more(case: Case, fit: FittedFaults, table: str, target: str) -> bool:
    """Whether the log has over five times the faults that the case expects, as one from a larger network would."""
    rows = case[table].take(case[table]["id"] == target)
    expected = rows["rate_per_year"][0]
    if table == "component_types":
        lengths = case["branches"]["length_km"][case["branches"]["type"] == target]
        expected = expected * len(lengths) + rows["rate_per_km_year"][0] * lengths[lengths > 0].sum()
    return bool(fit.faults and fit.faults.rate_per_year > 5 * expected)


def _rate_cells(case: Case, target: str, rate: float, covered: float | None, stem: str) -> dict[str, Any]:
    own, unit = extent(case, target)
    size = own if covered is None else covered
    if not size > 0:
        raise refusal(f"Say how many {unit} of {quoted(target)} the log covers; it must be above zero.")
    column = f"{stem}_per_km_year" if unit == "km" else f"{stem}_per_year"
    return {f"{stem}_per_km_year": None, f"{stem}_per_year": None, column: rate / size}


def _with_event_duration(case: Case, target: str, mean_h: float) -> Case:
    """The points of one event keep their proportions, and the longest wait becomes the logged one."""
    events = case["events"]
    rows = (events["id"] == target).nonzero()[0]
    before = events["duration_h"][rows]
    shares = before / before.max() if before.any() else np.ones(len(rows))
    return case.replaced(
        events.with_cells("duration_h", dict(zip(rows.tolist(), (mean_h * shares).tolist(), strict=True)))
    )


def parts_of(fit: FittedFaults, table: str) -> list[str]:
    """Those of `PARTS` that a fit has for a row of a table."""
    has = {
        "profiles": fit.faults,
        "rate": fit.faults,
        "duration": fit.faults and fit.faults.mean_duration_h is not None,
        "distribution": fit.distribution,
        "planned": table == "component_types" and fit.planned and fit.planned.mean_duration_h,
    }
    return [part for part in PARTS if has[part]]


def with_faults(
    case: Case, fit: FittedFaults, table: str, target: str, parts: Collection[str] = PARTS, covered: float | None = None
) -> Case:
    """The case with those `parts` that a fit has in the row `target` of "component_types" or "events".

    `covered` is the km or branches that the log covers, if that is not the case's own extent.
    """
    if target not in case[table].ids:
        raise refusal(f"There is no {quoted(target)} here. Choose another.", table)
    parts, faults, cells = set(parts) & set(parts_of(fit, table)), fit.faults, dict[str, Any]()
    if faults and "profiles" in parts:
        case, cells["failure_profile"] = _with_profile(case, f"logged_failures_{target}", faults.failure_profile)
        if faults.mean_duration_h is not None:
            case, cells["duration_profile"] = _with_profile(case, f"logged_repair_{target}", faults.duration_profile)
    if faults and "rate" in parts:
        rate = faults.rate_per_year
        cells |= {"rate_per_year": rate} if table == "events" else _rate_cells(case, target, rate, covered, "rate")
    if faults and faults.mean_duration_h is not None and "duration" in parts:
        if table == "events":
            case = _with_event_duration(case, target, faults.mean_duration_h)
        else:
            cells["repair_h"] = faults.mean_duration_h
    if "distribution" in parts:
        case = _with_cells(case, "uncertainty", "duration", {"distribution": fit.distribution, "spread": fit.spread})
    if fit.planned and "planned" in parts:
        case, cells["planned_profile"] = _with_profile(case, f"logged_work_{target}", fit.planned.failure_profile)
        cells |= _rate_cells(case, target, fit.planned.rate_per_year, covered, "planned")
        cells["planned_h"] = fit.planned.mean_duration_h
    return _with_cells(case, table, target, cells)


def cautions(case: Case, table: str, target: str) -> list[str]:
    """What a fit to one row would not reach, or would reach in another sense than the log's."""
    if table != "component_types":
        return []
    branches, found = case["branches"], ["The logged duration becomes the repair time, so log the time until repair."]
    own = branches.given("rate_per_km_year") | branches.given("rate_per_year") | branches.given("repair_h")
    if count := int((own & (branches["type"] == target)).sum()):
        found.append(f"{count:,} of this type's branches have a rate or repair time of their own, which they keep.")
    return found


def with_history(case: Case, log: FaultLog) -> Case:
    """The case with the log as its history, in place of any other. Rows without customers cannot be compared."""
    stages, incidents, (first, last) = log.stages, log.incidents, log.period
    inside = (incidents.start >= midnight(first)) & (incidents.start < midnight(last) + DAY)
    stages = stages[inside[stages["incident"]]]
    known = stages[stages["customers"].notna()]
    if not len(known):
        raise refusal("The log gives no customers affected, so it cannot be a history. Choose their column.")
    incident, names = known["incident"].to_numpy(), known.groupby("incident")["name"].first()
    numbered = (
        (names == "")
        | names.duplicated(keep=False)
        | (log.reading.columns.get("incident") == log.reading.columns["start"])
    )
    names = names.where(~numbered, "#" + (names.index.to_series() + 1).astype(str))
    start = pd.to_datetime(known["start"], unit="s")
    types = incidents.types[incident]
    columns = {
        "id": names.loc[incident].to_numpy(object),
        "start": start.dt.strftime("%Y-%m-%d %H:%M:%S")
        .str.removesuffix(":00")
        .where(known["timed"], start.dt.strftime("%Y-%m-%d"))
        .to_numpy(object),
        "duration_h": known["hours"].to_numpy(),
        "customers": known["customers"].to_numpy(),
        "customer_hours": known["customer_hours"].to_numpy(),
        "feeder": known["feeder"].to_numpy(object),
        "type": np.where(types == NO_TYPE, "", types),
        "planned": np.where(incidents.planned[incident], 1.0, np.nan),
        "again": np.where(known["again"], 1.0, np.nan),
    }
    source = [log.reading.source, *(f"only rows with {each}" for each in log.reading.answers.where)]
    if len(known) < len(stages):
        source.append(f"{len(stages) - len(known):,} rows without customers are left out")
    settings = {
        "history_from": str(first),
        "history_until": str(last),
        "history_source": "; ".join(source),
    }
    for key, value in settings.items():
        case = case.with_setting(key, value)
    return case.replaced(Table("history", columns))


def _row_averages(case: Case) -> Array:
    """The average load of each row of `delivery_points`, in kW."""
    points, sectors, profiles = case["delivery_points"], case["sectors"], read_profiles(case["profiles"])
    means = np.array([*(profiles.get(name, FLAT).slots().mean() for name in sectors["load_profile"]), 1.0])
    by_peak = points["peak_kw"] * means[lookup(points["sector"], sectors["id"])]
    return np.where(points.given("average_kw"), points["average_kw"], by_peak)


def with_loads(case: Case, fit: FittedLoads) -> Case:
    """The case with its metered sectors' profiles, and its metered points' peaks and averages.

    The rows of a point that is metered as a whole keep their shares of its average. A sector's own correction factors
    go, as they were worked out for the old profile.
    """
    points, before = case["delivery_points"], np.nan_to_num(_row_averages(case))
    rows_of, hourly = pd.DataFrame({"id": points["id"]}).groupby("id").indices, set(case["hourly_load"].ids)
    peaks, averages = dict[int, float](), dict[int, float]()
    for point, sector, peak_kw, average_kw in fit.points:
        rows = rows_of.get(point, np.zeros(0, int))
        if not len(rows := rows[points["sector"][rows] == sector] if sector else rows):
            raise refusal(f"There is no {quoted(point)} of {quoted(sector)} here. Fit the meters again.", points.name)
        if point in hourly:
            raise refusal(
                f"{quoted(point)} takes its load from this table. Remove its rows, or its meters.", "hourly_load"
            )
        shares = before[rows] / before[rows].sum() if before[rows].any() else np.full(len(rows), 1 / len(rows))
        peaks |= dict(zip(rows.tolist(), (shares * max(peak_kw, average_kw)).tolist(), strict=True))
        averages |= dict(zip(rows.tolist(), (shares * average_kw).tolist(), strict=True))
    if fit.points:
        case = case.replaced(points.with_cells("peak_kw", peaks).with_cells("average_kw", averages))
    for sector, axes in fit.profiles.items():
        if sector not in case.names("sectors"):
            raise refusal(f"There is no {quoted(sector)} here. Choose another.", "sectors")
        case, name = _with_profile(case, f"metered_load_{sector}", axes)
        cells = {"load_profile": name} | dict.fromkeys(("k_power", "k_energy", "k_cost"))
        case = _with_cells(case, "sectors", sector, cells)
    return case
