"""The chronological method: failures on a calendar, clustered by weather and merged where they overlap."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property, partial

import numpy as np

from engine.arrays import Array, prefix, ratio
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell
from engine.methods.simulation.accrual import RunningSums, accrued
from engine.methods.simulation.batch import Batch
from engine.methods.simulation.calendar import slot_at, time_in_slot
from engine.methods.simulation.distributions import Variability
from engine.methods.simulation.failures import BATCH_ROWS, draw_failures
from engine.methods.simulation.monte_carlo import MonteCarlo
from engine.methods.simulation.pricing import Interruptions, Loss
from engine.methods.simulation.reach import Grouping
from engine.methods.simulation.streams import Block, mix, uniform
from engine.methods.simulation.weather import Weather
from engine.outages.outages import stacked

_SPAN_FAILURES, _SPAN_YEARS = 200_000, 2500


def span_years(model: Model) -> int:
    """How many years to lay out at a time. It picks the random numbers, so all alternatives get the same."""
    return int(np.clip(_SPAN_FAILURES / max(model.exposure.outages.failure_rate.sum(), 1), 1, _SPAN_YEARS))


@dataclass(frozen=True, eq=False)
class TimedBatch(Batch):
    """A batch of whole years, which also knows when each interruption began."""

    start_h: Array  # by interruption, as `calendar` counts time
    hours: Array
    row: Array  # by row: its place in the model's demand


@dataclass(frozen=True, eq=False)
class _Faults:
    cause: Array
    year: Array
    time_h: Array
    slowdown: Array
    noise: Array

    def take(self, which: Array | slice) -> "_Faults":
        return _Faults(*(getattr(self, column.name)[which] for column in fields(self)))


def merge_overlaps(point: Array, year: Array, start_h: Array, hours: Array, whole: Array) -> tuple[Array, Array]:
    """Of interruptions in order of time: (those that begin an outage, how long each then lasts).

    Those that take a point's `whole` supply merge where they overlap in one year.
    """
    which = np.flatnonzero(whole)
    which = which[np.argsort(point[which], kind="stable")]
    start, end = start_h[which], start_h[which] + hours[which]
    apart = np.ones(len(which), bool)
    apart[1:] = (np.diff(point[which]) != 0) | (np.diff(year[which]) != 0)
    shift = np.cumsum(apart) * (end.max(initial=0) + 1)  # puts each point's year after all before it
    apart[1:] |= (start + shift)[1:] >= np.maximum.accumulate(end + shift)[:-1]
    first, begins, hours = np.flatnonzero(apart), ~whole, hours.copy()
    begins[which[first]] = True
    joined = np.diff(first, append=len(which)) > 1
    if joined.any():
        hours[which[first[joined]]] = (np.maximum.reduceat(end, first) - start[first])[joined]
    return np.flatnonzero(begins), hours[begins]


class Chronological(MonteCarlo):
    clustered = True

    def __init__(
        self,
        model: Model,
        variability: Variability,
        keys: tuple[Array, Array],
        weather: Weather,
        span: int,
        point: int | None = None,
    ) -> None:
        super().__init__(model, variability, keys, point)
        self.weather, self.span, exposure = weather, span, model.exposure
        failure = exposure.outages.causes.failure
        target, planned = exposure.failure_target[failure], exposure.outages.failures.planned[failure]
        self._shares = weather.shares_of(exposure.targets)[:, target] * ~planned
        self._calm_repair = np.where(planned, 1.0, weather.calm_repair(exposure.targets)[target])
        self._is_repair = exposure.outages.hits.is_repair[self.reach.hit]

    def at_point(self, point: int) -> "Chronological":
        return Chronological(self.model, self.variability, self.keys, self.weather, self.span, point)

    @cached_property
    def _mean_crews(self) -> Array:
        """By kind of hit, what the crews' factor is divided by so that it leaves the mean duration alone."""
        found = np.ones(self.model.exposure.kinds)
        for kinds in self.model.exposure.kinds_by_profiles:
            weights = np.prod(self.model.shapes(kinds[0]), axis=0)
            found[kinds] = ratio(weights @ self.weather.crews, weights.sum(), 1.0)
        return np.where(self.model.exposure.kind_overlapping > 0, found, 1.0)

    @cached_property
    def _accrued(self) -> Callable[[Interruptions, Array], tuple[Loss, list[Spell], Array]]:
        return RunningSums(self.pricer) if RunningSums.suits(self.model) else partial(accrued, self.pricer)

    def _drawn(self, block: Block) -> Iterator[_Faults]:
        exposure, light = self.model.exposure, np.ones(len(self.rate))
        yield _Faults(*(np.zeros(0, kind) for kind in (np.int64, np.int64, float, float, np.uint64)))
        rate = self.rate * np.maximum(1 - self._shares.sum(axis=0), 0)
        for draws in draw_failures(block, self.keys[0], rate, rate, light):
            slot = self.slots(exposure.failure_profile[exposure.outages.causes.failure[draws.cause]], draws.when)
            time_h = time_in_slot(block.start + draws.year, slot, uniform(mix(draws.noise)))
            yield _Faults(draws.cause, draws.year, time_h, np.ones(len(slot)), draws.noise)
        for storms, share in zip(self.weather.storms, self._shares, strict=True) if self._shares.any() else ():
            if share.any():
                periods = storms.draw(block)
                rate = self.rate * share * periods.running[-1] / block.length
                for draws in draw_failures(block, mix(self.keys[0] + np.uint64(storms.salt)), rate, rate, light):
                    yield _Faults(draws.cause, *periods.place(draws.when), draws.noise)

    def batches(self, block: Block, extras: bool = True) -> Iterator[TimedBatch]:
        for offset in range(0, block.used, self.span):
            length = min(self.span, block.length - offset)
            part = Block(block.seed, block.start + offset, length, length)
            faults = stacked(list(self._drawn(part)))
            order = np.lexsort((faults.time_h, faults.year))
            faults = faults.take(order[faults.year[order] < block.used - offset])
            done = prefix(self.work[faults.cause])[:-1]
            cuts = np.searchsorted(done, np.arange(0, done.max(initial=0) + 1, BATCH_ROWS // 2))
            edges = np.unique([*np.searchsorted(faults.year, faults.year[cuts[cuts < len(done)]]), len(done)])
            for start, stop in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
                yield self._timed(faults.take(slice(start, stop)), part, offset)

    def _timed(self, faults: _Faults, block: Block, offset: int) -> TimedBatch:
        failure = self.model.exposure.outages.causes.failure.take(faults.cause)
        slot = slot_at(faults.time_h.astype(np.int64))
        crews = self.weather.crews.take(slot)
        if self._is_shortage is not None:  # its slot is when load is shed, and not when the repair begins
            crews = np.where(self._is_shortage.take(failure), 1.0, crews)
        repair = faults.slowdown * self._calm_repair.take(faults.cause) * crews

        def stretch(hits: Grouping, hit: Array) -> Array:
            slowed = hits.repeated(repair) / self._mean_crews.take(self.reach.kind.take(hit))
            return np.where(self._is_repair.take(hit), slowed, 1.0)

        cold = self.weather.cold_load(block, faults.year, faults.time_h)
        points, hit = self.interruptions(failure, slot, faults.noise, stretch, cold)
        whole = (hit.capacity_kw == 0) & (hit.followed_h == hit.hours)
        start_h = points.repeated(faults.time_h)
        kept, hours = merge_overlaps(hit.point, points.repeated(faults.year), start_h, hit.hours, whole)
        points, hit = points.only(kept), hit.in_parts(kept, hit.slot[kept], hours)
        loss, spells, cost = self._accrued(hit, start_h[kept])
        cost *= loss.rows.repeated(self.own_cost(points, hit.point, failure, faults.noise))
        return TimedBatch(
            failure=failure,
            slot=slot,
            year=faults.year + offset,
            extra=np.zeros(len(slot), bool),
            weight=np.ones(len(slot)),
            points=points,
            point=hit.point,
            spells=spells,
            rows=loss.rows,
            sector=loss.sector,
            by_row=(
                np.sum([spell.lost_kw for spell in spells], axis=0),
                np.sum([spell.lost_kw * loss.rows.repeated(spell.hours) for spell in spells], axis=0),
                cost,
            ),
            start_h=start_h[kept],
            hours=hours,
            row=loss.row,
        )
