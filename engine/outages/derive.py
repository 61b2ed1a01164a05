"""All the outages of a case, from whichever models of supply it has."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from engine.arrays import Array
from engine.cache import Cache
from engine.case.case import Case
from engine.case.rules.unapplied import has_limits
from engine.case.scenario import Scenario
from engine.case.supply.common_bus import bus_units
from engine.case.supply.network import Network
from engine.case.validate import idle_inputs
from engine.outages.adequacy.shortages import shortage_outages
from engine.outages.events import event_outages
from engine.outages.network.findings import cut_set_findings, has_cut_sets
from engine.outages.network.flow.outages import flow_at_loads, flow_content, flow_key, flow_outages
from engine.outages.network.interruptions import interruption_key, network_outages
from engine.outages.outages import YEAR_H, Outages

# The tables on which the outages depend.
SUPPLY_TABLES = (
    "delivery_points",
    "hourly_load",
    "derated_states",
    "maintenance",
    "emergency_steps",
    "events",
    "component_types",
    "busbars",
    "common_modes",
    *Network.TABLES,
)
# The parts of a case, beyond its supply, and of a scenario on which a price depends.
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


def size_of(case: Case) -> int:
    """Roughly the bytes that anything computed for each row of a case takes."""
    return 100 * sum(len(case[name]) for name in SUPPLY_TABLES)


def room_for(case: Case, least_mb: float = 1500) -> float:
    """The megabytes of cache in which a case and an alternative to it can be solved without losing either's work."""
    return max(least_mb, size_of(case) / 5000)


@dataclass(frozen=True, eq=False)
class Supply:
    """One model of supply, for one case in one scenario."""

    model: str
    key: Hashable  # all that its outages depend on
    derive: Callable[[], Outages]
    # Its outages at some multipliers on the load. It may leave out what it has in common with a second case.
    at_loads: Callable[[Array, Case | None], list[Outages]] | None = None
    content: Callable[[], Hashable] | None = None  # tells which have the same outages, more cheaply than `derive`

    @property
    def follows_scenario(self) -> bool:
        """Whether the scenario is applied in its outages, and not by the methods."""
        return self.at_loads is not None


def _bus_at_loads(case: Case, cache: Cache, scenario: Scenario, loads: Array, unlike: Case | None) -> list[Outages]:
    return [shortage_outages(case, cache, scenario.times("load", each)) for each in loads.tolist()]


def _supplies(case: Case, cache: Cache, scenario: Scenario, existing: Case | None) -> Iterator[Supply]:
    has_network, has_bus = len(case["branches"]) > 0, len(bus_units(case)) > 0
    given = case, cache, scenario
    if has_network:
        yield Supply("network", interruption_key(case, scenario), partial(network_outages, *given, existing))
    if has_limits(case):
        derive, at_loads = partial(flow_outages, *given), partial(flow_at_loads, *given)
        yield Supply("flow", flow_key(case, scenario), derive, at_loads, partial(flow_content, *given))
    if has_bus:
        key = "bus", case.digest_of(*SUPPLY_TABLES, *PRICE_TABLES, "study"), scenario.only(MODEL_PARAMETERS)
        yield Supply("bus", key, partial(shortage_outages, *given), partial(_bus_at_loads, *given))
    if len(case["events"]) or not (has_network or has_bus):
        yield Supply("events", ("events", case.digest_of("events", "delivery_points")), partial(event_outages, case))


def _with_warnings(supply: Supply, warnings: tuple[str, ...]) -> Outages:
    outages = supply.derive()
    return replace(outages, warnings=warnings + outages.warnings)


def supplies_of(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> list[Supply]:
    """`existing` is the system of which the case is an alternative; what they share is traced once."""
    first, *others = _supplies(case, cache, scenario, existing)
    if warnings := cache.get(("unapplied", case.digest_of(*SUPPLY_TABLES, "study")), lambda: idle_inputs(case)):
        first = replace(first, key=(first.key, warnings), derive=partial(_with_warnings, first, warnings))
    return [first, *others]


def has_emergency_cost(case: Case) -> bool:
    return len(case["units"]) > 0 and bool(case["emergency_steps"]["cost_per_kwh"].any())


def emergency_cost(outages: Outages) -> float:
    """What the emergency steps of one model of supply cost the utility in a year."""
    found = outages.details.get("bulk", outages.details).get("adequacy")
    return found["emergency_cost"] * YEAR_H / found["period_h"] if found else 0.0


def subjects_of(case: Case) -> set[str]:
    """Which of "adequacy", "flow", "cut sets" and "network" the case's models of supply have findings on."""
    has_network = len(case["branches"]) > 0
    found = {
        "adequacy": len(bus_units(case)) > 0,
        "flow": has_limits(case),
        "cut sets": has_cut_sets(case),
        "network": has_network,
    }
    return {subject for subject, applies in found.items() if applies}


def scenario_findings(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> dict[str, Any]:
    """Those that follow the scenario although their outages do not, by their keys in the JSON."""
    return {"cut_sets": cut_set_findings(case, cache, scenario, existing)} if has_cut_sets(case) else {}
