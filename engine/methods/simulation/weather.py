"""Wind, lightning, temperature and crews (after Alvehag 2011, sections 3.2 and 3.5)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array, expand, lookup, prefix, ratio
from engine.case.case import Case
from engine.case.demand.profiles import Profile, read_profiles
from engine.case.problems import quoted, refusal
from engine.case.scenario import Scenario
from engine.case.schema.weather import CLIMATE_KEYS, SHARE_COLUMNS, WEATHER_KEYS
from engine.methods.simulation.calendar import MONTH_H, year_start
from engine.methods.simulation.distributions import Distribution
from engine.methods.simulation.streams import Block, mix, nth, poisson, uniform

KINDS = ("wind", "lightning")
_CELL_BITS = 12

# Illustrative, for a northern climate. A case's profile `wind_season` or `lightning_season` replaces them.
_SEASONS = {
    "wind": (11, 12, 7.5, 6.5, 5, 6, 3, 2.9, 4.5, 6.5, 6, 9),
    "lightning": (0, 0, 0.5, 0.1, 8.5, 19, 22, 15, 2, 1, 0, 0),
}


@lru_cache(maxsize=32)
def _cells(kind: str, spread: float) -> Array:
    """Equally likely multipliers. Calibration sums over the very values that are drawn, so it is exact."""
    return Distribution(kind, spread).between(np.linspace(0, 1, 2**_CELL_BITS + 1))


def _cell(bits: Array, field: int) -> Array:
    return ((bits >> np.uint64(64 - (field + 1) * _CELL_BITS)) & np.uint64(2**_CELL_BITS - 1)).view(np.int64)


@dataclass(frozen=True, eq=False)
class Storms:
    """Periods of one kind. A period's share of the faults is its length times its `hazard`; overlapping ones add."""

    by_month: Array  # periods a year
    hours: Array  # by cell, as are the next two
    hazard: Array  # scaled so that an average year sums to 1
    slowdown: Array  # of repairs
    salt: int

    def draw(self, block: Block) -> "Periods":
        keys = block.keys(mix(np.arange(12, dtype=np.uint64) + np.uint64(12 * self.salt)))
        month, index = expand(np.zeros(12, np.int64), poisson(self.by_month * block.length, uniform(mix(~keys))))
        bits = nth(keys.take(month), index)
        return Periods(
            self, block, month, bits, prefix(self.hours.take(_cell(bits, 0)) * self.hazard.take(_cell(bits, 1)))
        )


@dataclass(frozen=True, eq=False)
class Periods:
    """The storms of some years. They depend on the seed and the climate alone, so every alternative meets the same."""

    storms: Storms
    block: Block
    month: Array
    bits: Array
    running: Array  # their summed severity, in average years

    def place(self, bits: Array) -> tuple[Array, Array, Array]:
        """(year in the block, time, slowdown of the repair) of faults that the storms cause."""
        which = np.searchsorted(self.running, uniform(bits) * self.running[-1]) - 1
        own = self.bits[which]
        year, within = np.divmod(uniform(mix(own)) * self.block.length, 1)
        year = year.astype(np.int64)
        start = year_start(self.block.start + year) + (self.month[which] + within) * MONTH_H
        return year, start + uniform(mix(~bits)) * self.storms.hours[_cell(own, 0)], self.storms.slowdown[_cell(own, 1)]


def weather_shares(case: Case, scenario: Scenario) -> dict[str, tuple[float, float]]:
    """(wind, lightning) for each component type and event that has any."""
    tables, found = (case["component_types"], case["events"]), []
    names = np.concatenate([table["id"] for table in tables])
    for column in (each.name for each in SHARE_COLUMNS):
        own = np.concatenate([table[column] for table in tables])
        values = np.full(len(names), scenario.values[column, ""]) if (column, "") in scenario.values else own
        for (parameter, target), value in scenario.entries:
            if parameter == column and target:
                values[names == target] = value
        most = np.zeros(len(names))
        np.maximum.at(most, lookup(names, names), values)
        found.append(most)
    shares = {names[at]: (found[0][at], found[1][at]) for at in np.flatnonzero(found[0] + found[1])}
    for name, pair in shares.items():
        if sum(pair) > 1 + 1e-9:
            raise refusal(f"The wind and lightning shares of {quoted(name)} add to more than 100 %. Lower one.")
    return shares


def has_weather(case: Case, scenario: Scenario) -> bool:
    """Whether wind or lightning causes any fault."""
    set_shares = scenario.only(column.name for column in SHARE_COLUMNS).values.values()
    tables = (case["component_types"], case["events"])
    return any(set_shares) or any(table[column.name].any() for table in tables for column in SHARE_COLUMNS)


