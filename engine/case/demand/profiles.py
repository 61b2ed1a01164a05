"""Time profiles over the year's 12 months × 7 weekdays × 24 hours (Kjølle 1996, chapter 5)."""

import calendar
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.schema import AXES
from engine.case.table import Record, Table

SHAPE = tuple(AXES.values())
SLOTS = int(np.prod(SHAPE))

LABELS = {
    "month": list(calendar.month_abbr[1:]),
    "weekday": list(calendar.day_abbr),
    "hour": [f"{hour:02d}" for hour in range(24)],
}

Role = Literal["failure", "duration", "load", "cost"]

# Where the profiles of each role are named.
USES: dict[Role, tuple[tuple[str, str], ...]] = {
    "failure": (
        ("component_types", "failure_profile"),
        ("component_types", "planned_profile"),
        ("events", "failure_profile"),
    ),
    "duration": (("component_types", "duration_profile"), ("events", "duration_profile")),
    "load": (("sectors", "load_profile"), ("neighbours", "load_profile")),
    "cost": (("sectors", "cost_profile"),),
}


@dataclass(frozen=True, eq=False)
class Profile:
    """The values of the axes that are given. A slot's value is the product of its three axes."""

    given: dict[str, Array]

    def axis(self, name: str) -> Array:
        """The 12, 7 or 24 values of an axis; ones if it is not given."""
        return self.given[name] if name in self.given else np.ones(AXES[name])

    def slots(self) -> Array:
        """k_month·k_weekday·k_hour as (2016,). The slot is (month·7 + weekday)·24 + hour, each from 0."""
        month, weekday, hour = (self.axis(name) for name in AXES)
        return (month[:, None, None] * weekday[:, None] * hour).ravel()

    def with_value(self, axis: str, place: int, value: float) -> "Profile":
        """The profile with one value replaced; `place` counts from 1."""
        values = self.axis(axis).copy()
        values[place - 1] = value
        return replace(self, given={**self.given, axis: values})

    def shifted(self, hours: float) -> "Profile":
        """The profile with its hour axis moved later, round the clock."""
        if not hours or "hour" not in self.given:
            return self
        clock = np.arange(24)
        moved = np.interp(clock - hours, clock, self.given["hour"], period=24)
        return replace(self, given={**self.given, "hour": moved})

    def at_strength(self, strength: float, role: Role) -> "Profile":
        """Each axis as max(0, m + strength·(k − m)).

        For durations m is 1. Otherwise it is the axis's mean, which is restored after the clipping.
        """
        if strength == 1:
            return self
        changed = {}
        for name, values in self.given.items():
            middle = 1.0 if role == "duration" else values.mean()
            moved = np.maximum(0, middle + strength * (values - middle))
            changed[name] = moved if role == "duration" or not moved.any() else moved * middle / moved.mean()
        return Profile(changed)

    def records(self, name: str) -> list[Record]:
        """The profile as rows of the `profiles` table."""
        return [
            {"profile": name, "axis": axis} | {str(place): float(value) for place, value in enumerate(values, 1)}
            for axis, values in self.given.items()
        ]


FLAT = Profile({})


def split_target(target: str) -> tuple[str, str, str]:
    """(profile, axis, place) of a scenario's target such as load_bulk:hour:18. Missing leading parts are ""."""
    profile, axis, place = ["", "", *target.rsplit(":", 2)][-3:]
    return profile, axis, place


def profile_values(table: Table) -> Array:
    """The value columns of a `profiles` table as (rows, 24), with NaN for blanks."""
    return np.column_stack([table[str(place)] for place in range(1, 25)])


def read_profiles(table: Table) -> dict[str, Profile]:
    found: dict[str, dict[str, Array]] = {}
    for name, axis, values in zip(table["profile"], table["axis"], profile_values(table), strict=True):
        found.setdefault(name, {})[axis] = values[: AXES[axis]]
    return {name: Profile(axes) for name, axes in found.items()}


@dataclass(frozen=True)
class Ongoing:
    """In place of a failure profile's name: when outages are under way that begin by it and last some hours."""

    name: str
    hours: float

    def __str__(self) -> str:
        return f"{self.name}, over {self.hours:.3g} h"

    def spread(self, starts: Array) -> Array:
        """The mean of `starts` over the `hours` up to each slot; both are (2016,). Each month's week repeats."""
        weeks, (whole, rest) = starts.reshape(AXES["month"], -1), divmod(self.hours, SLOTS // AXES["month"])
        hour = np.arange(weeks.shape[1])
        after = whole + np.clip(rest - hour, 0, 1)
        return (weeks @ after[hour - hour[:, None]]).ravel() / after.sum()


def profiles_in_use(case: Case) -> dict[Role, list[str]]:
    """The names of the profiles that the case uses in each role."""
    return {
        role: list(dict.fromkeys(name for table, column in uses for name in case[table][column] if name))
        for role, uses in USES.items()
    }
