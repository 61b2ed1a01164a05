"""The Monte Carlo method: independent failures, each with a drawn time, duration, load and cost."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from engine.arrays import Array, ratio
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import drawn_starts
from engine.methods.simulation.batch import Batch
from engine.methods.simulation.distributions import CELL_BITS, Distribution, DurationMultipliers, Variability
from engine.methods.simulation.failures import Draws, SlotPicker, draw_failures
from engine.methods.simulation.pricing import Interruptions, Pricer
from engine.methods.simulation.reach import Grouping, Reach
from engine.methods.simulation.streams import Block, mix, name_keys, uniform

_RARE = 0.25  # of the mean rate of a cause; rarer ones are drawn this often, and weighted down
_LUCK = np.uint64(0x6C75636B)  # sets the number that decides which hits happen apart from a failure's others
_START = np.uint64(0x7374617274)  # and the one that decides how many standby units start


def multipliers(distribution: Distribution, bits: Array) -> Array:
    return np.ones(len(bits)) if distribution.fixed else distribution.draw(bits)


def rows_a_year(model: Model) -> float:
    """How many customer rows a simulated year prices, before any scenario."""
    return float(model.exposure.outages.failure_rate @ Reach(model).rows_hit)


def stream_keys(exposure: Exposure) -> tuple[Array, Array]:
    """The keys of the causes, and an odd multiplier for each point."""
    return name_keys(exposure.outages.causes.name), name_keys(exposure.demand.ids) | np.uint64(1)


class MonteCarlo:
    """Draws and prices the failures of any block of years; with a `point`, only what they do to it."""

    clustered = False

    def __init__(
        self, model: Model, variability: Variability, keys: tuple[Array, Array], point: int | None = None
    ) -> None:
        self.model, self.variability, self.keys = model, variability, keys
        self.reach, self.pricer, self.slots = Reach(model, point), Pricer(model), SlotPicker(model.failure_shares)
        exposure, causes = model.exposure, model.exposure.outages.causes
        self.work = self.reach.rows_hit[causes.failure]
        self.rate = causes.rate * model.rate_factor[exposure.failure_target][causes.failure] * (self.work > 0)
        self._any_notice = bool((exposure.kind_cost_factor != 1).any())
        self._lengths = DurationMultipliers(variability.duration, exposure.target_by_repair)
        is_shortage = exposure.target_overlapping[exposure.failure_target] == 0
        self._is_shortage = is_shortage if is_shortage.any() else None
        self._hit_hours = model.kind_duration_h[self.reach.kind]
        self._hit_shape = exposure.kind_duration_profile[self.reach.kind] * SLOTS

    def at_point(self, point: int) -> "MonteCarlo":
        return MonteCarlo(self.model, self.variability, self.keys, point)

    @cached_property
    def drawn_rate(self) -> Array:
        live = self.rate > 0
        return np.maximum(self.rate, _RARE * max(self.rate.sum(), 1) / max(live.sum(), 1) * live)

    @cached_property
    def _weight(self) -> Array:
        return ratio(self.rate, self.drawn_rate)

    def batches(self, block: Block, extras: bool = True) -> Iterator[Batch]:
        drawn = self.drawn_rate if extras else self.rate
        return map(self._priced, draw_failures(block, self.keys[0], self.rate, drawn, self.work))

    def _happening(
        self, failure: Array, slot: Array, noise: Array, load: Array
    ) -> tuple[Grouping, Array, Array | None]:
        """(the hits that luck, gauges and shapes let happen, their places in the reach, the shares that they spare)."""
        reach, (hits, hit) = self.reach, self.reach.hits.of(failure)
        if reach.by_luck:
            luck = hits.repeated(uniform(mix(noise ^ _LUCK)))
            kept = np.flatnonzero((reach.luck_from.take(hit) <= luck) & (luck < reach.luck_to.take(hit)))
            hits, hit = hits.only(kept), hit[kept]
        if self.model.meter:
            kept = np.flatnonzero(self.pricer.fits(reach.hit.take(hit), hits.repeated(slot), hits.repeated(load)))
            hits, hit = hits.only(kept), hit[kept]
        if (spared := self.pricer.spared(reach.hit.take(hit), hits.repeated(slot))) is None:
            return hits, hit, None
        kept = np.flatnonzero(spared < 1)
        return hits.only(kept), hit[kept], spared[kept]

    def interruptions(
        self,
        failure: Array,
        slot: Array,
        noise: Array,
        stretch: Callable[[Grouping, Array], Array] | None = None,
        cold: Array | None = None,
    ) -> tuple[Grouping, Interruptions]:
        """Whom some failures hit. One failure has one slot, duration, load and luck for all its points.

        `stretch` gives a further multiplier on the duration of each hit, and `cold` one on each failure's load.
        """
        reach, varies = self.reach, self.variability
        duration = multipliers(varies.duration, noise)
        load = multipliers(varies.load, noise << np.uint64(2 * CELL_BITS))
        load = load if cold is None else load * cold
        if self._is_shortage is not None:  # which was found at the load itself
            duration = self._lengths(self.model.exposure.failure_target.take(failure), duration)
            load = np.where(self._is_shortage.take(failure), 1.0, load)
        hits, hit, spared = self._happening(failure, slot, noise, load)
        shape = self.model.duration_shapes.take(self._hit_shape.take(hit) + hits.repeated(slot))
        hours = self._hit_hours.take(hit) * shape * hits.repeated(duration)
        hours = hours * stretch(hits, hit) if stretch else hours
        places, place = reach.places.of(hit)
        points, point = hits.then(places), reach.order.take(place)
        return points, Interruptions(
            point,
            points.repeated(slot),
            places.repeated(hours),
            points.repeated(load),
            places.repeated(reach.capacity_kw.take(hit)),
            None if spared is None else places.repeated(spared),
            self._started(points, point, noise),
        )

    def _started(self, points: Grouping, point: Array, noise: Array) -> Array | None:
        """The share of the standby units that start in each interruption. Every point draws its own."""
        demand = self.model.demand
        if not demand.standby_may_fail.any():
            return None
        return drawn_starts(demand, point, uniform(mix((points.repeated(noise) * self.keys[1].take(point)) ^ _START)))

    def own_cost(self, points: Grouping, point: Array, failure: Array, noise: Array) -> Array:
        """The multiplier on each interruption's cost: every point draws its own, and notice lowers it."""
        own = multipliers(self.variability.cost, points.repeated(noise) * self.keys[1].take(point))
        return (
            own * points.repeated(self.model.exposure.outages.failures.cost_factor[failure])
            if self._any_notice
            else own
        )

    def _priced(self, draws: Draws) -> Batch:
        exposure, pricer = self.model.exposure, self.pricer
        failure = exposure.outages.causes.failure.take(draws.cause)
        slot = self.slots(exposure.failure_profile.take(failure), draws.when)
        points, hit = self.interruptions(failure, slot, draws.noise)
        begun = points.repeated(uniform(mix(draws.noise))) if self.variability.follow_load else None
        loss, spells = pricer.spells(hit, begun)
        factor = pricer.cost_factor(loss.sector, loss.rows.repeated(hit.slot))
        factor *= loss.rows.repeated(self.own_cost(points, hit.point, failure, draws.noise))
        return Batch(
            failure=failure,
            slot=slot,
            year=draws.year,
            extra=draws.extra,
            weight=self._weight.take(draws.cause),
            points=points,
            point=hit.point,
            spells=spells,
            rows=loss.rows,
            sector=loss.sector,
            by_row=pricer.by_row(loss, spells, factor),
        )
