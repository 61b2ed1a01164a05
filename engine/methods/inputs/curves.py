"""The whole system's failures, durations, load and cost over the year, for showing when they coincide."""

import numpy as np

from engine.arrays import Array, ratio, sums
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.model import Model


def _relative(weights: Array, shapes: Array) -> Array:
    mixed = weights @ shapes
    return mixed / mixed.mean() if mixed.any() else np.ones(SLOTS)


def system_curves(model: Model) -> dict[str, Array]:
    """Each variable by slot, relative to its own mean. Profiles are weighted by failure rate or by load."""
    exposure, demand = model.exposure, model.demand
    rate = exposure.outage_summary.failure_rate * model.rate_factor[exposure.failure_target]
    kind_rate = (
        np.concatenate([sums(part.hit_kind, part.hit_rate, part.kinds) for part in exposure.parts]) * model.kind_rate
    )
    load = sums(demand.sector, model.load_kw, len(model.sectors))
    specific = [ratio(each.priced, each.load) if each.fixed_basis else each.cost for each in model.sectors]
    return {
        "failures": _relative(sums(exposure.failure_profile, rate, len(model.failure_shares)), model.failure_shares),
        "duration": _relative(
            sums(exposure.kind_duration_profile, kind_rate, len(model.duration_shapes)), model.duration_shapes
        ),
        "load": _relative(load, model.load_shapes),
        "cost": _relative(load * [each.damage(1.0) for each in model.sectors], np.array(specific)),
    }


def average_load_kw(model: Model) -> float:
    """The whole system's mean load over the slots."""
    return float(model.load_kw @ model.load_shapes.mean(axis=1)[model.demand.sector])