@dataclass(frozen=True)
class Weather:
    shares: tuple[tuple[str, tuple[float, float]], ...]
    settings: tuple[tuple[str, float], ...]
    seasons: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, case: Case, scenario: Scenario) -> "Weather":
        settings = {key.name: float(scenario.setting(case, key.name)) for key in (*CLIMATE_KEYS, *WEATHER_KEYS)}
        if calm := scenario.get("weather") == "off":
            settings["load_per_degree"] = 0.0
        profiles, seasons = read_profiles(case["profiles"]), []
        for kind in KINDS:
            season = profiles.get(f"{kind}_season", Profile({"month": np.array(_SEASONS[kind])})).axis("month")
            if not season.any():
                raise refusal(f"Every month of {kind}_season is zero. Keep one above zero.", "profiles")
            seasons.append(tuple(season / season.sum()))
        return cls(
            () if calm else tuple(weather_shares(case, scenario).items()), tuple(settings.items()), tuple(seasons)
        )

    def __getitem__(self, key: str) -> float:
        return dict(self.settings)[key]

    def _given_shares(self, targets: Array) -> Array:
        known = dict(self.shares)
        return np.array([known.get(target, (0.0, 0.0)) for target in targets]).reshape(-1, 2).T

    @cached_property
    def _storm_fault_factors(self) -> Array:
        """By kind, the faults that its storms cause in this climate, against today's."""
        means = np.array([[self._effect(kind, at)[0].mean() for kind in KINDS] for at in (self["storm_strength"], 1)])
        return self["storm_frequency"] * means[0] / means[1]

    def fault_factors(self, targets: Array) -> Array:
        """What this climate multiplies the rates of some component types or events by."""
        return np.maximum(1 + (self._storm_fault_factors - 1) @ self._given_shares(targets), 0)

    def shares_of(self, targets: Array) -> Array:
        """By kind and target, in this climate."""
        return ratio(self._storm_fault_factors[:, None] * self._given_shares(targets), self.fault_factors(targets))

    def _effect(self, kind: str, strength: float) -> tuple[Array, Array]:
        """(hazard, slowdown) by cell: exponential and linear in the wind, and linear in the flash density."""
        if kind == "lightning":
            density = strength * _cells("lognormal", self["flash_density_spread"])
            return density, np.ones_like(density)
        excess = strength * self["wind_excess"] * _cells("weibull", self["wind_excess_spread"])
        excess = np.minimum(excess, self["wind_excess_cap"])
        return np.expm1(self["wind_growth"] * excess), 1 + self["wind_slowdown"] * excess

    @cached_property
    def storms(self) -> list[Storms]:
        found = []
        for salt, (kind, season) in enumerate(zip(KINDS, self.seasons, strict=True)):
            periods = self[f"{kind}_periods"] * self["storm_frequency"]
            hours = self[f"{kind}_period_h"] * _cells("weibull", self[f"{kind}_period_spread"])
            hazard, slowdown = self._effect(kind, self["storm_strength"])
            average_year = periods * hours.mean() * hazard.mean()
            found.append(Storms(np.array(season) * periods, hours, ratio(hazard, average_year), slowdown, salt))
        return found

    def _slowed(self, wind_share: Array, strength: float) -> Array:
        """The mean repair against one in calm weather."""
        hazard, slowdown = self._effect("wind", strength)
        return 1 + wind_share * (ratio(hazard @ slowdown, hazard.sum(), 1.0) - 1)

    def calm_repair(self, targets: Array) -> Array:
        """A repair in calm weather against the mean, such that today's mean over all faults is as given."""
        return 1 / self._slowed(self._given_shares(targets)[0], 1)

    def repair_factors(self, targets: Array) -> Array:
        """What this climate multiplies the mean repair by."""
        return self.calm_repair(targets) * self._slowed(self.shares_of(targets)[0], self["storm_strength"])

    @cached_property
    def crews(self) -> Array:
        """By slot, how long a repair takes."""
        hour = np.where((np.arange(24) < 6) | (np.arange(24) >= 22), self["crew_night"], 1.0)
        return Profile({"weekday": np.array([1.0] * 5 + [self["crew_weekend"]] * 2), "hour": hour}).slots()

    @cached_property
    def _cold(self) -> Array:
        """By month and equally likely day, the load against the month's mean."""
        month = self["temperature_mean"] - self["temperature_swing"] * np.cos(np.arange(12) * np.pi / 6)
        day = month[:, None] + self["temperature_spread"] * scipy.special.ndtri((np.arange(256) + 0.5) / 256)
        degrees = np.maximum(self["heating_below"] - day, 0)
        load = np.maximum(1 + self["load_per_degree"] * (degrees - degrees.mean(axis=1, keepdims=True)), 0)
        return load / load.mean(axis=1, keepdims=True)

    def cold_load(self, block: Block, year: Array, time_h: Array) -> Array:
        """The multiplier on the load at some times; all of one day share its temperature."""
        hour = time_h.astype(np.int64)
        bits = block.keys((year * 4096 + hour // 24).view(np.uint64))
        return self._cold[hour // MONTH_H % 12, (bits >> np.uint64(56)).view(np.int64)]
