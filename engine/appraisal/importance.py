"""How much each component matters to the system (Levi, "Ranking the Importance of Components").

X is the system's yearly risk, X₁ that with the component out all year, and X₀ that with it never out. X − X₀ is the sum
over the outages that it has a part in. X₁ takes a solve of its own, so in a large network a shortlist is solved and the
rest have none. An estimate from the structure of the outages picks the shortlist, and is too rough to be shown.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.appraisal.pointing.excerpts import Excerpt
from engine.appraisal.taken_out import isolated_parts, solver_during, stated, taken_out
from engine.arrays import Array, lookup, prefix, ratio, sums, texts
from engine.case.case import EXISTING, Case
from engine.case.problems import refusal
from engine.case.supply.components import Components, components_of, of_type
from engine.case.table import Table
from engine.methods.expectation.expected import expectation_of
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.result import defined
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY, HOURS
from engine.outages.network.interruptions import network_outages
from engine.outages.outages import YEAR_H, Causes, Failures, Hits, Outages, taken

INDICES = ("eic", "saidi_h", "eens_kwh")
MEASURES = ("always_out", "birnbaum", "avoidable", "share")  # X₁ − X, X₁ − X₀, X − X₀ and (X − X₀)/X
_QUANTITIES = [COST, HOURS, ENERGY]
_SOLVES = 10, 60  # the fewest and the most on the shortlist
_BRANCHES_SOLVED = 12_000  # in all of its solves, between those bounds


@dataclass(frozen=True, eq=False)
class Importance:
    """`components` has a row for each that has outages, by falling X − X₀ in cost.

    Its columns are `id`, `solved` (whether X₁ was found), and `<index>_<measure>` for `INDICES` and `MEASURES`.
    Without X₁, `always_out` and `birnbaum` are NaN.
    """

    method: str
    currency: str
    system: dict[str, float | None]  # X, by index
    components: pd.DataFrame

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"id": row["id"], "solved": row["solved"]}
            | {index: {each: defined(row[f"{index}_{each}"]) for each in MEASURES} for index in INDICES}
            for row in self.components.to_dict("records")
        ]
        return {"method": self.method, "system": self.system, "components": rows}


def _weighted(model: Model, by_point: Array) -> Array:
    """A tally by point as its part of the system's `_QUANTITIES`, (3, points)."""
    return by_point[_QUANTITIES] * np.array([[1.0], [0], [1]]) + np.outer(
        [0, 1, 0], by_point[HOURS] * model.demand.customers
    )


def _year_long(solver: Solver, method: str) -> Array:
    """By quantity and point, one interruption that lasts the whole year."""
    demand, one, none = solver.model().demand, np.zeros(1, int), texts([""])
    hits = Hits(one, one, one + len(demand.ids), np.array([float(YEAR_H)]), np.zeros(1), none)
    outages = Outages(np.arange(len(demand.ids)), Causes(none, one, np.ones(1)), Failures(none, none), hits)
    scenario = solver.scenario.set("failure_rate", None).set("duration", None)
    model = Model.of(solver.built(), scenario, Exposure(outages, demand), solver.cache)
    return _weighted(model, expectation_of(model, method).by_point)


def _failing_for_a_year(case: Case) -> Case:
    """The network in which each component fails once, alone and for a year, and all switching works."""
    types = Table.from_records("component_types", [{"id": "any", "rate_per_year": 1, "repair_h": YEAR_H}])
    tables = [types, Table("common_modes", {})]
    for name, kept in (("branches", ("id", "from_node", "to_node", "rating_kw")), ("busbars", ("node",))):
        columns = {column: case[name].raw(column).copy() for column in kept}
        tables.append(Table(name, columns | {"type": np.full(len(case[name]), "any", object)}))
    switches = case["switches"]
    switches = switches.scaled(["transfer_failure"], switches["transfer_failure"] == 1)
    tables.append(switches.scaled(["remote_failure", "clearing_failure", "active_per_year"], np.zeros(len(switches))))
    return case.replaced(*tables).with_setting("cut_order", 1)


def _when_cut_off(solver: Solver, method: str, names: Array, by_point: Array) -> Array:
    """By quantity and component, the sum of `by_point` over the points that no switching brings back without it."""
    case, scenario = _failing_for_a_year(solver.built()), solver.scenario.set("failure_rate", None)
    outages = network_outages(case, solver.cache, scenario)
    hits = taken(outages.hits, outages.hits.duration_h >= YEAR_H)
    chance = hits.luck_to - hits.luck_from
    if (gauged := (hits.over >= 0) | (hits.within >= 0)).any():
        part = Model.of(case, scenario, Exposure(outages, solver.model().demand), solver.cache)
        own, once = taken(hits, gauged), np.ones(gauged.sum())
        chance[gauged] = Excerpt.of(solver.in_scenario(scenario), method, EXISTING, part, own, outages.order, once).rate
    found, causes = [], outages.causes
    for running in (prefix(each[outages.order]) for each in by_point):
        by_failure = sums(hits.failure, chance * (running[hits.stop] - running[hits.start]), len(outages.failure_rate))
        found.append(sums(lookup(causes.name, names), causes.rate * by_failure[causes.failure], len(names)))
    return np.array(found)


