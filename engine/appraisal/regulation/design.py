"""A design of regulation, and what it makes the company pay (Alvehag 2011, sections 2.3.9 to 2.3.11 and 5.2)."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema.regulation import REGULATION_KEYS

_DEFAULTS = {column.name: column.choices[0] if column.choices else column.default for column in REGULATION_KEYS}
# Facts of the company, which no preset changes.
_OWN = ("network_charge", "company_discount_rate", "incentive_saifi", "incentive_saidi")
_SWEDISH = {name: value for name, value in _DEFAULTS.items() if name not in _OWN}

PRESETS: dict[str, dict[str, Any]] = {
    "Swedish-style 2012": _SWEDISH,
    "Norwegian-style 2009": _SWEDISH
    | {
        "regulator_approach": "a4",
        "scheme_shape": "continuous",
        "compensation_rule": "norwegian",
        "company_share": 1.0,
        "shortest_counted": 0.0,
        "longest_counted": 0.0,
        "tariff_recovery": 0.4,
    },
}


def with_preset(scenario: Scenario, name: str) -> Scenario:
    for parameter, value in PRESETS[name].items():
        scenario = scenario.set(parameter, value)
    return scenario


@dataclass(frozen=True)
class Guarantee:
    """A guaranteed standard: what each customer is paid for a long outage."""

    compensation_rule: str
    compensation_after: float
    compensation_period: float
    compensation_gap: float
    network_charge: float
    least_payment: float
    first_step: float
    further_step: float
    most_compensation: float
    first_period_payment: float
    second_period_payment: float
    further_period_payment: float

    def payment(self, hours: Array) -> Array:
        """Money per customer, for outages of these lengths."""
        hours = np.round(hours, 6)
        further = np.maximum(np.ceil(hours / self.compensation_period) - 1, 0)
        if self.compensation_rule == "swedish":
            charge = self.network_charge
            first, step = (max(share * charge, self.least_payment) for share in (self.first_step, self.further_step))
            due = np.minimum(first + further * step, self.most_compensation * charge)
            return due * (hours >= self.compensation_after)
        if self.compensation_rule == "norwegian":
            later = self.second_period_payment + (further - 1) * self.further_period_payment
            return np.where(further > 0, later, self.first_period_payment) * (hours > self.compensation_after)
        return np.zeros(len(hours))


@dataclass(frozen=True)
class Scheme:
    """A reward and penalty scheme on the yearly interruption cost, as the regulator prices it."""

    regulator_approach: str
    scheme_shape: str
    company_share: float
    quality_standard: float
    dead_band: float
    reward_cap: float
    penalty_cap: float
    fixed_penalty: float
    shortest_counted: float
    longest_counted: float
    tariff_recovery: float
    recovery_delay: float

    def penalty(self, cost: Array, standard: float, revenue: float) -> Array:
        """What the company pays for years with these costs; a reward is negative (Eq. 2.17 to 2.19)."""
        excess = np.sign(cost - standard) * np.maximum(np.abs(cost - standard) - self.dead_band * standard, 0)
        if self.scheme_shape == "minimum":
            return self.fixed_penalty * revenue * (excess > 1e-12 * standard)
        if self.scheme_shape == "capped":
            return np.clip(self.company_share * excess, -self.reward_cap * revenue, self.penalty_cap * revenue)
        share = self.company_share if self.scheme_shape == "continuous" else 0.0
        return share * excess

    def borne(self, rate: float) -> float:
        """The share of a payment that is left once later tariffs have returned their part."""
        return float(1 - self.tariff_recovery / (1 + rate) ** self.recovery_delay)


@dataclass(frozen=True)
class Incentive:
    """Entered rates on SAIFI and SAIDI. With either, they take the place of the regulator's cost in the scheme."""

    rate_per_interruption: float
    rate_per_hour: float
    incentive_saifi: float | None
    incentive_saidi: float | None

    @property
    def applies(self) -> bool:
        return self.rate_per_interruption > 0 or self.rate_per_hour > 0

    def cost(self, customers: float, indices: Array) -> Array:
        """N·(a·SAIFI + b·SAIDI) in money. `indices` has SAIFI and SAIDI, in hours, on its first axis."""
        return np.asarray(customers * (self.rate_per_interruption * indices[0] + self.rate_per_hour * indices[1]))

    def targets(self, usual: Array) -> Array:
        """SAIFI and SAIDI, with the `usual` value for one that is blank."""
        given = np.array([self.incentive_saifi, self.incentive_saidi], float)
        return np.where(np.isnan(given), usual, given)


@dataclass(frozen=True)
class Design:
    scheme: Scheme
    guarantee: Guarantee
    incentive: Incentive
    rate: float  # the company's discount rate
    preset: str = ""  # the preset that it equals, if any

    @classmethod
    def of(cls, case: Case, scenario: Scenario) -> "Design":
        given = {name: scenario.setting(case, name) for name in _DEFAULTS}
        values: dict[str, Any] = _DEFAULTS | {name: value for name, value in given.items() if value not in (None, "")}
        rate = values["company_discount_rate"]
        design = cls(
            Scheme(*(values[each.name] for each in fields(Scheme))),
            Guarantee(*(values[each.name] for each in fields(Guarantee))),
            Incentive(*(values[each.name] for each in fields(Incentive))),
            scenario.setting(case, "discount_rate") if rate is None else rate,
        )
        return replace(
            design, preset=next((name for name, own in PRESETS.items() if own.items() <= values.items()), "")
        )
