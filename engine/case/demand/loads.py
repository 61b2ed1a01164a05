"""The delivery points' loads through the year, for models of supply that must know them."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, lookup, number, sums
from engine.case.case import Case
from engine.case.demand.hourly import loaded_points
from engine.case.demand.profiles import read_profiles
from engine.case.scenario import Scenario


@dataclass(frozen=True, eq=False)
class SlotLoads:
    """A point's load in each slot is `scale_kw[point] @ shapes`."""

    scale_kw: Array  # by point and sector
    shapes: Array  # by sector and slot

    @property
    def system_kw(self) -> Array:
        return self.scale_kw.sum(axis=0) @ self.shapes


def load_scale(peak_kw: Array, average_kw: Array, mean_shape: Array) -> Array:
    """The kW that multiply a load profile: average / mean of the profile, or the peak where the average is NaN.

    The arguments and the result are (rows,), by row of `delivery_points`.
    """
    return np.where(np.isnan(average_kw), peak_kw, average_kw / mean_shape)


def slot_loads(case: Case, scenario: Scenario) -> SlotLoads:
    points, sectors, profiles = loaded_points(case), case["sectors"], read_profiles(case["profiles"])
    (point, ids), (sector, names) = points.numbered, number(points["sector"])
    named = np.append(sectors["load_profile"], "")[lookup(names, sectors["id"])]
    shapes = np.array([scenario.profile(profiles, name, "load").slots() for name in named])
    row_kw = load_scale(points["peak_kw"], points["average_kw"], shapes.mean(axis=1)[sector])
    row_kw = row_kw * scenario.multipliers("load", names)[sector]
    return SlotLoads(sums(point * len(names) + sector, row_kw, len(ids) * len(names)).reshape(len(ids), -1), shapes)
