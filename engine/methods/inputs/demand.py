"""The delivery points as arrays, and how much of their load a shortage takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, expand, groups, offsets, ratio, sums
from engine.case.demand.by_point import highest
from engine.case.demand.contracts import Contracts
from engine.case.names import numbered
from engine.case.table import Table
from engine.methods.tally import COUNT, HOURS

EQUAL = 1e-9  # a load that passes the capacity by rounding alone is still served
POINT_LIMITS = {"max_interruptions": COUNT, "max_outage_h": HOURS}  # columns of the points, and what each limits


def has_point_limits(points: Table) -> bool:
    return any(points.given(column).any() for column in POINT_LIMITS)


@dataclass(frozen=True, eq=False)
class Demand:
    """Points, and the rows of their customer mixes sorted by point and then by shedding order."""

    ids: Array
    customers: Array
    local_generation_kw: Array
    standby_kw: Array
    standby_start_h: Array
    standby_kwh: Array
    standby_failure: Array  # the chance that each of its units fails to start
    standby_units: Array
    contracts: Contracts
    sector_names: Array
    point: Array  # by row, as are the rest
    sector: Array
    tier: Array  # rows that are shed together share one
    peak_kw: Array
    average_kw: Array
    reference_kw: Array

    @classmethod
    def of(cls, points: Table) -> "Demand":
        point, ids = points.numbered
        sector, names = numbered(points.text("sector"))
        shed_order = np.nan_to_num(points["shed_order"], nan=np.inf)
        rows = np.lexsort((shed_order, point))
        new_tier = (point[rows][1:] != point[rows][:-1]) | (shed_order[rows][1:] != shed_order[rows][:-1])
        stored_kwh = np.where(points["standby_kw"] > 0, np.nan_to_num(points["standby_kwh"], nan=np.inf), 0)
        return cls(
            ids,
            sums(point, points["customers"], len(ids)),
            sums(point, points["local_generation_kw"], len(ids)),
            sums(point, points["standby_kw"], len(ids)),
            highest(points, "standby_start_h"),
            sums(point, stored_kwh, len(ids)),
            highest(points, "standby_failure"),
            highest(points, "standby_units", 1.0).astype(int),
            Contracts.of(points),
            names.to_numpy(zero_copy_only=False),
            point[rows],
            sector[rows],
            np.append(0, np.cumsum(new_tier)),
            *(points[name][rows] for name in ("peak_kw", "average_kw", "reference_kw")),
        )

    @cached_property
    def first_row(self) -> Array:
        return offsets(self.point, len(self.ids))

    @cached_property
    def has_standby(self) -> bool:
        return bool(self.standby_kw.any())

    @cached_property
    def standby_may_fail(self) -> Array:
        """By point, whether it has standby supply that may fail to start."""
        return (self.standby_kw > 0) & (self.standby_failure > 0)

    @cached_property
    def plain(self) -> Array:
        """By point, whether it has no supply of its own."""
        return (self.local_generation_kw == 0) & (self.standby_kw == 0)

    @cached_property
    def tiered(self) -> Array:
        """By point, whether its rows are shed one after another."""
        return self.tier[self.first_row[:-1]] != self.tier[self.first_row[1:] - 1]

    @cached_property
    def sector_rows(self) -> list[Array]:
        return list(groups(self.sector))

    def rows_of(self, points: Array) -> tuple[Array, Array]:
        """(position among the given points, row) for all their rows."""
        return expand(self.first_row[points], self.first_row[points + 1])

    def share_lost(
        self, owner: Array, rows: Array, load_kw: Array, supply_kw: Array, spared: Array | None = None
    ) -> tuple[Array, Array]:
        """Share a shortage among a point's rows, pro rata within each tier (Eq. 3.1, 3.4, 6.37).

        `owner` and `rows` come from `rows_of`. `load_kw` has a line for each of those rows and
        `supply_kw` one for each point; further axes broadcast. A point keeps the share `spared` of its load too.
        Returns (share of each row's load that is lost, whether each point is interrupted). One that has no supply
        is interrupted even if it draws nothing, unless all its load is spared.
        """
        mixed = len(owner) > len(supply_kw)
        first = np.flatnonzero(np.diff(owner, prepend=-1))
        total = np.add.reduceat(load_kw, first) if mixed else load_kw
        cut_off = supply_kw == 0
        if spared is not None:
            cut_off, supply_kw = cut_off & (spared < 1), supply_kw + spared * total
        interrupted = cut_off | (total * (1 - EQUAL) > supply_kw)
        shortage = (total - supply_kw) * interrupted
        if not mixed:
            return ratio(shortage, total), interrupted
        starts = (np.diff(self.tier[rows], prepend=-1) != 0) | (np.diff(owner, prepend=-1) != 0)
        tier = np.cumsum(starts) - 1
        tier_load, tier_owner = np.add.reduceat(load_kw, np.flatnonzero(starts)), owner[starts]
        before = np.cumsum(tier_load, axis=0) - tier_load
        before -= before[tier[first]][tier_owner]
        return np.clip(ratio(shortage[tier_owner] - before, tier_load), 0, 1)[tier], interrupted
