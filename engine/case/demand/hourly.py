"""Loads that are given hour by hour."""

import numpy as np

from engine.arrays import Array, lookup, ratio, sums
from engine.case.case import Case
from engine.case.table import Table


def hourly_series(table: Table) -> Array:
    """A valid `hourly_load` as (points, hours) in kW, with the points in the order of `table.ids`."""
    point, ids = table.numbered
    series = np.zeros((len(ids), int(table["hour"].max(initial=0))))
    series[point, table["hour"].astype(int) - 1] = table["load_kw"]
    return series


def has_hourly_load(case: Case) -> Array:
    """Which rows of `delivery_points` belong to a point with hourly loads."""
    points, hourly = case["delivery_points"], case["hourly_load"]
    return lookup(points["id"], hourly.ids) >= 0 if len(hourly) else np.zeros(len(points), bool)


def loaded_points(case: Case) -> Table:
    """`delivery_points`, where hourly loads set a point's average and any blank peak.

    A point's rows share them in proportion to their own loads.
    """
    points, hourly = case["delivery_points"], case["hourly_load"]
    if not len(hourly):
        return points
    series, source = hourly_series(hourly), lookup(points["id"], hourly.ids)
    point, ids = points.numbered
    own = np.nan_to_num(np.where(points.given("average_kw"), points["average_kw"], points["peak_kw"]))
    own = np.where(sums(point, own, len(ids))[point] > 0, own, 1.0)
    share = ratio(own, sums(point, own, len(ids))[point])
    columns = {name: points.raw(name) for name in points.used_columns}
    columns["average_kw"] = np.where(source >= 0, share * series.mean(axis=1)[source], points["average_kw"])
    blank = (source >= 0) & ~points.given("peak_kw")
    columns["peak_kw"] = np.where(blank, share * series.max(axis=1)[source], points["peak_kw"])
    return Table(points.name, columns, points.rows)
