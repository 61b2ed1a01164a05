"""The shedding of points that are still connected, as outages. Loss of connection is not among them."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from engine.arrays import Array, Numbering, texts
from engine.cache import Cache
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.timeline import YEAR_H, Timeline
from engine.outages.network.flow.cautions import cautions
from engine.outages.network.flow.cells import Loads
from engine.outages.network.flow.findings import findings
from engine.outages.network.flow.grid import Grid
from engine.outages.network.flow.modes import Timing
from engine.outages.network.flow.spells import last_out, shortage_rates
from engine.outages.network.flow.study import Shortage, Study
from engine.outages.outages import Causes, Failures, Hits, Members, Outages

_LIMITS = (("branches", "rating_kw"), ("sources", "capacity_kw"), ("units", "node"))


def has_limits(case: Case) -> bool:
    """Whether anything limits what the case's network can deliver."""
    return len(case["branches"]) > 0 and any(case[table].given(column).any() for table, column in _LIMITS)


def flow_key(case: Case, scenario: Scenario) -> Hashable:
    """All that `flow_outages` depends on."""
    network, profiles = case.network, {"", *case["sectors"]["load_profile"]}
    has_units = bool((network.unit_node >= 0).any())
    has_states = has_units or len(network.loop_ends) > 0 or len(network.joined_sources) > 0
    if has_states:  # the findings follow these
        profiles.update(*(case["component_types"][f"{role}_profile"] for role in ("failure", "duration", "planned")))

    def matters(parameter: str, target: str) -> bool:
        if parameter.startswith("profile_"):
            return (target.rsplit(":", 2)[0] if parameter == "profile_value" else target) in profiles
        if parameter == "cost":  # only the order of the sectors' costs counts
            return bool(target) or not scenario.get("cost")
        return parameter == "load" or (has_states and parameter in ("failure_rate", "duration"))

    tables, settings = ["sectors", "profiles", "damage_functions", "hourly_load"], []
    if has_units:
        tables.append("emergency_steps")
        settings = [scenario.setting(case, name) for name in ("forecast_spread", "risk_index", "risk_target")]
    sliders = tuple(entry for entry in scenario.entries if matters(*entry[0]))
    return "flow", Grid.key(case), case.digest_of(*tables), *settings, sliders


@dataclass(eq=False)
class _Listing:
    """The outages so far. A failure is some lots' shortage of one length and timing, whichever states bring it."""

    study: Study
    failures: Numbering[tuple] = field(default_factory=Numbering)  # (timing, hours, its (lot, shape) pairs)
    causes: dict[tuple[str, int, tuple[str, ...]], float] = field(default_factory=dict)

    def add(self, shortage: Shortage) -> None:
        study = self.study
        lots, shape = study.cells.lots(shortage.cells, shortage.lost, study.shares)
        if not shape.any():
            return
        lots, shape = lots[shape.any(axis=0)], shape[:, shape.any(axis=0)]
        used, row = np.unique(shape, return_inverse=True)
        row = row.reshape(shape.shape)[shortage.outcome]
        rates = shortage_rates(shortage, study.loads, study.shares[used] > 0, row)

        states, weights, lot_list = shortage.states, shortage.forecast[1].tolist(), lots.tolist()
        state, last, share = last_out(shortage, row)
        time = share * shortage.chances.probability[state] * row[state].any(axis=(1, 2))
        for own, mode, chance in zip(*(each[time > 0].tolist() for each in (state, last, time)), strict=True):
            timing = states.modes[mode].timing if mode >= 0 else Timing()
            for weight, by_lot in zip(weights, shape[shortage.outcome[own]].tolist(), strict=True):
                by_rate: dict[float, list[tuple[int, int]]] = {}
                for lot, lot_shape, rate in zip(lot_list, by_lot, rates[own].tolist(), strict=True):
                    if lot_shape:
                        by_rate.setdefault(rate, []).append((lot, lot_shape))
                for rate, hits in by_rate.items():
                    failure = self.failures.number((timing, YEAR_H / rate, tuple(hits)))
                    for name, part, members in states.causes[own]:
                        key = name, failure, members
                        self.causes[key] = self.causes.get(key, 0.0) + chance * weight * rate * part

    def outages(self) -> tuple[Causes, Failures, Hits, Array, Members]:
        timings, hours, hits = ([each[column] for each in self.failures.items] for column in range(3))
        target, failure_profile, duration_profile, cost_factor, planned = texts(timings).reshape(-1, 5).T
        failure, lot, shape = np.array([(n, *hit) for n, own in enumerate(hits) for hit in own], int).reshape(-1, 3).T
        used, shape = np.unique(shape, return_inverse=True)
        shares, first_point = self.study.shares[used], self.study.cells.first_point

        # Above the forecast, more than a point's whole load can be lost. That counts as more shortages instead.
        excess, most = np.maximum(shares.max(axis=1), 1), np.ones(len(hours))
        np.maximum.at(most, failure, excess[shape])
        named, members = [name for name, _, _ in self.causes], [own for _, _, own in self.causes]
        cause = np.array([own for _, own, _ in self.causes], int)
        return (
            Causes(texts(named) + " (shortage)", cause, np.array(list(self.causes.values())) * most[cause]),
            Failures(
                target, failure_profile, cost_factor.astype(float), planned.astype(bool), np.zeros(len(most), int)
            ),
            Hits(
                failure,
                first_point[lot],
                first_point[lot + 1],
                np.array(hours)[failure],
                np.zeros(len(lot)),
                duration_profile[failure],
                shape=shape,
                share=excess[shape] / most[failure],
            ),
            (shares / excess[:, None]).take(self.study.loads.moment, axis=1),
            Members(
                np.repeat(np.arange(len(members)), [len(each) for each in members]),
                texts([name for each in members for name in each]),
            ),
        )


def flow_outages(case: Case, cache: Cache, scenario: Scenario) -> Outages:
    """A shortage with the chance P and the mean length D is a failure with the rate 8760·P/D."""
    study = Study(case, Loads.of(Grid.of(case, cache), Timeline.of(case, scenario, cache)), scenario)
    listing = _Listing(study)
    for shortage in study.shortages:
        listing.add(shortage)
    causes, failures, hits, shares, members = listing.outages()
    found = partial(findings, case, cache, scenario)
    return Outages(study.cells.points, causes, failures, hits, None, shares, members, found, cautions(study))
