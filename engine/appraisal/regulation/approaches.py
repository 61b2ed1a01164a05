"""Interruptions as a regulator prices them: approaches A1 to A4 (Alvehag 2011, Eq. 2.7 to 2.11)."""

import numpy as np

from engine.arrays import Array, ratio, sums
from engine.case.demand.profiles import SHAPE
from engine.methods.inputs.model import Model
from engine.methods.simulation.calendar import hourly_pieces
from engine.methods.simulation.chronological import TimedBatch
from engine.methods.simulation.pricing import Pricer


def average_kw(model: Model) -> Array:
    """Each row's mean load over the year."""
    return model.load_kw * model.load_shapes.mean(axis=1)[model.demand.sector]


def by_indices(model: Model, saifi: Array, saidi: Array, energy_kwh: Array) -> tuple[Array, Array]:
    """(A1, A2) in money, by year. `saifi` and `saidi`, in hours, are by year, and `energy_kwh` by sector and year."""
    caidi, damages = ratio(saidi, saifi), [sector.damage for sector in model.sectors]
    sector_kw = sums(model.demand.sector, average_kw(model), len(damages))
    slopes = np.array([damage.slopes[damage.piece(caidi)] for damage in damages])
    at_once = sector_kw @ np.array([damage(0.0) for damage in damages])
    return saifi * at_once + saidi * (sector_kw @ slopes), (energy_kwh * slopes).sum(axis=0)


def by_interruption(pricer: Pricer, batch: TimedBatch) -> tuple[Array, Array]:
    """(A3, A4) in money, by row of a batch. A4 averages the month's, weekday's and hour's factor each by itself."""
    model, rows, sector = pricer.model, batch.rows, batch.sector
    owner, slot, since, until = hourly_pieces(batch.start_h, batch.hours)
    weight = np.where(batch.hours[owner] > 0, ratio(until - since, batch.hours[owner]), 1.0)

    def during(values: Array, place: Array) -> Array:
        return sums(owner, values.take(place) * weight, len(batch.hours))

    partial = not model.exposure.takes_all
    factor, usual_kw = np.zeros((2, len(sector)))
    places = np.unravel_index(slot, SHAPE)
    for number, each in enumerate(model.sectors):
        table, own = each.cost.reshape(SHAPE), sector == number
        axes = (table.mean(axis=others) for others in ((1, 2), (0, 2), (0, 1)))
        product = np.prod([during(axis, place) for axis, place in zip(axes, places, strict=True)], axis=0)
        factor[own] = rows.repeated(ratio(product, table.mean() ** 2))[own]
        if partial:
            usual_kw[own] = (rows.repeated(during(each.load, slot)) * model.load_kw[batch.row])[own]

    a3, a4 = np.zeros((2, len(sector)))
    for spell in batch.spells:
        per_kw = pricer.damage(sector, rows.repeated(spell.hours))
        a3 += per_kw * (ratio(spell.lost_kw, usual_kw) if partial else spell.lost_kw > 0)
        a4 += per_kw * spell.priced_kw
    cost_factor = batch.points.then(rows).repeated(model.exposure.outages.failures.cost_factor[batch.failure])
    return a3 * average_kw(model)[batch.row] * cost_factor, a4 * factor * cost_factor
