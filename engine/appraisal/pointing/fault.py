"""What the failures of one branch come to: what trips, who waits how long and for what, and the yearly cost."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.appraisal.pointing.excerpts import Excerpt, average_kw
from engine.appraisal.pointing.switching import Device, Restoration, Switching
from engine.arrays import Array, expand, groups, matches, sums
from engine.case.case import EXISTING
from engine.case.steps import row_of
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.solver import Solver
from engine.methods.tally import COST
from engine.outages.network.contingencies import contingencies_of
from engine.outages.network.elements import FAULT, PLANNED, TEMPORARY
from engine.outages.network.traced_network import TracedNetwork
from engine.outages.outages import Outages, taken

# The first is a lasting fault that is cleared as it should be. The last is load shed under ratings while it is out.
PARTS = ("fault", "stuck", "temporary", "planned", "overlap", "overload")


@dataclass(frozen=True)
class Group:
    """Points that usually wait as long, and come back in the same way."""

    points: tuple[str, ...]
    customers: float
    kw: float  # mean load
    hours: float  # the likeliest wait
    chance: float  # of that wait, at the point where it is least sure
    other_hours: tuple[float, ...]  # the waits when switching fails or the load differs, rising
    by_repair: bool
    restorations: tuple[Restoration, ...]  # of which any one will do
    eic: float


@dataclass(frozen=True)
class Part:
    kind: str  # one of `PARTS`
    rate: float | None  # per year; none for overloads, whose rates are of states and not of interruptions
    eic: float


@dataclass(frozen=True)
class BranchFault:
    """The `parts` add up to the branch's row of `Result.components`, and the `groups` to the part "fault"."""

    branch: str
    method: str  # that the breakdown is of
    parts: tuple[Part, ...]
    tripped: tuple[Device, ...] = ()
    groups: tuple[Group, ...] = ()  # the shortest wait first
    common_modes: tuple[str, ...] = ()  # causes that also take it out, and are counted under their own names
    rate: float = 0.0  # lasting faults a year

    @property
    def eic(self) -> float:
        return sum(each.eic for each in self.parts)

    @property
    def stuck_is_extra(self) -> bool:
        """Whether faults where a device sticks are also in the groups, so that their part holds only what they add."""
        return sum(each.rate or 0.0 for each in self.parts if each.kind in ("fault", "stuck")) > self.rate * (1 + 1e-9)


def _causes_with(outages: Outages, branch: str) -> Array:
    joint = outages.members.cause[outages.members.component == branch]
    return np.union1d(joint, np.flatnonzero(outages.causes.name == branch)).astype(int)


def _outcomes(solver: Solver, network: TracedNetwork) -> Array:
    """The outcome of each of the network's causes. No multiplier changes their order."""

    def compute() -> Array:
        same = np.ones(len(network.elements.rate))
        return contingencies_of(network.trace, network.elements, network.felt, same, same).outcome

    key = "outcomes of causes", network.trace.identity, network.case.digest
    return solver.cache.get(key, compute, lambda found: found.nbytes)


def _kinds(network: TracedNetwork, outcome: Array) -> Array:
    """Which of `PARTS` each of one branch's outcomes belongs to."""
    own = taken(network.trace.outcomes, outcome)
    alone = own.sites[:, 1] < 0
    lasting = alone & (own.mode == FAULT)
    sound = lasting & (own.top == own.top[lasting].max(initial=-1))  # the nearest device has the highest number
    stuck = np.array([len(network.trace.stuck[each]) for each in own.stuck], int)
    sound &= stuck == stuck[sound].min(initial=len(network.segments.switches.end))
    tests = [sound, lasting, alone & (own.mode == TEMPORARY), alone & (own.mode == PLANNED)]
    return np.select(tests, range(len(tests)), PARTS.index("overlap"))


def _waits(excerpt: Excerpt) -> pd.DataFrame:
    """A row for each point and wait that happens, with its chance; a point's likeliest first."""
    outages = excerpt.model.exposure.outages
    hit, place = expand(outages.hits.start, outages.hits.stop)
    columns = {"traced_h": outages.hits.duration_h, "hours": excerpt.hours, "by_repair": outages.hits.is_repair}
    waits = pd.DataFrame({name: each[hit] for name, each in columns.items()})
    waits = waits.assign(point=outages.order[place], rate=excerpt.rate[hit])
    is_felt = excerpt.tally.by_point[:, waits["point"]].any(axis=0)  # not where local generation covers the load
    waits = waits[(waits["rate"] > 0) & is_felt].groupby(["point", *columns], as_index=False).sum()
    waits["chance"] = waits["rate"] / waits.groupby("point")["rate"].transform("sum")
    return waits.sort_values("chance", ascending=False, kind="stable")


