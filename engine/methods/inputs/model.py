"""Everything that a method needs: one alternative's outages and demand, in one scenario."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, digest, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.demand.damage import Damage, read_damage
from engine.case.demand.loads import load_scale
from engine.case.demand.profiles import SLOTS, Ongoing, Profile, Role, read_profiles
from engine.case.scenario import Scenario
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.overloads import Meter, Overloads, without_gauges
from engine.outages.dependencies import PRICE_TABLES

_PROFILE_PARAMETERS = ("profile_strength", "profile_shift", "profile_swap", "profile_value")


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


class _Prices:
    """A case's sectors and profiles, as one scenario's edits of the profiles leave them."""

    def __init__(self, case: Case, scenario: Scenario) -> None:
        self._scenario, self._damage = scenario, read_damage(case["damage_functions"])
        self._profiles: dict[str, Profile] = read_profiles(case["profiles"])
        self._defined = {record["id"]: record for record in case["sectors"].records()}
        self._slots: dict[tuple[str | Ongoing, Role], Array] = {}

    def slots(self, name: str | Ongoing, role: Role) -> Array:
        if (name, role) not in self._slots:
            self._slots[name, role] = self._scenario.slots(self._profiles, name, role)
        return self._slots[name, role]

    def sector(self, name: str, price: float) -> Sector:
        row = self._defined.get(name, {})
        return Sector(
            name,
            self.slots(row.get("load_profile", ""), "load"),
            self.slots(row.get("cost_profile", ""), "cost"),
            self._damage[name].scaled(row.get("price_factor", 1.0) * price),
            row.get("cost_basis", "interrupted_load"),
            tuple(row.get(key) for key in ("k_power", "k_energy", "k_cost")),
        )


def _overall(overlapping: Array, failure_rate: float, duration: float) -> tuple[Array, Array]:
    """What overall multipliers do to the (rate, durations) of failures of so many outages; see `Failures`."""
    return failure_rate**overlapping * duration ** np.maximum(overlapping - 1, 0), np.where(overlapping, duration, 1.0)


@dataclass(frozen=True, eq=False)
class Model:
    """In a slot, a row draws `load_kw` × k_p, and a kind happens at its rate × q and lasts its duration × k_r."""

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
    metered_kw: Array  # by row: `load_kw` before the overall multiplier, so that one meter serves all its values
    load_level: float  # that multiplier
    cache: Cache
    short_h: float  # the longest interruption that counts as short

    @classmethod
    def of(cls, case: Case, scenario: Scenario, exposure: Exposure, cache: Cache | None = None) -> "Model":
        demand, cache, edits = exposure.demand, cache or Cache(), scenario.only(_PROFILE_PARAMETERS)
        prices = cache.get(("prices", case.digest_of(*PRICE_TABLES), edits), lambda: _Prices(case, edits))
        sectors = tuple(prices.sector(name, scenario.multiplier("cost", name)) for name in demand.sector_names)
        own = scenario.set("load", 1).multipliers("load", demand.sector_names)[demand.sector]
        level = scenario.get("load")
        mean_shape = np.array([each.load.mean() for each in sectors])[demand.sector]
        load_kw = load_scale(demand.peak_kw, demand.average_kw, mean_shape)
        cost_kw = load_kw
        for basis, fixed_kw in (("peak_load", demand.peak_kw), ("reference_load", demand.reference_kw)):
            cost_kw = np.where(np.array([each.basis == basis for each in sectors])[demand.sector], fixed_kw, cost_kw)
        shares = np.array([prices.slots(name, "failure") for name in exposure.failure_profiles]).reshape(-1, SLOTS)
        rate, duration = _overall(exposure.target_overlapping, scenario.get("failure_rate"), scenario.get("duration"))
        single = exposure.target_overlapping == 1
        return cls(
            exposure,
            case.currency,
            sectors,
            load_kw * (own * level),
            demand.peak_kw * (own * level),
            cost_kw * (own * level),
            shares / shares.sum(axis=1, keepdims=True),
            np.array([prices.slots(name, "duration") for name in exposure.duration_profiles]).reshape(-1, SLOTS),
            np.where(single, scenario.multipliers("failure_rate", exposure.targets), rate),
            np.where(single, scenario.multipliers("duration", exposure.targets), duration),
            load_kw * own,
            level,
            cache,
            case.short_h,
        )

    @property
    def parts(self) -> list["Model"]:
        """The model of each part of the exposure."""
        found, targets, failures, durations = [], slice(0, 0), slice(0, 0), slice(0, 0)
        for part in self.exposure.parts:
            targets = slice(targets.stop, targets.stop + len(part.targets))
            failures = slice(failures.stop, failures.stop + len(part.failure_profiles))
            durations = slice(durations.stop, durations.stop + len(part.duration_profiles))
            own = replace(
                self,
                exposure=part,
                failure_shares=self.failure_shares[failures],
                duration_shapes=self.duration_shapes[durations],
                rate_factor=self.rate_factor[targets],
                duration_factor=self.duration_factor[targets],
            )
            found.append(own)
        return found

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

    @cached_property
    def kind_duration_group(self) -> Array:
        """A number for each kind. Kinds that have the same profiles and durations share it."""
        pair, first = self.exposure.pairs
        return np.unique(self.kind_duration_h, return_inverse=True)[1] * len(first) + pair

    def shapes(self, kind: int) -> tuple[Array, Array]:
        """(q, k_r) by slot for a kind."""
        failure, duration = self.exposure.kind_failure_profile[kind], self.exposure.kind_duration_profile[kind]
        return self.failure_shares[failure], self.duration_shapes[duration]

    @cached_property
    def overlaps(self) -> int:
        """The length of an axis by number of overlapping outages."""
        return int(self.exposure.target_overlapping.max(initial=0)) + 1

    @cached_property
    def pair_failure_shares(self) -> Array:
        """q, by pair of profiles and slot."""
        return self.failure_shares[self.exposure.kind_failure_profile[self.exposure.pairs[1]]]

    @cached_property
    def pair_duration_shapes(self) -> Array:
        """k_r, by pair of profiles and slot."""
        return self.duration_shapes[self.exposure.kind_duration_profile[self.exposure.pairs[1]]]

    @cached_property
    def pair_slot_order(self) -> Array:
        """By pair of profiles, the slots in order of rising k_r."""
        return np.argsort(self.pair_duration_shapes, axis=1)

    @cached_property
    def pair_duration_range(self) -> Array:
        """By pair of profiles, the least and the greatest k_r."""
        return np.column_stack([self.pair_duration_shapes.min(axis=1), self.pair_duration_shapes.max(axis=1)])

    @cached_property
    def load_shapes(self) -> Array:
        return np.array([sector.load for sector in self.sectors])

    @cached_property
    def priced_shapes(self) -> Array:
        return np.array([sector.priced for sector in self.sectors])

    @property
    def priced_kw(self) -> Array:
        """By row, `cost_kw` where there is any load. Times its sector's `priced`, it multiplies the damage function."""
        return self.cost_kw * (self.load_kw > 0)

    def point_kw(self, sector: int, row_kw: Array) -> Array:
        """By point, the sum of `row_kw`, which is by row, over the rows of one sector."""
        rows = self.demand.sector_rows[sector]
        return sums(self.demand.point[rows], row_kw[rows], len(self.demand.ids))

    @cached_property
    def load_digest(self) -> bytes:
        """A hash of the loads in all slots, before `load_level`."""
        return digest(self.metered_kw, self.load_shapes)

    @cached_property
    def _metered(self) -> tuple[Hashable, Meter] | None:
        part = next((part for part in self.exposure.parts if part.outages.metering), None)
        if part is None or not (metering := part.outages.metering) or not part.is_gauged:
            return None

        def compute() -> Meter:
            scale_kw = np.column_stack([self.point_kw(place, self.metered_kw) for place in range(len(self.sectors))])
            return Meter(metering.gauges(scale_kw, self.load_shapes.mean(axis=1)), self.load_shapes)

        key = "meter", metering, self.load_digest
        return key, self.cache.get(key, compute, 10 * len(part.hit_kind))

    @property
    def meter(self) -> Meter | None:
        """The gauges, if there are any, as they read before `load_level`."""
        return self._metered[1] if self._metered else None

    def overloads(self, loads: Array, gauged: Array) -> Overloads:
        """The gauges at some rising multipliers on the model's load. They are read only if any hit is `gauged`."""
        if not gauged.any() or not self._metered:
            return without_gauges(len(loads))
        (key, meter), levels = self._metered, loads * self.load_level
        return self.cache.get(
            (key, levels.tobytes()),
            lambda: meter.overloads(levels),
            lambda found: found.mask.nbytes + found.fits.nbytes,
        )

    def scaled(self, failure_rate: float = 1, duration: float = 1, load: float = 1, cost: float = 1) -> "Model":
        """With further overall multipliers. Outages that follow the scenario keep their rates, durations and shares."""
        rate, length = _overall(self.exposure.target_overlapping, failure_rate, duration)
        return replace(
            self,
            sectors=tuple(replace(each, damage=each.damage.scaled(cost)) for each in self.sectors),
            load_kw=self.load_kw * load,
            peak_kw=self.peak_kw * load,
            cost_kw=self.cost_kw * load,
            rate_factor=self.rate_factor * rate,
            duration_factor=self.duration_factor * length,
            load_level=self.load_level * load,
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
