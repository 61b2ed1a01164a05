"""The branches that age, and how often each is expected to fail from age. Year 1 is the study's first."""

from dataclasses import dataclass, fields, replace
from datetime import date

import numpy as np

from engine.arrays import Array
from engine.case.ageing import health, laws
from engine.case.case import Case
from engine.case.names import positions
from engine.case.schema.ageing import CNAIM
from engine.case.supply.components import of_type

_MOST_FAULTS = 1e4  # a year; keeps a law that is far past its range finite


def study_year(case: Case) -> int:
    return int(case.setting("study_year") or date.today().year)


def has_life_laws(case: Case) -> bool:
    return bool(case["component_types"].given("life_law").any()) and len(case["branches"]) > 0


def kinds_of(case: Case) -> Array:
    """By branch, its row in `component_types`, or −1."""
    return positions(case["branches"].text("type"), case["component_types"].text("id"))


def is_per_km(case: Case) -> Array:
    """By component type, whether its life law is for each km."""
    types = case["component_types"]
    usual = (types["rate_per_km_year"] > 0) & (types["life_mode"] == "repairable")
    return np.where(types.given("life_basis"), types["life_basis"] == "km", usual)


def replacement_prices(case: Case, kind: Array, length_km: Array) -> Array:
    """The price of a new one for each of some components; NaN where its type gives none."""
    each, per_km = (of_type(case, name, kind, np.nan) for name in ("replacement_cost", "replacement_cost_per_km"))
    price = np.nan_to_num(each) + np.nan_to_num(per_km) * np.nan_to_num(length_km)
    return np.where(np.isnan(each) & np.isnan(per_km * length_km), np.nan, price)


def renewals(first: Array, successor: Array) -> Array:
    """Failures by asset and year, when each brings a new asset at the end of its year.

    Both are by asset and year: the chance that the present asset fails then, and that a new one does in its own year.
    """
    found = first.copy()
    for year in range(1, found.shape[1]):
        found[:, year] += np.einsum("ij,ij->i", found[:, :year], successor[:, year - 1 :: -1][:, :year])
    return found


@dataclass(frozen=True, eq=False)
class Assets:
    """Each array is by asset."""

    branch: Array  # its row in `branches`
    kind: Array  # in `component_types`
    law: Array
    scale: Array  # years, after its wear_factor
    shape: Array  # or CNAIM's K
    ends_life: Array
    units: Array  # its km where the law is for each km, and else 1
    interrupting: Array  # the share of its failures from age
    age: Array  # at the start of year 1; below 0 if it is built later
    condition: Array
    collar: Array
    cap: Array
    price: Array  # NaN if there is none
    level: Array  # multiplies the law, so that it explains no more than today's rate
    replaced_in: Array  # the year at whose start a plan replaces it, or infinity

    @classmethod
    def of(cls, case: Case, installed: Array) -> "Assets":
        """The branches whose type has a law, among those with a year in `installed`, which is by branch."""
        table, kind = case["branches"], kinds_of(case)
        branch = np.flatnonzero((of_type(case, "life_law", kind) != "") & ~np.isnan(installed))
        kind, length_km, types = kind[branch], table["length_km"][branch], case["component_types"]
        law, ends_life = types["life_law"][kind], types["life_mode"][kind] == "end_of_life"
        return cls(
            branch,
            kind,
            law,
            types["life_scale_years"][kind] / table["wear_factor"][branch],
            np.where(law == CNAIM, types["cnaim_k"][kind], types["life_shape"][kind]),
            ends_life,
            np.where(is_per_km(case)[kind], np.nan_to_num(length_km), 1.0),
            np.where(ends_life, 1.0, types["interrupting_share"][kind]),
            study_year(case) - installed[branch],
            table["condition_factor"][branch],
            table["health_collar"][branch],
            table["health_cap"][branch],
            replacement_prices(case, kind, length_km),
            np.ones(len(branch)),
            np.full(len(branch), np.inf),
        )

    def __len__(self) -> int:
        return len(self.branch)

    def take(self, which: Array | slice) -> "Assets":
        return Assets(*(getattr(self, each.name)[which] for each in fields(self)))

    def renewed(self, which: Array | bool = True) -> "Assets":
        """With new ones in some places. They stand where the old did, and so keep their duty."""
        new = {"age": 0.0, "condition": 1.0, "collar": 0.5, "cap": 10.0}
        return replace(self, **{name: np.where(which, value, getattr(self, name)) for name, value in new.items()})

    @property
    def health_score(self) -> Array:
        """Today's by CNAIM, or NaN under another law."""
        score = health.health_score(np.maximum(self.age, 0), self.scale, self.condition, self.collar, self.cap)
        return np.where(self.law == CNAIM, score, np.nan)

    def hazards(self, years: int) -> Array:
        """By asset and year of its service from now: n(a), its faults from age; or q(a), the chance that it ends."""
        found, on = np.zeros((len(self), years)), np.arange(years)
        for law in set(self.law):
            own = self.take(which := self.law == law)
            age, scale, shape = (each[:, None] for each in (np.maximum(own.age, 0), own.scale, own.shape))
            if law == CNAIM:
                score = health.future_score(own.health_score[:, None], age, scale, on)
                found[which] = health.failure_rate(score, shape)
            else:
                faults = laws.yearly_faults(law, age + on, scale, shape)
                past = laws.cumulative_hazard(law, age + on, scale, shape) > 1e200
                found[which] = np.where(past, np.inf, faults) * own.condition[:, None]
        found = np.minimum(found, _MOST_FAULTS) * self.units[:, None]
        return np.where(self.ends_life[:, None], -np.expm1(-found), found) * self.level[:, None]

    def survival(self, years: int) -> Array:
        """By asset and year, the chance that the present one is still there as the year begins."""
        lives = 1 - self.hazards(years) * self.ends_life[:, None]
        return np.cumprod(np.column_stack([np.ones(len(self)), lives[:, :-1]]), axis=1)

    def failures(self, years: int) -> Array:
        """By asset and year, the failures from age that are expected.

        One that is built later has its first year's until then. A plan replaces only an asset that has not failed.
        """
        survival, planned = self.survival(years), np.flatnonzero(self.replaced_in <= years)
        found = survival * self.hazards(years)
        if len(planned) or self.ends_life.any():
            new = self.renewed()
            successor = new.survival(years) * new.hazards(years)
            year = self.replaced_in[planned, None].astype(int) - 1
            served, still_there = np.arange(years) - year, np.take_along_axis(survival[planned], year, axis=1)
            instead = still_there * np.take_along_axis(successor[planned], np.maximum(served, 0), axis=1)
            found[planned] = np.where(served >= 0, instead, found[planned])
            found[self.ends_life] = renewals(found[self.ends_life], successor[self.ends_life])
        served = np.maximum(np.arange(years) + np.minimum(self.age, 0)[:, None], 0)
        return np.take_along_axis(found, served.astype(int), axis=1)
