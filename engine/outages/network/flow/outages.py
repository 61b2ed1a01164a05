"""The curtailment of points that are still connected, as outages. Loss of connection is the cut sets' part."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Array, lookup, sums, texts
from engine.cache import Cache
from engine.case.case import Case
from engine.case.grid import HOURS, is_composite
from engine.case.loads import slot_loads
from engine.case.network import Network
from engine.case.scenario import Scenario
from engine.outages.adequacy.timeline import Timeline
from engine.outages.network.flow.curves import TIE
from engine.outages.network.flow.indices import Levels, indices
from engine.outages.network.flow.solved import Solved, solve
from engine.outages.network.flow.states import Chances
from engine.outages.outages import Causes, Failures, Hits, Members, Outages

_TABLES = (*Network.TABLES, "component_types", "delivery_points", "sectors", "profiles", "damage_functions")
_NOTABLE = 0.1  # the chance of the states left out, against that of a shortage, which earns a warning


@dataclass(frozen=True, eq=False)
class Bulk:
    """A case's solved states, weighed in one scenario."""

    solved: Solved
    chances: Chances
    load_kw: Array  # by slot, of the points on the network

    @classmethod
    def of(cls, case: Case, cache: Cache, scenario: Scenario) -> "Bulk":
        key = ("bulk", case.digest_of(*_TABLES, "hourly_load"), case.setting("outage_order"))
        solved, loads = cache.get(key, lambda: solve(case), 5_000_000), slot_loads(case, scenario)
        return cls(solved, solved.states.chances(scenario), loads.scale_kw[solved.points].sum(axis=0) @ loads.shapes)

    @cached_property
    def summary(self) -> dict[str, Any]:
        solved, levels = self.solved, Levels(self.load_kw)
        intact, least = (
            float(kw) if np.isfinite(kw) else None for kw in (solved.capability_kw[0], solved.capability_kw.min())
        )
        return {
            "order": solved.order,
            "states": len(solved.capability_kw),
            "probability_left_out": max(1 - float(self.chances.probability.sum()), 0.0),
            "peak_kw": levels.peak_kw,
            "capability_kw": intact,
            "least_capability_kw": least,
            "annual": indices(solved, self.chances, levels),
            "annualised": indices(solved, self.chances, Levels(levels.kw[-1:])),
        }

    def adequacy(self, timeline: Timeline) -> dict[str, float]:
        """LOLE over the period of `hourly_load`, or else over a year."""
        load_kw, hours = timeline.load_kw * np.isin(timeline.point, self.solved.points), timeline.hours
        hourly_kw = sums(timeline.shape, load_kw, len(timeline.shapes)) @ timeline.shapes
        daily_kw = np.maximum.reduceat(hourly_kw, np.arange(0, len(hourly_kw), 24))
        limit_kw = self.solved.capability_kw * TIE
        days, hourly = (self.chances.probability @ Levels(kw).above(limit_kw)[0] for kw in (daily_kw, hourly_kw))
        return {"lole_days": float(days * np.ceil(hours / 24)), "lole_h": float(hourly * hours), "period_h": hours}


def _warnings(case: Case, bulk: Bulk) -> tuple[str, ...]:
    asked, order, left_out = case.setting("outage_order"), bulk.solved.order, bulk.summary["probability_left_out"]
    found = []
    if order < asked:
        found.append(f"The load-flow study stops at order {order}, as outage_order {asked:g} gives too many states.")
    if left_out > max(_NOTABLE * bulk.summary["annual"]["plc"], 1e-9):
        found.append(
            f"The load-flow study leaves out the states with more than {order} out at once. They last "
            f"{HOURS * left_out:.3g} h a year, against {bulk.summary['annual']['edlc_h']:.3g} h of shortage found, "
            "so the cost may be too low." + " Raise outage_order in the study table." * (order == asked)
        )
    return tuple(found)


def bulk_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    """A state is a failure whose rate is its frequency and whose duration is its mean stay."""
    bulk = Bulk.of(case, cache, scenario)
    solved, chances, types = bulk.solved, bulk.chances, case["component_types"]
    bands, grid = solved.bands, solved.states.grid
    state, failure = np.unique(bands.state, return_inverse=True)
    out = solved.states.out[state] > 0
    leader = out.argmax(axis=1)  # circuits come first, and the first one out gives the state its timing
    target = np.where(out.any(axis=1), grid.target[leader], "")
    kind = np.where(leader < grid.circuits, lookup(target, types["id"]), -1)
    failure_profile, duration_profile = (
        np.append(types[f"{name}_profile"], "")[kind] for name in ("failure", "duration")
    )
    named = [(cause, name) for cause, group in zip(*np.nonzero(out), strict=True) for name in grid.members[group]]

    details = {"bulk": bulk.summary}
    if case["units"].given("node").any():
        details["adequacy"] = bulk.adequacy(Timeline.of(case, scenario, cache))
    share, rate = solved.shares[bands.load], HOURS * chances.probability / chances.stay_h
    return Outages(
        solved.points,
        Causes(solved.states.names[state] + " (shortage)", np.arange(len(state)), rate[state]),
        Failures(target, failure_profile, in_scenario=np.ones(len(state), bool)),
        Hits(
            failure,
            solved.first_point[bands.load],
            solved.first_point[bands.load + 1],
            chances.stay_h[bands.state],
            np.zeros(len(failure)),
            duration_profile[failure],
            np.zeros(len(failure), int),
            bands.low_kw,
            bands.high_kw,
            bands.slope / share,
            bands.offset_kw / share,
        ),
        Gauges(np.array([0]), np.array([len(solved.points)])),
        Members(np.array([cause for cause, _ in named], int), texts([name for _, name in named])),
        details,
        _warnings(case, bulk),
    )


has_limits = is_composite


def flow_key(case: Case, scenario: Scenario) -> Any:
    return "flow", case.digest, scenario


def flow_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    none, names = np.zeros(0, int), texts([])
    return Outages(none, Causes(names, none, none), Failures(names, names), Hits(none, none, none, none, none, names))
