"""What drawn interruptions cost (Kjølle 1996, Eq. 3.1-3.6 and section 6.3)."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, expand, prefix, sums
from engine.case.damage import ROUNDING
from engine.case.profiles import SLOTS
from engine.methods.model import Model
from engine.methods.simulation.reach import Nest, Ranges

WEEK_H = 168


@dataclass(frozen=True, eq=False)
class Loss:
    """The load that some interruptions take, by the rows of their points' customer mixes."""

    rows: Nest
    row: Array
    sector: Array
    lost_kw: Array
    basis_kw: Array  # what the sector's damage function is multiplied by
    off: Array  # by interruption: the share of its time in which load is lost


class Pricer:
    def __init__(self, model: Model) -> None:
        self.model, demand = model, model.demand
        self._rows = Ranges(demand.first_row[:-1], demand.first_row[1:])
        self._load_shapes = model.load_shapes.ravel()
        self._cost_shapes = np.concatenate([sector.cost for sector in model.sectors])
        self._fixed_basis = np.array([sector.fixed_basis for sector in model.sectors])
        self._any_shortage = bool(len(model.exposure.shortage_point))
        damages = [sector.damage for sector in model.sectors]
        self._knots = np.unique(np.concatenate([damage.knots for damage in damages]))
        self._intercepts = np.concatenate([damage.intercepts[damage.piece(self._knots)] for damage in damages])
        self._slopes = np.concatenate([damage.slopes[damage.piece(self._knots)] for damage in damages])

    def loss(self, point: Array, slot: Array, load: Array, capacity_kw: Array) -> Loss:
        """The loss at the load of a slot, times the drawn multiplier `load`."""
        model, demand = self.model, self.model.demand
        rows, row = self._rows.of(point)
        sector, scale = demand.sector.take(row), rows.down(load)
        load_kw = model.load_kw.take(row) * self._load_shapes.take(sector * SLOTS + rows.down(slot)) * scale
        if self._any_shortage and len(point):
            supply_kw = capacity_kw + demand.local_generation_kw.take(point)
            share, off = demand.share_lost(rows.owners, row, load_kw, supply_kw)
            lost_kw = share * load_kw
        else:
            share, off, lost_kw = load_kw > 0, rows.up(load_kw) > 0, load_kw
        basis_kw = lost_kw
        if self._fixed_basis.any():
            fixed_kw = model.cost_kw.take(row) * scale * share * (load_kw > 0)
            basis_kw = np.where(self._fixed_basis.take(sector), fixed_kw, lost_kw)
        return Loss(rows, row, sector, lost_kw, basis_kw, off)

    def mean_loss(self, point: Array, start: Array, hours: Array, load: Array, capacity_kw: Array) -> Loss:
        """The loss averaged over each interruption, which begins `start` slots into the year (Eq. 3.6).

        The load follows the week of the month in which it began.
        """
        slot = start.astype(np.int64)
        begun, hours = start - slot, np.maximum(hours, 1e-9)
        owner, step = expand(np.zeros(len(slot), np.int64), np.minimum(np.ceil(begun + hours), WEEK_H).astype(np.int64))
        weeks, rest = np.divmod((begun + hours)[owner], WEEK_H)
        weight = (weeks + np.clip(rest - step, 0, 1) - begun[owner] * (step == 0)) / hours[owner]
        month, hour = np.divmod(slot[owner], WEEK_H)
        parts = self.loss(point[owner], month * WEEK_H + (hour + step) % WEEK_H, load[owner], capacity_kw[owner])
        rows, row = self._rows.of(point)
        first_row = self.model.demand.first_row
        offset = prefix(np.diff(first_row)[point])[:-1].astype(np.int64) - first_row[point]
        place, row_weight = parts.rows.down(offset[owner]) + parts.row, parts.rows.down(weight)
        lost_kw, basis_kw = (sums(place, kw * row_weight, len(row)) for kw in (parts.lost_kw, parts.basis_kw))
        return Loss(
            rows, row, self.model.demand.sector[row], lost_kw, basis_kw, sums(owner, parts.off * weight, len(slot))
        )

    def damage(self, sector: Array, hours: Array) -> Array:
        """Money per kW, each by its own sector's function."""
        if len(self._knots) > 16:
            piece = np.searchsorted(self._knots * ROUNDING, hours, "right") - 1
        else:  # a few comparisons beat a search, whose branches the processor cannot predict
            piece = np.zeros(len(hours), np.int8)
            for knot in self._knots[1:]:
                piece += (hours >= knot * ROUNDING).view(np.int8)
        place = sector * len(self._knots) + piece
        return self._intercepts.take(place) + self._slopes.take(place) * hours

    def cost_factor(self, sector: Array, slot: Array) -> Array:
        return self._cost_shapes.take(sector * SLOTS + slot)
