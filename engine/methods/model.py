"""Everything that a method needs: one alternative's outages and demand, in one scenario."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, groups, prefix, sums
from engine.case.case import Case
from engine.case.damage import Damage, read_damage
from engine.case.loads import load_scale
from engine.case.profiles import SLOTS, Role, read_profiles
from engine.case.scenario import Scenario
from engine.methods.demand import Demand
from engine.methods.exposure import Exposure

# The parts of a case, beyond its supply, and of a scenario on which a model depends.
PRICE_TABLES = ("sectors", "damage_functions", "profiles")
MODEL_PARAMETERS = (
    "failure_rate",
    "duration",
    "load",
    "cost",
    "profile_strength",
    "profile_shift",
    "profile_swap",
    "profile_value",
    "forecast_spread",
    "risk_index",
    "risk_target",
)


@dataclass(frozen=True, eq=False)
class Sector:
    name: str
    load: Array  # k_p by slot
    cost: Array  # k_c by slot
    damage: Damage  # in the study's money
    basis: str
    factors: tuple[float | None, ...]  # k_power, k_energy and k_cost, where given

    @property
    def fixed_basis(self) -> bool:
        return self.basis != "interrupted_load"

    @cached_property
    def priced(self) -> Array:
        """By slot, what multiplies the damage function for each of a row's `cost_kw` that is wholly lost."""
        return self.cost * (self.load > 0 if self.fixed_basis else self.load)


