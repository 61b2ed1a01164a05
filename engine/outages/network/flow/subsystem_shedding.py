"""What the lots of one subsystem lose in each state. The failure rates change none of it."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.outages.network.flow.flow_study import FlowStudy, Shortage
from engine.outages.network.flow.loads import Loads


@dataclass(frozen=True, eq=False)
class LotShortage:
    """A shortage by lot. Its chances are those of whichever scenario first asked for it."""

    shortage: Shortage
    lots: Array  # those that lose anything
    shape: Array  # by outcome and those lots, a row of `SubsystemShedding.shares`
    time_short: Array  # by state, the share of the time in which any load is shed


@dataclass(frozen=True, eq=False)
class SubsystemShedding:
    loads: Loads
    shortages: list[LotShortage]  # as in `FlowStudy`
    shares: Array  # by row and moment. Row 0 is no loss
    points: Array  # as in `LoadCells`, as is the next
    first_point: Array

    @classmethod
    def of(cls, study: FlowStudy) -> "SubsystemShedding":
        cells, loads = study.cells, study.loads
        by_lot = [cells.lots(each.cells, each.lost, study.shares) for each in study.shortages]
        used, found = np.unique(np.concatenate([[0], *(shape.ravel() for _, shape in by_lot)])), []
        for shortage, (lots, shape) in zip(study.shortages, by_lot, strict=True):
            time = np.array([study.shares.in_any(each) for each in shortage.lost]) @ loads.time
            time_short, loses = time[shortage.outcome] @ shortage.forecast[1], shape.any(axis=0)
            found.append(LotShortage(shortage, lots[loses], used.searchsorted(shape[:, loses]), time_short))
        return cls(loads, found, study.shares[used], cells.points, cells.first_point)

    @property
    def size(self) -> int:
        """Roughly its bytes."""
        return self.shares.nbytes + sum(3 * each.shortage.lost.nbytes for each in self.shortages)
