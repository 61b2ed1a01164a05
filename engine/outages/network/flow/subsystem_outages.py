"""The shortages of subsystems as outages. One with the chance P and the mean length D has the rate 8760·P/D."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Array, Numbering, distinct, texts
from engine.case.scenario import Scenario
from engine.outages.network.flow.shortage_timing import last_out, shortage_rates, timing_of
from engine.outages.network.flow.states import Chances, Member
from engine.outages.network.flow.subsystem_shedding import LotShortage, SubsystemShedding
from engine.outages.outages import YEAR_H, Causes, Failures, FaultFactors, Hits, Members, Outages, combine, taken

_NAMES, _NUMBERS, _VALUES = texts([]), np.zeros(0, int), np.zeros(0)
_NO_OUTAGES = Outages(
    _NUMBERS,
    Causes(_NAMES, _NUMBERS, _VALUES),
    Failures(_NAMES, _NAMES, overlapping=_NUMBERS),
    Hits(_NUMBERS, _NUMBERS, _NUMBERS, _VALUES, _VALUES, _NAMES),
)


@dataclass(eq=False)
class _Collector:
    """The outages so far. A failure is some lots' shortage of one length and timing, whichever states bring it."""

    shedding: SubsystemShedding
    failures: Numbering[tuple] = field(default_factory=Numbering)  # (timing, hours, by_repair, (lot, shape) pairs)
    causes: dict[tuple[str, int, tuple[Member, ...]], float] = field(default_factory=dict)

    def add(self, found: LotShortage) -> None:
        shortage, lots, shape = found.shortage, found.lots, found.shape
        if not len(lots):
            return
        used, row = np.unique(shape, return_inverse=True)
        row = row.reshape(shape.shape)[shortage.outcome]
        rates, by_repair = shortage_rates(shortage, self.shedding.loads, self.shedding.shares[used] > 0, row)

        states, weights, lot_list = shortage.states, shortage.forecast[1].tolist(), lots.tolist()
        state, last, share = last_out(shortage, row)
        time = share * shortage.chances.probability[state] * row[state].any(axis=(1, 2))
        for own, mode, chance in zip(*(each[time > 0].tolist() for each in (state, last, time)), strict=True):
            timing = timing_of(shortage, own, mode)
            for weight, by_lot in zip(weights, shape[shortage.outcome[own]].tolist(), strict=True):
                by_rate: dict[tuple[float, float], list[tuple[int, int]]] = {}
                paces = zip(rates[own].tolist(), by_repair[own].tolist(), strict=True)
                for lot, lot_shape, pace in zip(lot_list, by_lot, paces, strict=True):
                    if lot_shape:
                        by_rate.setdefault(pace, []).append((lot, lot_shape))
                for (rate, repaired), hits in by_rate.items():
                    failure = self.failures.number((timing, YEAR_H / rate, repaired, tuple(hits)))
                    for name, part, members in states.causes[own]:
                        key = name, failure, members
                        self.causes[key] = self.causes.get(key, 0.0) + chance * weight * rate * part

    def outages(self) -> Outages:
        if not self.causes:
            return _NO_OUTAGES
        timings, hours, by_repair, hits = ([each[column] for each in self.failures.items] for column in range(4))
        target, failure_profile, duration_profile, cost_factor, planned = texts(timings).reshape(-1, 5).T
        failure, lot, shape = np.array([(n, *hit) for n, own in enumerate(hits) for hit in own], int).reshape(-1, 3).T
        used, shape = np.unique(shape, return_inverse=True)
        shares, first_point = self.shedding.shares[used], self.shedding.first_point

        # Above the forecast, more than a point's whole load can be lost. That counts as more shortages instead.
        excess, most = np.maximum(shares.max(axis=1), 1), np.ones(len(hours))
        np.maximum.at(most, failure, excess[shape])
        named, members = [name for name, _, _ in self.causes], [own for _, _, own in self.causes]
        cause = np.array([own for _, own, _ in self.causes], int)
        return Outages(
            self.shedding.points,
            Causes(texts(named) + " (shortage)", cause, np.array(list(self.causes.values())) * most[cause]),
            Failures(
                target,
                failure_profile,
                cost_factor.astype(float),
                planned.astype(bool),
                np.zeros(len(most), int),
                np.array(by_repair),
            ),
            Hits(
                failure,
                first_point[lot],
                first_point[lot + 1],
                np.array(hours)[failure],
                np.zeros(len(lot)),
                duration_profile[failure],
                is_repair=np.array(by_repair)[failure] > 0,
                shape=shape,
                share=excess[shape] / most[failure],
            ),
            None,
            (shares / excess[:, None]).take(self.shedding.loads.moment, axis=1),
            Members(
                np.repeat(np.arange(len(members)), [len(each) for each in members]),
                texts([name for each in members for name, _, _ in each]),
                *np.array([own[1:] for each in members for own in each]).reshape(-1, 2).T,
            ),
        )


@dataclass(frozen=True, eq=False)
class SubsystemOutages:
    """One subsystem in one scenario."""

    in_meshes: Outages
    on_bridges: Outages
    by_mesh: list[tuple[Chances, Array]]  # by rising place: its chances, and by state the share of the time short

    @classmethod
    def of(
        cls, shedding: SubsystemShedding, scenario: Scenario, factors: FaultFactors | None = None, year: int = 0
    ) -> "SubsystemOutages":
        in_meshes, on_bridges, by_mesh = _Collector(shedding), _Collector(shedding), []
        for own in shedding.shortages:
            states = own.shortage.states.aged(factors or {}, year)
            shortage = replace(own.shortage, states=states, chances=(chances := states.chances(scenario)))
            (in_meshes if own.shortage.mesh else on_bridges).add(replace(own, shortage=shortage))
            if own.shortage.mesh:
                by_mesh.append((chances, own.time_short))
        return cls(in_meshes.outages(), on_bridges.outages(), by_mesh[::-1])

    @property
    def size(self) -> int:
        """Roughly its bytes."""
        return sum(120 * len(each.hits.failure) + each.shares.nbytes for each in (self.in_meshes, self.on_bridges))


def _as_one(on_bridges: Outages) -> Outages:
    """Overloads of one length are one failure, as they are within a subsystem. Each failure has one cause."""
    hits = on_bridges.hits
    failure, first = distinct(np.log(on_bridges.causes.rate).round(12))
    hits = taken(replace(hits, failure=failure[hits.failure]), np.argsort(failure[hits.failure], kind="stable"))
    causes = replace(taken(on_bridges.causes, first), failure=np.arange(len(first)))
    return replace(on_bridges, causes=causes, failures=taken(on_bridges.failures, first), hits=hits)


def joined(subsystems: Sequence[SubsystemOutages]) -> Outages:
    """The outages of some subsystems, which come by rising place."""
    parts = [each.in_meshes for each in reversed(subsystems) if each.in_meshes is not _NO_OUTAGES]
    if on_bridges := [each.on_bridges for each in subsystems if each.on_bridges is not _NO_OUTAGES]:
        parts.append(_as_one(combine(on_bridges)))
    return combine(parts or [_NO_OUTAGES])
