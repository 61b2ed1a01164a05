"""A household's cost profile from activities, darkness and cold, after Alvehag (2011), Eq. 3.4.

The source gives the structure only. The formulas of the two factors are our own, and every default is illustrative.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from engine.arrays import Array, ratio
from engine.case import library
from engine.case.case import Case
from engine.case.demand.profiles import FLAT, Profile, read_profiles
from engine.case.problems import quoted, refusal
from engine.case.schema import AXES

ACTIVITIES = ("Sleep", "Away", "Cooking", "Housework", "Screens", "Personal care", "Other leisure")
DUSK_DEGREES = -6  # the sun's height at the end of civil twilight

Shares = tuple[tuple[float, ...], ...]  # by hour and activity


def _day(*stretches: tuple[int, tuple[float, ...]]) -> Shares:
    return tuple(shares for hours, shares in stretches for _ in range(hours))


_NIGHT, _LATE = (94, 2, 0, 0, 2, 1, 1), (55, 5, 1, 2, 22, 9, 6)
_DINNER, _EVENING = (2, 30, 26, 12, 14, 4, 12), (4, 15, 8, 9, 42, 6, 16)
_WORKDAY = _day(
    (6, _NIGHT), (2, (35, 20, 18, 4, 4, 16, 3)), (8, (4, 68, 6, 8, 6, 2, 6)), (3, _DINNER), (3, _EVENING), (2, _LATE)
)
_WEEKEND = _day(
    (7, _NIGHT), (3, (40, 8, 20, 6, 9, 11, 6)), (6, (4, 38, 12, 16, 13, 3, 14)), (3, _DINNER), (3, _EVENING), (2, _LATE)
)


@dataclass(frozen=True)
class Household:
    workday: Shares = _WORKDAY
    weekend: Shares = _WEEKEND
    scores: tuple[float, ...] = (1, 0.5, 8, 5, 6, 6, 3)  # inconvenience by activity; only the ratios matter
    temperatures: tuple[float, ...] = (-3, -3, 0, 5, 11, 15, 18, 16, 12, 7, 2, -1)  # °C by month
    temperature_spread: float = 4.0  # °C: the standard deviation of a month's daily means
    heating_below: float = 15.0  # °C
    cold_weight: float = 0.03  # the rise in cost for each degree below that
    dark_weight: float = 0.4  # the rise in cost in the dark
    latitude: float = 59.0  # degrees north
    noon: float = 12.0  # the clock time at which the sun is highest
    reference: tuple[int, int, int] = (0, 3, 16)  # the survey's month, weekday and hour, each from 0

    def __post_init__(self) -> None:
        for name, shares in (("workday", self.workday), ("weekend", self.weekend)):
            for hour, row in enumerate(np.array(shares, float)):
                if not (np.isfinite(row).all() and row.min() >= 0 and row.any()):
                    raise refusal(f"The {name} shares at {hour:02d}:00 must all be 0 or more, and one above 0.")
        amounts = np.array([*self.scores, self.temperature_spread, self.cold_weight, self.dark_weight], float)
        if not (np.isfinite(amounts).all() and amounts.min() >= 0):
            raise refusal("Give every score, weight and spread a number of 0 or more.")
        if not np.isfinite(np.array([*self.temperatures, self.heating_below, self.noon], float)).all():
            raise refusal("Give every temperature, and the time of noon, a number.")
        if not abs(self.latitude) <= 90:
            raise refusal("Give a latitude from −90 to 90.")
        if not self.activity()[self.reference[1:]]:
            raise refusal("Nobody is inconvenienced at the reference time. Raise a score or choose another time.")

    def activity(self) -> Array:
        """The mean score as (7 weekdays, 24 hours)."""
        shares = np.array([self.workday] * 5 + [self.weekend] * 2, float)
        return shares @ np.array(self.scores) / shares.sum(axis=2)

    def darkness(self) -> Array:
        """The dark share of each hour at mid-month, (12 months, 24 hours), with Cooper's declination."""
        day = (np.arange(12)[:, None] + 0.5) * 365 / 12
        declination = np.radians(23.45) * np.sin(2 * np.pi * (284 + day) / 365)
        latitude, dusk = np.radians(self.latitude), np.radians(DUSK_DEGREES)
        cosine = (np.sin(dusk) - np.sin(latitude) * np.sin(declination)) / (np.cos(latitude) * np.cos(declination))
        half_day = np.arccos(np.clip(cosine, -1, 1)) * 12 / np.pi
        since_noon = np.arange(24) - self.noon % 24 + np.array([-24, 0, 24])[:, None, None]
        light = np.clip(since_noon + 1, -half_day, half_day) - np.clip(since_noon, -half_day, half_day)
        return 1 - light.sum(axis=0)

    def cold(self) -> Array:
        """The expected °C below the heating limit, (12 months,), for normally distributed daily means."""
        gap, spread = self.heating_below - np.array(self.temperatures, float), self.temperature_spread
        if not spread:
            return np.maximum(gap, 0)
        return gap * ndtr(gap / spread) + spread * np.exp(-((gap / spread) ** 2) / 2) / np.sqrt(2 * np.pi)

    def factor(self) -> Array:
        """The cost per interruption as (12 months, 7 weekdays, 24 hours), which is 1 at the reference time.

        It is proportional to activity·(1 + dark_weight·darkness + cold_weight·cold).
        """
        season = 1 + self.dark_weight * self.darkness() + self.cold_weight * self.cold()[:, None]
        cost = season[:, None, :] * self.activity()
        return cost / cost[self.reference]

    def profile(self) -> Profile:
        """The factor as a product of its means along the three axes, which has the factor's own yearly mean.

        The weekday and the hour are 1 at the reference time, and the month takes the level.
        """
        factor, (_, weekday, hour) = self.factor(), self.reference
        months, days, hours = factor.mean(axis=(1, 2)), factor.mean(axis=(0, 2)), factor.mean(axis=(0, 1))
        level = days[weekday] * hours[hour] / factor.mean() ** 2
        return Profile(dict(zip(AXES, (months * level, days / days[weekday], hours / hours[hour]), strict=True)))

    def misfit(self) -> float:
        """The product's mean absolute error, as a share of the factor's mean."""
        factor = self.factor().ravel()
        return float(np.abs(self.profile().slots() - factor).mean() / factor.mean())