def _own_outages(solver: Solver, method: str, names: Array) -> tuple[Array, Array]:
    """By quantity and component: (all outages that it has a part in, those of them that are overlaps or shortages)."""
    found = np.zeros((2, len(_QUANTITIES), len(names)))
    for supply, loss in zip(solver.supplies(), solver.expectation(EXISTING, method).parts, strict=True):
        if supply.model not in ("network", "flow"):
            continue
        outages = loss.model.exposure.outages
        causes, members = outages.causes, outages.members
        alone = np.setdiff1d(np.arange(len(causes.name)), members.cause)
        part = lookup(np.append(causes.name[alone], members.component), names)
        cause, part = np.unique(np.array([np.append(alone, members.cause), part])[:, part >= 0], axis=1)
        failure = causes.failure[cause]
        for place, values in enumerate(loss.by_failure[_QUANTITIES][:, failure] * causes.rate[cause]):
            found[0, place] += sums(part, values, len(names))
            found[1, place] += sums(part, values * (outages.failures.overlapping[failure] != 1), len(names))
    return found[0], found[1]


def _time_out(solver: Solver, parts: Components) -> Array:
    """By component, the share of the time for which it is out."""
    targets = of_type(solver.built(), "id", parts.kind)
    more = np.prod([solver.scenario.multipliers(each, targets) for each in ("failure_rate", "duration")], axis=0)
    return (parts.rate * parts.mean_h + parts.planned_rate * parts.planned_h) * more / YEAR_H


def _shortlist(part: Array, rankings: list[Array], most: int) -> list[int]:
    """Components of which no two are isolated together: the first of each ranking in turn."""
    in_turn = np.column_stack([np.argsort(-each, kind="stable") for each in rankings]).ravel()
    return in_turn[np.sort(np.unique(part[in_turn], return_index=True)[1])][:most].tolist()


def _importance(solver: Solver, method: str, most: int) -> Importance:
    model, parts = solver.model(), components_of(solver.built())
    now, year = _weighted(model, solver.expectation(EXISTING, method).by_point), _year_long(solver, method)
    (avoidable, joint), time_out = _own_outages(solver, method, parts.name), _time_out(solver, parts)
    guess = _when_cut_off(solver, method, parts.name, year - now) + np.maximum(ratio(joint, time_out) - joint, 0)
    always_out = np.full(guess.shape, np.nan)

    listed = np.flatnonzero(parts.rate + parts.temporary_rate + parts.planned_rate > 0)
    part, solved = isolated_parts(solver.case)[parts.vertex], np.zeros(len(parts.name), bool)
    rankings = [each[place, listed] for place in (0, 1) for each in (avoidable, guess)]  # by cost and by outage time
    shortlist = listed[_shortlist(part[listed], rankings, most)]
    for done, each in enumerate(shortlist.tolist()):
        solver.progress("Taking components out", done / len(shortlist))
        out = taken_out(solver.case, int(parts.vertex[each]))
        left = (
            year
            if out.dark.all()
            else _weighted(model, solver_during(solver, out).expectation(EXISTING, method).by_point)
        )
        change = np.where(out.dark, year, left) - now
        always_out[:, part == part[each]] = (change * (np.abs(change) > 1e-9 * now)).sum(axis=1, keepdims=True)
        solved |= part == part[each]

    scale = np.array([1, ratio(1.0, model.demand.customers.sum(), np.nan), 1])
    columns, total = {"id": pd.Series(parts.name, dtype=object), "solved": solved}, now.sum(axis=1)
    for place, index in enumerate(INDICES):
        rise, saving = always_out[place] * scale[place], avoidable[place] * scale[place]
        values = rise, rise + saving, saving, ratio(avoidable[place], total[place], np.nan)
        columns |= {f"{index}_{measure}": each for measure, each in zip(MEASURES, values, strict=True)}
    frame = pd.DataFrame(columns).iloc[listed]
    frame = frame.sort_values("eic_avoidable", ascending=False, kind="stable", ignore_index=True)
    return Importance(method, model.currency, dict(zip(INDICES, map(defined, total * scale), strict=True)), frame)


def importance(
    solver: Solver, method: str = DEFAULT_METHOD, alternative: str = EXISTING, solves: int | None = None
) -> Importance:
    """The branches and busbars in the first year, with at most so many `solves`; by default fewer in a large network.

    A fuzzy or simulated method gets the time-correlated means.
    """
    method, count = expected_method(method), len(solver.built(alternative)["branches"])
    if not count:
        raise refusal("Importance ranks the branches and busbars of a network, and this case has none. Add branches.")
    most = int(np.clip(_BRANCHES_SOLVED // count, *_SOLVES)) if solves is None else solves
    key = "importance", solver.case.results_digest, solver.scenario, method, alternative, most
    return solver.cache.get(key, lambda: _importance(stated(solver, alternative), method, most), solver.size)
