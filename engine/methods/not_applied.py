"""The settings of a scenario that a method cannot apply to a case, so that the result can say so."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from engine.case.case import Case
from engine.case.demand.profiles import profiles_in_use, read_profiles
from engine.case.problems import listed, quoted
from engine.case.rules.unapplied import can_fail, has_limits, parts_can_fail
from engine.case.scenario import Scenario
from engine.case.schema import CORNERS
from engine.case.schema.plan import PLAN_KEYS
from engine.case.schema.regulation import REGULATION_KEYS
from engine.case.schema.weather import CLIMATE_KEYS, WEATHER_KEYS
from engine.case.supply.components import common_mode_branches, components_of
from engine.methods.climate import climate_of, is_todays_climate
from engine.methods.inputs.demand import has_point_limits
from engine.methods.names import SIMULATIONS
from engine.methods.simulation.distributions import distribution_of
from engine.methods.simulation.weather import KINDS

Purpose = Literal["year", "appraisal", "crisp appraisal", "search", "plan"]  # a crisp one has no fuzzy ranges

_ECONOMIC = ("investment", "discount_rate", "horizon_years", "load_growth", "cost_escalation")
_DRAWN = ("distribution", "spread", "zero_share", "load_during_outage")
_WEATHER = {key.name for key in WEATHER_KEYS} | {"weather"}
_REGULATION = {key.name for key in REGULATION_KEYS}
_PLANNING = {key.name for key in PLAN_KEYS} | {"probability"}  # which are no assumptions about a result
_WIND_SPEED = ("wind_excess", "wind_excess_spread", "wind_excess_cap", "wind_growth")
_NOTABLE = 0.001  # a change in the mean repair time


class Reason(NamedTuple):
    text: str
    wholly: bool = True


class NotApplied(NamedTuple):
    """A setting of the scenario or of the study that is not applied, or only in part."""

    parameter: str
    target: str
    reason: Reason
    owner: str = "scenario"


class _Causes(NamedTuple):
    """The names of the component types, events and units that have faults, and of those that have any outages."""

    faults: set[str]
    outages: set[str]


def _unless(applies: object, text: str) -> Reason | None:
    return None if applies else Reason(text)


@dataclass(frozen=True, eq=False)
class _Reasons:
    """Why a method does not apply each setting to a case, or None where it does."""

    case: Case
    scenario: Scenario
    method: str
    purpose: Purpose

    @cached_property
    def _causes(self) -> _Causes:
        case, events, units = self.case, self.case["events"], self.case["units"]
        faults, planned = set(events["id"][events["rate_per_year"] > 0]), set(events["id"][events["planned"]])
        faults, others = faults - planned, (faults & planned) | {*case["derated_states"]["unit"]}
        if len(case["branches"]):
            parts, names = components_of(case), np.append(case["component_types"]["id"], "")
            fails = np.append(np.flatnonzero(parts.rate + parts.temporary_rate > 0), common_mode_branches(case)[1])
            faults |= {*names[np.unique(parts.kind[fails])]}
            others |= {*names[np.unique(parts.kind[parts.planned_rate > 0])]}
        return _Causes(faults, faults | others | {*units["id"][units["unavailability"] + units["start_failure"] > 0]})

    def _has_storms(self, kinds: Sequence[str] = KINDS) -> bool:
        """Whether storms of any of some kinds cause any fault."""
        shares = climate_of(self.case, self.scenario).shares
        return any(own[KINDS.index(kind)] for name, own in shares if name in self._causes.faults for kind in kinds)

    @property
    def _has_weather(self) -> bool:
        return self.method == "chronological" and self.scenario.get("weather") == "on"

    def _economic(self, parameter: str, target: str = "") -> Reason | None:
        if self.purpose == "year":
            return Reason("it acts on the appraisal of alternatives, and not on the first year's interruptions")
        if self.purpose == "plan":
            return None
        if self.purpose == "search":
            return _unless(not target, "a search prices its measures by the price list")
        moves_limits = parameter in ("horizon_years", "load_growth") and has_point_limits(self.case["delivery_points"])
        return _unless(len(self.case["alternatives"]) or moves_limits, "the case has no alternatives")

    def _for_units(self, parameter: str) -> Reason | None:
        if not len(self.case["units"]):
            return Reason("the case has no generating units")
        if parameter == "forecast_spread" and self.case["branches"].given("rating_kw").any():
            return Reason("it acts on the load that units carry, and not on that under other ratings", False)
        if parameter != "forecast_spread" and self.purpose != "year":
            return Reason("a risk target sizes the capacity needed, and changes no cost")
        return _unless(parameter != "risk_index" or self.scenario.setting(self.case, "risk_target"), "no target is set")

    def _profile(self, parameter: str, target: str) -> Reason | None:
        case, scenario, profiles = self.case, self.scenario, read_profiles(self.case["profiles"])
        name = target.rsplit(":", 2)[0] if parameter == "profile_value" else target
        used = [each for names in profiles_in_use(case).values() for each in names if name in ("", each)]
        if not used:
            return Reason("no load, cost, failure or duration follows such a profile")
        edited = [scenario.edited_profile(profiles, each) for each in used]
        if parameter == "profile_shift" and not any(np.ptp(each.axis("hour")) for each in edited):
            return Reason("no such profile varies with the hour")
        if self.method.startswith("traditional"):
            return Reason("it takes failures, durations and costs as even through the year", False)
        given = any(case["sectors"].given(column).any() for column in ("k_power", "k_energy", "k_cost"))
        if self.method == "correction-factors" and given:
            return Reason("the factors given in sectors replace those of the profiles", False)
        if self._has_weather and self._has_storms() and {*used} & {*profiles_in_use(case)["failure"]}:
            return Reason("faults in storms come with the storms, and not by their failure profile", False)
        if (parameter, target) == ("profile_shift", "") and self.purpose != "year":
            return Reason("it moves all profiles alike, which hardly changes a yearly total", False)
        return None

    def _corner(self, parameter: str, variable: str) -> Reason | None:
        if self.method != "fuzzy":
            return Reason("only the fuzzy method has ranges")
        if variable == "investment" and (reason := self._economic(variable)):
            return reason
        central = parameter in CORNERS[1:3] or self.purpose != "crisp appraisal"
        return _unless(central, "scenarios are compared by the middle of the fully plausible range")

    def _not_in_shortages(self, text: str = "a shortage is found at the load of its profiles") -> Reason | None:
        has_shortages = len(self.case["units"]) or has_limits(self.case)
        return Reason(text, not parts_can_fail(self.case)) if has_shortages else None

    def _drawn(self, parameter: str, variable: str) -> Reason | None:
        if self.method not in SIMULATIONS:
            return Reason("only a simulation draws its failures")
        if parameter == "load_during_outage" and self.method == "chronological":
            return Reason("it always follows the load")
        if parameter in ("spread", "zero_share"):
            kind = distribution_of(self.case, self.scenario, variable).kind
            if kind in ("fixed", "exponential") or (kind == "histogram") != (parameter == "zero_share"):
                return Reason(f"the distribution of the {variable} is {kind}")
        if variable == "duration" and not can_fail(self.case):
            return Reason("nothing fails, and an overload lasts until the load falls")
        return self._not_in_shortages() if variable == "load" or parameter == "load_during_outage" else None

    def _climate(self) -> Reason | None:
        if not self._has_storms():
            return Reason("no fault has a wind_share or a lightning_share")
        weather = climate_of(self.case, self.scenario)
        slower = weather.repair_factors(np.array(sorted(self._causes.faults), object))
        if self._has_weather or (most := slower[np.abs(slower - 1).argmax()] - 1) ** 2 < _NOTABLE**2:
            return None
        change = f"up to {abs(most):.1%} {'longer' if most > 0 else 'shorter'}"
        return Reason(f"it changes the failure rates, but not the repairs, which this climate makes {change}", False)

    def _share(self, target: str) -> Reason | None:
        if target not in self._causes.faults if target else not self._causes.faults:
            return Reason("no component type or event of that name has faults")
        counts = self._has_weather or not is_todays_climate(self.case, self.scenario)
        return _unless(counts, "in today's climate, storms bunch the faults and leave their number alone")

    def _weather(self, parameter: str) -> Reason | None:
        cold = self.scenario.setting(self.case, "load_per_degree") > 0
        strength = self.scenario.setting(self.case, "storm_strength")
        if parameter in _WIND_SPEED and self._has_storms(["wind"]) and strength != 1:
            return None
        if self.method != "chronological":
            return Reason("only the chronological method has weather and crews")
        if parameter.startswith("crew"):
            return self._not_in_shortages("a shortage keeps the mean repair time")
        if parameter == "weather":
            return _unless(cold or self._has_storms(), "neither a fault nor the load depends on the weather")
        if not self._has_weather:
            return Reason("the weather is off")
        if parameter.startswith(("wind", "lightning", "flash")):
            kind = "wind" if parameter.startswith("wind") else "lightning"
            return _unless(self._has_storms([kind]), f"no fault has a {kind}_share")
        return _unless(cold or parameter == "load_per_degree", "load_per_degree is 0") or self._not_in_shortages()

    def reason(self, parameter: str, target: str) -> Reason | None:
        """Why a setting is not applied, if it is not."""
        if parameter in ("failure_rate", "duration"):
            return _unless(
                target in self._causes.outages if target else can_fail(self.case), "no such part has outages"
            )
        if parameter in ("load", "cost"):
            return _unless(not target or target in self.case["delivery_points"]["sector"], "no point has that sector")
        if parameter in _ECONOMIC:
            return self._economic(parameter, target)
        if parameter in ("forecast_spread", "risk_index", "risk_target"):
            return self._for_units(parameter)
        if parameter.startswith("profile_"):
            return self._profile(parameter, target)
        if parameter in CORNERS:
            return self._corner(parameter, target)
        if parameter in _DRAWN:
            return self._drawn(parameter, target)
        if parameter.startswith("storm_"):
            return None if is_todays_climate(self.case, self.scenario) else self._climate()
        if parameter in ("wind_share", "lightning_share"):
            return self._share(target)
        if parameter in _WEATHER:
            return self._weather(parameter)
        return _unless(parameter not in _REGULATION, "it moves money between the company and its customers alone")


def settings_not_applied(
    case: Case, scenario: Scenario, method: str, purpose: Purpose = "year"
) -> tuple[NotApplied, ...]:
    """`case` has its alternative built, and today's failure rates."""
    reasons = _Reasons(case, scenario, method, purpose)
    own = [(key.name, "") for key in CLIMATE_KEYS if case.setting(key.name) != 1]
    owners = dict.fromkeys(own, "study") | {key: "scenario" for key in scenario.values if key[0] not in _PLANNING}
    return tuple(NotApplied(*key, reason, owner) for key, owner in owners.items() if (reason := reasons.reason(*key)))


def not_applied_warnings(found: Iterable[NotApplied], method: str) -> tuple[str, ...]:
    """A sentence for each reason."""
    names: dict[tuple[Reason, str], list[str]] = {}
    for parameter, target, reason, owner in found:
        names.setdefault((reason, owner), []).append(f"{parameter} for {quoted(target)}" if target else parameter)
    return tuple(
        f"This {method} result {'does not apply' if wholly else 'applies only part of'} the {owner}'s "
        f"{listed(own, 20)}: {text}."
        for ((text, wholly), owner), own in names.items()
    )