def sector_profile(case: Case, sector: str, household: Household) -> Profile:
    """The profile for a sector's cost basis. Per interrupted kW it is g·P_ref/P(t) (Kjølle 1996, Eq. 4.2)."""
    if sector not in case.names("sectors"):
        raise refusal(f"There is no {quoted(sector)} here. Choose another.", "sectors")
    row, profile = next((row for row in case["sectors"].records() if row["id"] == sector), {}), household.profile()
    if row.get("cost_basis", "interrupted_load") != "interrupted_load":
        return profile
    load = read_profiles(case["profiles"])[row["load_profile"]] if "load_profile" in row else FLAT
    at_reference = {axis: load.axis(axis)[at] for axis, at in zip(AXES, household.reference, strict=True)}
    if not all(at_reference.values()):
        raise refusal(f"{quoted(sector)} has no load at the reference time. Choose another time.", "sectors")
    return Profile({axis: profile.axis(axis) * ratio(at_reference[axis], load.axis(axis)) for axis in AXES})


def is_cost_profile_of(case: Case, sector: str, profile: Profile) -> bool:
    name = next((row.get("cost_profile") for row in case["sectors"].records() if row["id"] == sector), None)
    return bool((read_profiles(case["profiles"]).get(name or "", FLAT).slots() == profile.slots()).all())


def with_household(case: Case, sector: str, household: Household) -> Case:
    """The case, still to be validated, with a sector's new cost profile. Its `k_cost` was for the old one, and goes."""
    profile, profiles, sectors = sector_profile(case, sector, household), case["profiles"], case["sectors"]
    names = (f"household_{sector}_{count}" if count > 1 else f"household_{sector}" for count in itertools.count(1))
    name = next(name for name in names if name not in (*profiles.ids, *library.profiles()))
    if sector not in sectors.ids:
        sectors = sectors.extended([{"id": sector}])
    own = sectors["id"] == sector
    sectors = sectors.assigned(own, "cost_profile", name).assigned(own, "k_cost", None)
    return case.replaced(profiles.extended(profile.records(name)), sectors)
