"""The hits in which an alternative differs from the existing system. Its totals need a sum over only those."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, number, sums
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.hashes import range_hashes, roughly_hashed
from engine.methods.inputs.model import Model
from engine.outages.outages import Gauges, Outages, taken

_MOST_CHANGED = 0.3  # of the hits


def _hit_hashes(model: Model) -> Array:
    """Equal for hits that do the same to the same points, whatever their rates."""
    exposure, outages = model.exposure, model.exposure.outages
    hits, gauge = outages.hits, np.zeros(1, np.uint64)
    if meter := model.meter:
        gauge = np.append(meter.hashes, gauge)
    kind = roughly_hashed(
        exposure.targets[exposure.kind_target],
        exposure.kind_overlapping,
        exposure.failure_profiles[exposure.kind_failure_profile],
        exposure.duration_profiles[exposure.kind_duration_profile],
        exposure.kind_cost_factor,
        exposure.kind_duration_h,
    )
    points = range_hashes(roughly_hashed(outages.order), hits.start, hits.stop)
    return roughly_hashed(
        kind[exposure.hit_kind], points, gauge[hits.over], gauge[hits.within], hits.capacity_kw, hits.share
    )


@dataclass(frozen=True, eq=False)
class _FixedGauges:
    """Gauges that were set up for the loads with which they will be read."""

    known: Gauges

    def gauges(self, scale_kw: Array, mean_shape: Array) -> Gauges:
        return self.known


def exposure_to(model: Model, outages: Outages) -> Exposure:
    """The exposure to outages made of some of a model's hits. It holds for the model's loads, times any one factor."""
    hits, metering = outages.hits, None
    used = np.setdiff1d(np.concatenate([hits.over, hits.within]), [-1])
    if (meter := model.meter) and len(used):
        metering = _FixedGauges(meter.gauges(used))
        over, within = (np.where(each < 0, -1, np.searchsorted(used, each)) for each in (hits.over, hits.within))
        hits = replace(hits, over=over, within=within)
    return Exposure(replace(outages, hits=hits, metering=metering), model.demand)


def _only(model: Model, which: Array) -> Exposure:
    outages = model.exposure.outages
    return exposure_to(model, replace(outages, hits=taken(outages.hits, which)))


def _hit_rates(model: Model, by_failure: Array | None) -> Array:
    hits = model.exposure.outages.hits
    return model.exposure.hit_rate if by_failure is None else by_failure[hits.failure] * (hits.luck_to - hits.luck_from)


def difference(
    before: Model, after: Model, marks: tuple[Array, Array] | None = None
) -> list[tuple[float, Exposure]] | None:
    """What turns one model's hits into another's, as exposures with a sign; None if they have too little in common.

    Both are of one model of supply, and have the same points and loads. `marks` are by failure of each, and stand for
    its rates where more than the first year's must agree.
    """
    if len(before.exposure.outages.shares) or len(after.exposure.outages.shares):
        return None
    codes, known = number(np.concatenate([_hit_hashes(before), _hit_hashes(after)]))
    old, new = np.split(codes, [len(before.exposure.hit_kind)])
    old_rate, new_rate = (
        sums(own, _hit_rates(model, mark), len(known))
        for own, model, mark in zip((old, new), (before, after), marks or (None, None), strict=True)
    )
    changed = np.abs(new_rate - old_rate) > 1e-13 * old_rate
    if changed[codes].mean() > _MOST_CHANGED:
        return None
    sides = ((-1.0, before, changed[old]), (1.0, after, changed[new]))
    return [(sign, _only(model, which)) for sign, model, which in sides if which.any()]
