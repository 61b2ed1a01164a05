"""A system's failure rates in each year. Today's rate is split in a steady part and one from age, never added to."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, digest, lookup, ratio, sums, texts
from engine.cache import remembered
from engine.case.ageing.assets import Assets, kinds_of, study_year
from engine.case.case import Case
from engine.case.supply.components import components_of, of_type
from engine.case.table import Table

_RATES = ("rate_per_km_year", "rate_per_year")


def has_rates(case: Case, assets: Assets) -> tuple[Array, Array]:
    """By asset: (whether it has a rate of its own, whether it or its type has one)."""
    own, by_type = (sum(case[table].given(name) for name in _RATES) > 0 for table in ("branches", "component_types"))
    return own[assets.branch], own[assets.branch] | by_type[assets.kind]  # type: ignore[index]


def _is_pooled(case: Case, assets: Assets) -> Array:
    """By asset, whether its rate is its type's mean over all ages."""
    own, has_rate = has_rates(case, assets)
    return has_rate & ~own & (case.setting("ageing_split") == "type")


def _first_year(assets: Assets) -> Array:
    return assets.hazards(1)[:, 0] * assets.interrupting


class Timing(NamedTuple):
    """Where a system is that of a plan: some branches by their ids, each with a year."""

    starts: tuple[tuple[str, int], ...] = ()  # in which its change comes
    replacements: tuple[tuple[str, int], ...] = ()


def _years(ids: Array, named: tuple[tuple[str, int], ...], otherwise: float) -> Array:
    years = np.array([*(year for _, year in named), otherwise], float)
    return years[lookup(ids, texts([name for name, _ in named]))]


