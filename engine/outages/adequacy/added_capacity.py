"""The indices of shortage with any capacity added, for all capacities at once.

Capacity that never fails moves every load by some rows of the outage table. So an index, as a function of that
capacity, is the correlation of the table with a histogram of the loads.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array, ratio, sums
from engine.case.problems import refusal
from engine.outages.adequacy.indices import Adequacy
from engine.outages.adequacy.margins import margins_kw
from engine.outages.adequacy.outage_table import UnitGroup
from engine.outages.adequacy.timeline import daily_peaks
from engine.outages.outages import YEAR_H

_NOISE = 1e-14  # of a transform, as a share of its largest term
_MOST_ROWS = 300_000


def _correlated(histogram: Array, column: Array) -> Array:
    """By row of the histogram and shift, the sum of its products with the shifted column."""
    size = scipy.fft.next_fast_len(len(column), real=True)
    spectrum = scipy.fft.rfft(column, size) * scipy.fft.rfft(histogram, size).conj()
    found = scipy.fft.irfft(spectrum, size)[:, : len(column) - histogram.shape[1] + 1]
    return np.where(np.abs(found) > _NOISE * np.abs(histogram).sum(axis=1, keepdims=True) * column.max(), found, 0)


@dataclass(frozen=True)
class Outcomes:
    """By the number added of each type of unit."""

    risk: Array  # over the period of the load, as is the next
    eens_kwh: Array
    interruption_cost: Array  # a year, as is the next
    emergency_cost: Array


@dataclass(frozen=True, eq=False)
class AddedCapacity:
    """Each curve is by the rows of the outage table that are added, from 0 to `rows` − 1.

    The table's step must suit the units to be added, so `adequacy` has them as `added`, with a count of 0.
    """

    adequacy: Adequacy

    @property
    def period_h(self) -> int:
        return self.adequacy.risk.timeline.hours

    @cached_property
    def rows(self) -> int:
        """With the last, no load is short and no emergency step is taken."""
        risk = self.adequacy.risk
        ample_kw = risk.timeline.system_kw.max() * risk.forecast[0].max() + margins_kw(self.adequacy.case)[0]
        if ample_kw > _MOST_ROWS * risk.fleet.step_kw:
            raise refusal(
                f"The load reaches {ample_kw:,.0f} kW, which is too much for steps of {risk.fleet.step_kw:,.6g} kW. "
                "Lower load_growth or horizon_years, or raise capacity_step_kw.",
                "study",
            )
        return int(ample_kw / risk.fleet.step_kw) + 2

    def _curves(
        self, reading: Literal["chance", "entries", "shortfall"], weights: Array, margin_kw: float, load: float = 1
    ) -> Array:
        """By row of `weights`, which are by step, the period's total of a reading at so much of the load."""
        risk, found = self.adequacy.risk, np.zeros((len(weights), self.rows))
        for part in (each for each in risk.parts if len(each.steps)):
            table, help = part.own, part.help
            need_kw = (load * part.loads_kw + margin_kw)[..., None] - help.kw
            # Before the table's first row, a shortage is certain and grows by a step with each row.
            row = np.clip(table.place(need_kw), -self.rows, len(table.probability) - 1).astype(np.intp)
            spare_kw = table.capacity_kw - need_kw - (row - 1) * table.step_kw
            rows = np.arange(row.min(), row.max() + self.rows)
            chance = table.probability.take(rows, mode="clip")
            if reading == "chance":
                terms = [(help.probability, chance)]
            elif reading == "entries":
                terms = [(help.probability, table.frequency.take(rows, mode="clip")), (help.frequency, chance)]
            else:
                tail_kw = table.step_kw * (table.tail.take(rows, mode="clip") + np.maximum(-rows, 0))
                terms = [(help.probability, tail_kw), (-help.probability * spare_kw, chance)]
            by_load = [sums(part.load, each[part.steps] * part.share, row.shape[1]) for each in weights]
            place, count = (row - rows[0]).ravel(), len(rows) - self.rows + 1
            for factor, column in terms:
                cells = np.broadcast_to(risk.forecast[1][:, None, None] * factor, row.shape)
                histogram = np.array([sums(place, (cells * each[:, None]).ravel(), count) for each in by_load])
                found += _correlated(histogram, column)
        return np.maximum(found, 0) * risk.timeline.step_h

    @cached_property
    def _all(self) -> Array:
        timeline, margin_kw = self.adequacy.risk.timeline, self.adequacy.margin_kw
        load_kw, every = timeline.system_kw, np.ones((1, len(timeline.slot)))
        rises = (load_kw > load_kw[timeline.previous]).astype(float)
        counted = [
            sums(daily_peaks(load_kw), np.ones(-(-len(load_kw) // 24)), len(load_kw)),
            every[0],
            rises - sums(timeline.previous, rises, len(load_kw)),
        ]
        days, hours, by_rises = self._curves("chance", np.array(counted), margin_kw)
        frequency = by_rises + self._curves("entries", every, margin_kw)[0]
        priced = np.vstack([every, ratio(timeline.priced_kw, load_kw)])
        shed = self._curves("shortfall", priced, margin_kw)
        if margin_kw > 0:
            shed -= self._curves("shortfall", priced, margin_kw, load=0)
        emergency, prices = np.zeros(self.rows), self.adequacy.case["emergency_steps"]["cost_per_kwh"]
        for margin, price in zip(margins_kw(self.adequacy.case), np.diff(prices, prepend=0, append=0), strict=True):
            if price:
                emergency += price * self._curves("shortfall", every, margin)[0]
        return np.maximum(np.vstack([days, hours, frequency, emergency, shed]), 0)

    def with_units(self, types: Sequence[UnitGroup], index: str) -> Outcomes:
        """For 0 to `count` of each type, which is either up or down. `index` names the risk."""
        timeline, step_kw = self.adequacy.risk.timeline, self.adequacy.risk.fleet.step_kw
        added = reduce(np.add.outer, (np.arange(each.count + 1) * each.capacity_kw for each in types))
        firm = self._all.take(np.rint(added / step_kw).astype(np.intp), axis=1, mode="clip")
        ways = [_running(each) for each in types]

        def expected(values: Array, weights: Sequence[Array]) -> Array:
            for each in weights:  # each moves the axis that it sums to the end
                values = np.tensordot(values, each, (1, 1))
            return values

        chances = [chance for chance, _ in ways]
        days, hours, frequency, emergency, eens_kwh, *priced = expected(firm, chances)
        for place, (_, failures) in enumerate(ways):
            frequency = frequency + expected(firm[1:2], [*chances[:place], failures, *chances[place + 1 :]])[0]
        frequency = np.maximum(frequency, hours / YEAR_H)
        duration_h = ratio(hours, frequency)
        per_kwh = np.array([ratio(damage(duration_h), duration_h) for damage in timeline.damage])
        cost = (per_kwh * priced).sum(axis=0)
        risks = {"lole_days": days, "lole_h": hours, "eens_kwh": eens_kwh, "frequency": frequency}
        years = timeline.hours / YEAR_H
        return Outcomes(risks[index], eens_kwh, cost / years, emergency / years)


def _running(units: UnitGroup) -> tuple[Array, Array]:
    """By number built and number running: (the probability, the failures an hour into it less those out of it)."""
    (_, out, failures), counts = units.states[0], np.arange(units.count + 1)
    chance = scipy.stats.binom.pmf(counts, counts[:, None], 1 - out)
    leaving = chance * counts * ratio(failures, 1 - out)
    return chance, np.diff(leaving, append=0)