@dataclass(frozen=True, eq=False)
class Model:
    exposure: Exposure
    currency: str
    sectors: tuple[Sector, ...]
    load_kw: Array  # by row: times its sector's k_p, it is the load in a slot
    peak_kw: Array  # by row, NaN where not given
    cost_kw: Array  # by row: the load that its sector's cost basis names
    failure_shares: Array  # q, by failure profile and slot
    duration_shapes: Array  # k_r, by duration profile and slot
    rate_factor: Array  # by target
    duration_factor: Array  # by target

    @classmethod
    def of(cls, case: Case, scenario: Scenario, exposure: Exposure) -> "Model":
        demand, profiles, damage = (
            exposure.demand,
            read_profiles(case["profiles"]),
            read_damage(case["damage_functions"]),
        )
        defined = {record["id"]: record for record in case["sectors"].records()}

        def slots(name: str, role: Role) -> Array:
            return scenario.profile(profiles, name, role).slots()

        def sector(name: str) -> Sector:
            row = defined.get(name, {})
            return Sector(
                name,
                slots(row.get("load_profile", ""), "load"),
                slots(row.get("cost_profile", ""), "cost"),
                damage[name].scaled(row.get("price_factor", 1.0) * scenario.multiplier("cost", name)),
                row.get("cost_basis", "interrupted_load"),
                tuple(row.get(key) for key in ("k_power", "k_energy", "k_cost")),
            )

        sectors = tuple(map(sector, demand.sector_names))
        growth = scenario.multipliers("load", demand.sector_names)[demand.sector]
        mean_shape = np.array([each.load.mean() for each in sectors])[demand.sector]
        load_kw = load_scale(demand.peak_kw, demand.average_kw, mean_shape)
        cost_kw = load_kw
        for basis, fixed_kw in (("peak_load", demand.peak_kw), ("reference_load", demand.reference_kw)):
            cost_kw = np.where(np.array([each.basis == basis for each in sectors])[demand.sector], fixed_kw, cost_kw)
        shares = np.array([slots(name, "failure") for name in exposure.failure_profiles]).reshape(-1, SLOTS)
        return cls(
            exposure,
            case.currency,
            sectors,
            load_kw * growth,
            demand.peak_kw * growth,
            cost_kw * growth,
            shares / shares.sum(axis=1, keepdims=True),
            np.array([slots(name, "duration") for name in exposure.duration_profiles]).reshape(-1, SLOTS),
            np.where(exposure.target_in_scenario, 1, scenario.multipliers("failure_rate", exposure.targets)),
            np.where(exposure.target_in_scenario, 1, scenario.multipliers("duration", exposure.targets)),
        )

    @property
    def demand(self) -> Demand:
        return self.exposure.demand

    @cached_property
    def kind_rate(self) -> Array:
        """The scenario's multiplier on the rate of each kind."""
        return self.rate_factor[self.exposure.kind_target]

    @cached_property
    def kind_duration_h(self) -> Array:
        return self.exposure.kind_duration_h * self.duration_factor[self.exposure.kind_target]

    def shapes(self, kind: int) -> tuple[Array, Array]:
        """(q, k_r) by slot for a kind."""
        exposure = self.exposure
        return self.failure_shares[exposure.kind_failure_profile[kind]], self.duration_shapes[
            exposure.kind_duration_profile[kind]
        ]

    @cached_property
    def load_shapes(self) -> Array:
        return np.array([sector.load for sector in self.sectors])

    @cached_property
    def priced_shapes(self) -> Array:
        return np.array([sector.priced for sector in self.sectors])

    @cached_property
    def gauge_kw(self) -> Array:
        """By gauge and sector, what multiplies the load shapes. A last line of zeros serves the gauge −1."""
        outages = self.exposure.outages
        running = np.array(
            [prefix(self.point_kw(place, self.load_kw)[outages.order]) for place in range(len(self.sectors))]
        )
        return (running[:, np.append(outages.gauges.stop, 0)] - running[:, np.append(outages.gauges.start, 0)]).T

    @cached_property
    def sector_rows(self) -> list[Array]:
        return list(groups(self.demand.sector))

    def point_kw(self, sector: int, row_kw: Array) -> Array:
        """A load of one sector's rows, by point."""
        rows = self.sector_rows[sector]
        return sums(self.demand.point[rows], row_kw[rows], len(self.demand.ids))

    @cached_property
    def loaded_when(self) -> list[tuple[Array, Array]]:
        """(which points, in which slots they have any load); a point with none is not interrupted."""
        demand, on = self.demand, self.load_shapes > 0
        live, always = self.load_kw > 0, np.zeros(len(demand.ids), bool)
        always[demand.point[live & np.all(on, axis=1)[demand.sector]]] = True
        found = [(always, np.ones(SLOTS, bool))]
        rows = np.flatnonzero(live & ~always[demand.point])
        if len(rows):
            has = np.zeros((len(demand.ids), len(self.sectors)), bool)
            has[demand.point[rows], demand.sector[rows]] = True
            mixes, mix = np.unique(has, axis=0, return_inverse=True)
            found += [(mix.ravel() == place, on[each].any(axis=0)) for place, each in enumerate(mixes) if each.any()]
        return found

    def scaled(self, failure_rate: float = 1, duration: float = 1, load: float = 1, cost: float = 1) -> "Model":
        return replace(
            self,
            sectors=tuple(replace(each, damage=each.damage.scaled(cost)) for each in self.sectors),
            load_kw=self.load_kw * load,
            peak_kw=self.peak_kw * load,
            cost_kw=self.cost_kw * load,
            rate_factor=self.rate_factor * failure_rate,
            duration_factor=self.duration_factor * duration,
        )

    def with_even_failures(self) -> "Model":
        return replace(self, failure_shares=np.full_like(self.failure_shares, 1 / SLOTS))

    def with_constant_durations(self) -> "Model":
        return replace(self, duration_shapes=np.ones_like(self.duration_shapes))

    def with_constant_cost(self, at_reference: bool = False) -> "Model":
        """k_c replaced by its plain annual mean, or by 1, its value at the survey's reference time."""
        level = (np.full(SLOTS, 1.0 if at_reference else each.cost.mean()) for each in self.sectors)
        return replace(
            self, sectors=tuple(replace(each, cost=flat) for each, flat in zip(self.sectors, level, strict=True))
        )

    def traditional(self, at_reference: bool = False) -> "Model":
        """The model as the traditional method sees it: only the load varies with time (Eq. 5.12)."""
        return self.with_even_failures().with_constant_durations().with_constant_cost(at_reference)