@dataclass(frozen=True, eq=False)
class Ageing:
    """Each array is by asset. Rates are per year."""

    case: Case  # with the rates as they are given
    assets: Assets
    rate: Array  # as given
    explained: Array  # the share of that which the law gives; above 1 if it gives more
    beyond_repair: Array  # as given
    is_new: Array  # whether an alternative builds it

    @classmethod
    def _split(cls, case: Case, assets: Assets, explained: Array, is_new: Array) -> "Ageing":
        parts, (_, has_rate) = components_of(case), has_rates(case, assets)
        level = np.where(has_rate, ratio(1.0, np.maximum(explained, 1)), 1.0)
        rate, beyond_repair = parts.rate[assets.branch], parts.beyond_repair[assets.branch]
        return cls(case, replace(assets, level=level), rate, np.where(has_rate, explained, 1.0), beyond_repair, is_new)

    @classmethod
    def of(cls, case: Case) -> "Ageing":
        """Of the existing system."""
        assets = Assets.of(case, case["branches"]["installed_year"])
        rate, from_age = components_of(case).rate[assets.branch], _first_year(assets)
        if case.setting("ageing_split") == "type":
            pooled, types = _is_pooled(case, assets), len(case["component_types"])
            rate, from_age = (
                np.where(pooled, sums(assets.kind, each * pooled, types)[assets.kind], each)
                for each in (rate, from_age)
            )
        return cls._split(case, assets, ratio(from_age, rate, np.inf), np.zeros(len(assets), bool))

    def _of_fleet(self, case: Case, assets: Assets) -> Array:
        """By asset of a changed case: the part of its type's mean rate that is the fleet's ageing, or NaN."""
        types, pooled = self.case["component_types"], _is_pooled(self.case, self.assets)
        share = np.full(len(types) + 1, np.nan)
        share[self.assets.kind[pooled]] = np.where(np.isfinite(self.explained), self.explained, np.nan)[pooled]
        kind = lookup(case["branches"]["type"][assets.branch], types["id"])
        per_km, each = (np.nan_to_num(of_type(self.case, name, kind, 0.0)) for name in _RATES)
        rate = per_km * np.nan_to_num(case["branches"]["length_km"][assets.branch]) + each
        return np.where(_is_pooled(case, assets), share[kind] * rate, np.nan)

    def with_built(self, case: Case, start: int, timing: Timing) -> "Ageing":
        """Of this system with changes built: in the year `start`, unless `timing` gives another.

        A branch is new then if it is added, changes its type or is given a year from now on. One that keeps its type
        keeps its steady part, so that a replacement takes away the ageing alone.
        """
        old, new, today = self.case["branches"], case["branches"], study_year(case)
        row = lookup(new["id"], old["id"])

        def before(name: str, blank: object) -> Array:
            return np.append(old[name], np.array([blank], old[name].dtype))[row]

        installed, was = new["installed_year"], before("installed_year", np.nan)
        same_type, dated = new["type"] == before("type", ""), (installed != was) & ~np.isnan(installed)
        is_new = np.where(dated, installed >= today, ~same_type)
        assets = Assets.of(case, np.where(is_new, today + _years(new["id"], timing.starts, start) - 1, installed))
        # What inspections found of the old one says nothing of the new.
        found = ("condition_factor", "health_collar", "health_cap")
        inherited = np.all([new[name] == before(name, np.nan) for name in found], axis=0)
        replaced_in = _years(new["id"][assets.branch], timing.replacements, np.inf)
        assets = replace(assets.renewed((is_new & inherited)[assets.branch]), age=assets.age, replaced_in=replaced_in)

        rate = components_of(case).rate[assets.branch]
        known = lookup(np.where(same_type, row, -1)[assets.branch], self.assets.branch)
        old_rate, old_units, old_share = (
            np.append(each, np.nan)[known] for each in (self.rate, self.assets.units, self.explained)
        )
        change = ratio(rate * old_units, old_rate * assets.units, 1.0)  # of the rate for each unit
        alike = np.isclose(change, 1, rtol=1e-9)
        carried = (known >= 0) & (alike | ~is_new[assets.branch]) & np.isfinite(old_share)
        was_pooled, had_rate = (
            np.append(each, False)[known]
            for each in (_is_pooled(self.case, self.assets), has_rates(self.case, self.assets)[1])
        )
        carried &= had_rate & (was_pooled == _is_pooled(case, assets))  # else its rate has another meaning now
        of_fleet = self._of_fleet(case, assets)
        own = ratio(np.where(np.isnan(of_fleet), _first_year(assets), of_fleet), rate, np.inf)
        explained = np.where(carried, ratio(old_share, np.where(alike, 1, change), np.inf), own)
        return self._split(case, assets, explained, is_new[assets.branch])

    @cached_property
    def digest(self) -> bytes:
        """A hash of all that its rates depend on."""
        assets, tables = self.assets, self.case.digest_of("branches", "component_types")
        own = assets.age, assets.condition, assets.collar, assets.cap, assets.replaced_in
        return digest(tables.encode(), self.explained, *own)

    @property
    def steady(self) -> Array:
        """The part that age does not change, such as weather and digging."""
        return self.rate * (1 - np.minimum(self.explained, 1))

    @remembered
    def failures(self, years: int) -> Array:
        """By asset and year, those from age."""
        return self.assets.failures(years)

    def with_failures(self, from_age: Array) -> Case:
        """The case in a year in which each asset has so many failures from age."""
        assets, table, from_age = self.assets, self.case["branches"], from_age * self.assets.interrupting
        rate, today = self.steady + from_age, self.rate - self.steady
        lost = np.minimum(np.maximum(self.beyond_repair * self.rate - today, 0), self.steady) + from_age
        moved, ends = ~np.isclose(rate, self.rate, rtol=1e-12, atol=0), assets.ends_life
        table = _with(table, assets.branch[moved], rate_per_year=rate[moved], rate_per_km_year=0.0)
        table = _with(table, assets.branch[ends], beyond_repair_share=np.minimum(ratio(lost, rate), 1)[ends])
        return self.case if table is self.case["branches"] else self.case.replaced(table)


def _with(table: Table, rows: Array, **columns: Array | float) -> Table:
    for name, values in columns.items() if len(rows) else ():
        table = table.with_values(rows, name, values)
    return table


def undated(case: Case) -> Array:
    """By branch, whether its type has a life law that it cannot follow for want of a year."""
    return (of_type(case, "life_law", kinds_of(case)) != "") & ~case["branches"].given("installed_year")
