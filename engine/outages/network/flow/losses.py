"""The load that a study finds shed or cut off: in each state of a mesh, and in the whole network."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, Numbering, distinct, ratio, sums
from engine.case.demand.profiles import Profile
from engine.outages.network.flow.flow_study import FlowStudy, Shortage
from engine.outages.network.flow.modes import OutageTiming
from engine.outages.network.flow.shortage_timing import last_out, shortage_rates, timing_of


def cut_off_kw(study: FlowStudy, shortage: Shortage) -> tuple[Array, Array]:
    """(row by state, kW by row and moment) of the load that is left without any supply."""
    load_kw = study.cells.load_kw[shortage.cells]
    if shortage.mesh is None:
        return np.zeros(1, int), np.zeros((1, load_kw.shape[1]))
    effects = study.effects(shortage.mesh)
    return effects.of_state, np.array([~study.cells.connected(shortage.cells, dead) @ load_kw for dead in effects.dead])


@dataclass(frozen=True, eq=False)
class Losses:
    """Those of one `Shortage`. The states and levels of the load that lose the same share a *pattern*."""

    study: FlowStudy
    shortage: Shortage
    pattern: Array  # by state and level
    kw: Array  # by pattern and moment
    timing: Array  # by state and timing, the share of the state that has it
    likelihood: Array  # by timing and moment, what multiplies a state's probability

    @classmethod
    def with_cut_off(cls, study: FlowStudy, shortage: Shortage) -> "Losses":
        """All that is shed or cut off, with outages spread evenly over the year."""
        outcome, (row, dead_kw) = shortage.outcome, cut_off_kw(study, shortage)
        shed_kw = study.shares.lost_kw(shortage.lost, study.cells.load_kw[shortage.cells])
        row = row.repeat(outcome.shape[1])
        pattern, first = distinct(outcome.ravel(), row)
        kw = shed_kw[outcome.ravel()[first]] + dead_kw[row[first]]
        evenly = np.ones((len(outcome), 1)), np.ones((1, kw.shape[1]))
        return cls(study, shortage, pattern.reshape(outcome.shape), kw, *evenly)

    @classmethod
    def shed(cls, study: FlowStudy, shortage: Shortage, profiles: Mapping[str, Profile]) -> "Losses":
        """What is shed, with outages timed by their profiles as in the time-correlated method."""
        alike, timings, moment = Numbering[bytes](), Numbering[OutageTiming](), study.loads.moment
        row = np.array([alike.number(each.tobytes()) for each in shortage.lost])[shortage.outcome]
        state, last, share = last_out(shortage, row[:, :, None])
        own = [timings.number(timing_of(shortage, *each)) for each in zip(state.tolist(), last.tolist(), strict=True)]
        timing = np.zeros((len(row), len(timings.items)))
        np.add.at(timing.ravel(), state * len(timings.items) + own, share)
        likelihood = []
        for each in timings.items:
            often = study.scenario.slots(profiles, each.failure_profile, "failure")
            long = study.scenario.profile(profiles, each.duration_profile, "duration").slots()
            likelihood.append(np.bincount(moment, ratio(often, often.mean()) * long) / np.bincount(moment))
        kw = study.shares.lost_kw(shortage.lost, study.cells.load_kw[shortage.cells])
        return cls(study, shortage, shortage.outcome, kw, timing, np.array(likelihood))

    def by_state(self, values: Array) -> Array:
        """The mean over time of some values by pattern and moment."""
        by_timing = self.shortage.forecast[1] @ (values @ (self.likelihood * self.study.loads.time).T)[self.pattern]
        return (by_timing * self.timing).sum(axis=1)

    @cached_property
    def short(self) -> Array:
        """By state, the share of the time in which load is lost."""
        return self.by_state(self.kw > 0)

    @cached_property
    def mean_kw(self) -> Array:
        """By state, over all the time."""
        return self.by_state(self.kw)

    @property
    def chance(self) -> Array:
        """By moment, that load is lost."""
        probability, weights = self.shortage.chances.probability, self.shortage.forecast[1]
        by_timing = (np.outer(probability * share, weights).ravel() for share in self.timing.T)
        by_pattern = np.array([sums(self.pattern.ravel(), each, len(self.kw)) for each in by_timing])
        return (by_pattern @ (self.kw > 0) * self.likelihood).sum(axis=0)

    @property
    def begun(self) -> float:
        """The shortages a year."""
        rates = shortage_rates(self.shortage, self.study.loads, self.kw > 0, self.pattern[:, :, None])[0][:, 0]
        return float(self.shortage.chances.probability * self.short @ rates)


class NetworkLosses:
    """The meshes are independent of each other. By default, the parts count all that is shed or cut off."""

    def __init__(self, study: FlowStudy, parts: Iterable[Losses] | None = None) -> None:
        self.study, self.parts = study, list(parts or (Losses.with_cut_off(study, each) for each in study.shortages))
        self.chance = np.zeros(len(study.loads.time))  # by moment, that any load is lost
        for part in self.parts:
            self.chance += (1 - self.chance) * part.chance
        self.short = float(self.chance @ study.loads.time)  # the share of the time
        self.mean_kw = float(sum(part.shortage.chances.probability @ part.mean_kw for part in self.parts))
