"""The shedding of points that are still connected, as outages. Loss of connection is not among them."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import Array
from engine.cache import Cache
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.bus_risk import forecast_levels
from engine.outages.adequacy.timeline import Timeline
from engine.outages.network.flow.bulk_findings import bulk_findings
from engine.outages.network.flow.flow_study import FlowStudy
from engine.outages.network.flow.flow_warnings import flow_warnings
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.rated_network import RatedNetwork
from engine.outages.network.flow.subsystem_outages import SubsystemOutages, joined
from engine.outages.network.flow.subsystem_shedding import SubsystemShedding
from engine.outages.network.flow.subsystems import Subsystem
from engine.outages.outages import FaultFactors, Outages


def _conditions(case: Case, scenario: Scenario) -> Hashable:
    """All that `flow_outages` depends on beside the grid."""
    network, profiles = case.network, {"", *case["sectors"]["load_profile"]}
    has_units = bool((network.unit_node >= 0).any())
    has_states = has_units or network.has_loops
    if has_states:  # the findings follow these
        profiles.update(*(case["component_types"][f"{role}_profile"] for role in ("failure", "duration", "planned")))

    def matters(parameter: str, target: str) -> bool:
        if parameter.startswith("profile_"):
            return (target.rsplit(":", 2)[0] if parameter == "profile_value" else target) in profiles
        return parameter in ("load", "cost") or (has_states and parameter in ("failure_rate", "duration"))

    tables, settings = ["delivery_points", "sectors", "profiles", "damage_functions", "hourly_load"], []
    if has_units:
        tables.append("emergency_steps")
        settings = [scenario.setting(case, name) for name in ("forecast_spread", "risk_index", "risk_target")]
    sliders = tuple(entry for entry in scenario.entries if matters(*entry[0]))
    return case.digest_of(*tables), *settings, sliders


def _at_any_rate(case: Case, scenario: Scenario) -> Hashable:
    """The `_conditions` of what is shed in each state, however likely it is."""
    return _conditions(case, scenario.only(name for (name, _), _ in scenario.entries if name != "failure_rate"))


def _screened(case: Case, cache: Cache, scenario: Scenario) -> tuple[Loads, list[Subsystem]]:
    """(the loads, the subsystems in which they can pass a limit)."""
    conditions, size = _at_any_rate(case, scenario), 50 * len(case["delivery_points"])

    def compute() -> tuple[Loads, list[Subsystem]]:
        timeline = cache.get(
            ("flow timeline", conditions),
            lambda: Timeline.of(case, scenario, cache),
            lambda own: size + own.shapes.nbytes,
        )
        loads = Loads.of(RatedNetwork.of(case, cache), timeline)
        highest = forecast_levels(scenario.setting(case, "forecast_spread"))[0][-1]
        return loads, list(Subsystem.short(loads, highest).independent_parts())

    return cache.get(("screened", RatedNetwork.key(case), conditions), compute, 2 * size)


def _at_any_cost(scenario: Scenario) -> Scenario:
    """Only the order of the sectors' costs counts. No multiplier on them all changes it, not even zero."""
    return scenario.set("cost", None)


def flow_key(case: Case, scenario: Scenario) -> Hashable:
    """All that `flow_outages` depends on."""
    return RatedNetwork.key(case), _conditions(case, _at_any_cost(scenario))


def flow_content(case: Case, cache: Cache, scenario: Scenario) -> Hashable:
    """All that the outages depend on but for their findings and warnings. It is found without shedding any load."""
    scenario = _at_any_cost(scenario)
    return tuple(each.digest for each in _screened(case, cache, scenario)[1]), _conditions(case, scenario)


def flow_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    """Each subsystem is kept by its own content, so an alternative sheds anew only in those that it changes."""
    scenario = _at_any_cost(scenario)
    conditions, (loads, subsystems) = _conditions(case, scenario), _screened(case, cache, scenario)

    def outages_of(subsystem: Subsystem) -> SubsystemOutages:
        key = "subsystem shedding", subsystem.digest, _at_any_rate(case, scenario)
        shedding = cache.get(
            key, lambda: SubsystemShedding.of(FlowStudy(case, loads, scenario, subsystem)), lambda own: own.size
        )
        return SubsystemOutages.of(shedding, scenario)

    parts = [
        cache.get(("subsystem outages", each.digest, conditions), partial(outages_of, each), lambda own: own.size)
        for each in subsystems
    ]
    by_mesh = {
        mesh: found
        for subsystem, part in zip(subsystems, parts, strict=True)
        for mesh, found in zip(subsystem.meshes, part.by_mesh, strict=True)
    }
    warnings = flow_warnings(case, loads, scenario, by_mesh)
    return replace(joined(parts), findings=partial(bulk_findings, case, cache, scenario), warnings=warnings)


def flow_at_loads(
    case: Case, cache: Cache, scenario: Scenario, loads: Array, unlike: Case | None, factors: FaultFactors
) -> list[Outages]:
    """The outages by year, at its multiplier on the load, without the subsystems that are the same in `unlike`.

    A limit that binds at any of the loads binds at the highest, so the subsystems of that load serve for all.
    """
    loads, level = np.unique(loads, return_inverse=True)
    highest = _at_any_cost(scenario).times("load", float(loads.max()))
    most, subsystems = _screened(case, cache, highest)
    if unlike and _conditions(unlike, highest) == _conditions(case, highest):
        known = {each.digest for each in _screened(unlike, cache, highest)[1]}
        subsystems = [each for each in subsystems if each.digest not in known]

    def by_load() -> list[list[SubsystemShedding]]:
        levels = (replace(most, kw=most.kw * level) for level in (loads / loads.max()).tolist())
        return [
            [SubsystemShedding.of(FlowStudy(case, own, highest, subsystem)) for subsystem in subsystems]
            for own in levels
        ]

    key = "shedding by load", tuple(each.digest for each in subsystems), _at_any_rate(case, highest), loads.tobytes()
    found = cache.get(key, by_load, lambda found: sum(each.size for own in found for each in own))
    return [
        joined([SubsystemOutages.of(each, highest, factors, year) for each in found[own]])
        for year, own in enumerate(level.tolist())
    ]
