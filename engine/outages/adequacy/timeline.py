"""The load that the units must carry, step by step, and what losing it costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, lookup, number, ratio, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.demand.damage import Damage, read_damage
from engine.case.demand.hourly import hourly_series, loaded_points
from engine.case.demand.loads import load_scale
from engine.case.demand.profiles import SLOTS, Role, read_profiles
from engine.case.scenario import Scenario
from engine.outages.outages import YEAR_H

_WEEK_H = 168
_MONTH_OF_DAY = np.repeat(np.arange(12), (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31))


def daily_peaks(load_kw: Array) -> Array:
    """By day, the step of the highest of some hourly loads. An unfinished last day counts as a day."""
    days = np.append(load_kw, np.full(-len(load_kw) % 24, -1.0)).reshape(-1, 24)
    return 24 * np.arange(len(days)) + days.argmax(axis=1)


def previous_steps(steps: int, hourly: bool) -> Array:
    """By step, the one before it. An hourly series repeats, and so does each month's week of slots."""
    cycles = np.arange(steps).reshape(1 if hourly else 12, -1)
    return np.roll(cycles, 1, axis=1).ravel()


@dataclass(frozen=True, eq=False)
class Timeline:
    """A step is an hour of `hourly_load`, or else one of the year's slots.

    A row of `delivery_points` has the load `load_kw[row] * shapes[shape[row]]`.
    """

    hourly: bool
    slot: Array  # by step
    shapes: Array  # by shape and step
    point: Array  # by row, as are the next four
    sector: Array
    shape: Array
    load_kw: Array
    cost_kw: Array  # the load that the sector's cost basis names
    slot_shapes: Array  # by sector and slot, as the methods see the load
    slot_costs: Array  # by sector and slot
    fixed_basis: Array  # by sector
    damage: tuple[Damage, ...]  # by sector

    @classmethod
    def of(cls, case: Case, scenario: Scenario, cache: Cache) -> "Timeline":
        key, size = case.digest_of("delivery_points", "hourly_load"), 8 * len(case["hourly_load"])
        points, series = cache.get(
            ("hourly load", key), lambda: (loaded_points(case), hourly_series(case["hourly_load"])), size
        )
        sectors, profiles = case["sectors"], read_profiles(case["profiles"])
        sector, names = number(points["sector"])
        defined = lookup(names, sectors["id"])

        def of_sectors(column: str, blank: str | float) -> Array:
            return np.append(sectors[column], blank)[defined]

        def slots(column: str, role: Role) -> Array:
            return np.array([scenario.profile(profiles, name, role).slots() for name in of_sectors(column, "")])

        slot_shapes, basis = slots("load_profile", "load"), of_sectors("cost_basis", "interrupted_load")
        mean_shape, growth = slot_shapes.mean(axis=1)[sector], scenario.multipliers("load", names)[sector]
        load_kw = load_scale(points["peak_kw"], points["average_kw"], mean_shape)
        fixed = [(basis == name)[sector] for name in ("peak_load", "reference_load")]
        cost_kw = np.select(fixed, [points["peak_kw"], points["reference_kw"]], load_kw) * (load_kw > 0)

        slot, shape, shapes = np.arange(SLOTS), sector.copy(), slot_shapes
        if series.size:
            hour = np.arange(series.shape[1])
            slot = _MONTH_OF_DAY[hour // 24 % 365] * _WEEK_H + hour % _WEEK_H
            source = lookup(points["id"], case["hourly_load"].ids)
            own = np.flatnonzero(source >= 0)
            measured = series[source[own]] * ratio(mean_shape[own], series.mean(axis=1)[source[own]])[:, None]
            shape[own], shapes = len(names) + np.arange(len(own)), np.vstack([slot_shapes[:, slot], measured])

        functions = read_damage(case["damage_functions"])
        prices = of_sectors("price_factor", 1.0) * scenario.multipliers("cost", names)
        return cls(
            bool(series.size),
            slot,
            shapes,
            points.numbered[0],
            sector,
            shape,
            load_kw * growth,
            cost_kw * growth,
            slot_shapes,
            slots("cost_profile", "cost"),
            basis != "interrupted_load",
            tuple(functions[name].scaled(price) for name, price in zip(names, prices, strict=True)),
        )

    @property
    def hours(self) -> int:
        """The length of the period."""
        return len(self.slot) if self.hourly else YEAR_H

    @property
    def step_h(self) -> float:
        """The hours that a step stands for."""
        return self.hours / len(self.slot)

    @cached_property
    def system_kw(self) -> Array:
        """By step, the load of all points."""
        return sums(self.shape, self.load_kw, len(self.shapes)) @ self.shapes

    @cached_property
    def previous(self) -> Array:
        """By step, the one before it."""
        return previous_steps(len(self.slot), self.hourly)

    def within(self, start_h: float, stop_h: float) -> Array:
        """The share of each step that lies between two times."""
        length, repeats = (1.0, 1) if self.hourly else (YEAR_H / 12, _WEEK_H)
        begins = length * np.arange(len(self.slot) // repeats)
        overlap = np.minimum(begins + length, stop_h) - np.maximum(begins, start_h)
        return np.repeat(np.maximum(overlap, 0) / length, repeats)

    @cached_property
    def priced_kw(self) -> Array:
        """By sector and step, the load on which the damage function acts, times the cost profile."""
        group, first = distinct(self.shape, self.sector)
        sector, shapes = self.sector[first], self.shapes[self.shape[first]]
        priced = np.where(self.fixed_basis[sector, None], shapes > 0, shapes) * self.slot_costs[:, self.slot][sector]
        return ((sector == np.arange(len(self.damage))[:, None]) * sums(group, self.cost_kw, len(first))) @ priced

    def cost(self, shares: Array, duration_h: float) -> float:
        """The cost of interruptions of one length, whose shares of the load add up to `shares` in each step."""
        return float(np.array([each(duration_h) for each in self.damage]) @ (self.priced_kw @ shares))