def _groups(network: TracedNetwork, switching: Switching, excerpt: Excerpt) -> list[Group]:
    waits, model, found = _waits(excerpt), excerpt.model, []
    usual, demand = waits.drop_duplicates("point"), model.demand
    kw, cost = sums(demand.point, average_kw(model), len(demand.ids)), excerpt.tally.by_point[COST]
    usual = usual.assign(segment=network.segments.of_vertex[network.point_node[usual["point"]]])
    alike, ways = defaultdict(list), defaultdict(list)
    for rows in groups(usual.groupby(["segment", "traced_h"]).ngroup().to_numpy()):
        segment, traced_h, by_repair = (usual[name].iat[rows[0]] for name in ("segment", "traced_h", "by_repair"))
        own = {} if by_repair else switching.ways_to(segment, traced_h)
        key = float(traced_h), bool(by_repair), tuple(sorted(own))
        alike[key].append(rows)
        for route, way in own.items():
            ways[key, route].append(way)
    for key in sorted(alike):
        (traced_h, by_repair, routes), own = key, usual.iloc[np.concatenate(alike[key])]
        points, hours = np.sort(own["point"].to_numpy()), float(own["hours"].iat[0])
        others = set(waits["hours"][waits["point"].isin(points)]) - {hours}
        found.append(
            Group(
                tuple(demand.ids[points]),
                float(demand.customers[points].sum()),
                float(kw[points].sum()),
                hours,
                float(own["chance"].min()),
                tuple(sorted(others)),
                by_repair,
                tuple(dict.fromkeys(switching.restoration(ways[key, route], traced_h) for route in routes)),
                float(cost[points].sum()),
            )
        )
    return found


def _excerpt(solver: Solver, method: str, alternative: str, part: Model, causes: Array) -> Excerpt | None:
    outages = part.exposure.outages
    which, row = matches(outages.hits.failure, outages.causes.failure[causes])
    hits, rate = taken(outages.hits, row), outages.causes.rate[causes[which]]
    return Excerpt.of(solver, method, alternative, part, hits, outages.order, rate) if len(row) else None


def _branch_fault(solver: Solver, branch: str, method: str, alternative: str) -> BranchFault:
    built, tally = solver.built(alternative), solver.expectation(alternative, method)
    row_of(built, "branches", branch)
    network = TracedNetwork(built, solver.cache, solver.built())
    models, parts = solver.model(alternative).parts, list[Part]()
    tripped, found, lasting = tuple[Device, ...](), list[Group](), 0.0
    for supply, model, loss in zip(solver.supplies(alternative), models, tally.parts, strict=True):
        outages = model.exposure.outages
        if not len(causes := _causes_with(outages, branch)):
            continue
        failure, rate = outages.causes.failure[causes], outages.causes.rate[causes]
        cost = rate * loss.by_failure[COST][failure]
        if supply.model != "network":
            parts.append(Part("overload", None, float(cost.sum())))
            continue
        outcome, rate = (
            _outcomes(solver, network)[causes],
            rate * model.rate_factor[model.exposure.failure_target[failure]],
        )
        kind = _kinds(network, outcome)
        parts += [
            Part(PARTS[each], float(rate[kind == each].sum()), float(cost[kind == each].sum()))
            for each in np.unique(kind)
        ]
        if len(sound := np.flatnonzero((kind == 0) & (rate > 0))):
            lasting = float(rate[sound].sum() / network.trace.outcomes.chance[np.unique(outcome[sound])].sum())
            switching = Switching(network, int(outcome[sound[rate[sound].argmax()]]))
            excerpt = _excerpt(solver, method, alternative, model, causes[sound])
            tripped, found = switching.tripped, _groups(network, switching, excerpt) if excerpt else []
    common = built["common_modes"]
    shared = tuple(common["id"][common["branch"] == branch])
    return BranchFault(branch, method, tuple(parts), tripped, tuple(found), shared, lasting)


def branch_fault(solver: Solver, branch: str, method: str = DEFAULT_METHOD, alternative: str = EXISTING) -> BranchFault:
    """A fuzzy or simulated result has no such breakdown, so it gets that of the time-correlated method."""
    method = expected_method(method)
    key = "branch fault", solver.key(alternative), method, branch
    return solver.cache.get(key, lambda: _branch_fault(solver, branch, method, alternative), 100_000)
