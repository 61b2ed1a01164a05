"""The units on the common bus as a scenario has them, and when they are on maintenance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.arrays import Array, lookup, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.problems import listed
from engine.case.scenario import Scenario
from engine.case.supply.common_bus import bus_units
from engine.case.table import Record
from engine.outages.adequacy.duty import Duty
from engine.outages.adequacy.outage_table import OutageTable, UnitGroup

_MOST_STEPS = 50_000  # in a table whose step is not given


@dataclass(frozen=True, eq=False)
class Fleet:
    units: tuple[UnitGroup, ...]
    step_kw: float
    away_unit: Array  # by row of `maintenance`, as are the rest
    away_count: Array
    away_from_h: Array
    away_to_h: Array

    @classmethod
    def of(cls, case: Case, scenario: Scenario, added: tuple[UnitGroup, ...] = ()) -> "Fleet":
        """`added` stand beside the case's own units, and have no maintenance. The step suits them at any count."""
        table, away = bus_units(case), case["maintenance"]
        derated: dict[str, list[dict]] = {}
        for record in case["derated_states"].records():
            derated.setdefault(record["unit"], []).append(record)

        def group(record: Record) -> UnitGroup:
            factors = (scenario.multiplier(name, record["id"]) for name in ("failure_rate", "duration"))
            return unit_group(record, derated.get(record["id"], []), *factors)

        own = tuple(map(group, table.records()))
        sizes = (*own, *(replace(unit, count=max(unit.count, 1)) for unit in added))
        return cls(
            (*own, *added),
            case.setting("capacity_step_kw") or _common_step(sizes),
            lookup(away["unit"], table["id"]),
            away["count"],
            24 * (away["first_day"] - 1),
            24 * away["last_day"],
        )

    @classmethod
    def always_in_service(cls, units: tuple[UnitGroup, ...]) -> "Fleet":
        return cls(units, _common_step(units), np.zeros(0, int), *np.zeros((3, 0)))

    @property
    def capacity_kw(self) -> float:
        return sum(unit.count * unit.capacity_kw for unit in self.units)

    def table(self, cache: Cache, away: Array | None = None) -> OutageTable:
        """The outage table, with so many of each unit on maintenance."""
        units = self.units
        if away is not None:
            units = tuple(replace(unit, count=unit.count - int(gone)) for unit, gone in zip(units, away, strict=True))
        size = int(24 * self.capacity_kw / self.step_kw)
        return cache.get(("outage table", units, self.step_kw), lambda: OutageTable.of(units, self.step_kw), size)

    def periods(self, hours: float, cache: Cache) -> Iterator[tuple[float, float, OutageTable]]:
        """(from hour, to hour, outage table) for each stretch with the same units in service."""
        edges = np.unique(np.clip(np.concatenate([[0, hours], self.away_from_h, self.away_to_h]), 0, hours))
        for start, stop in pairwise(edges.tolist()):
            now = (self.away_from_h <= start) & (start < self.away_to_h)
            yield start, stop, self.table(cache, sums(self.away_unit[now], self.away_count[now], len(self.units)))

    def warnings(self) -> Iterator[str]:
        """What the step hides."""
        steps = {unit.id: np.array(unit.states)[:, 0] / self.step_kw for unit in self.units if unit.count}
        rounded = [name for name, lost in steps.items() if np.abs(lost - lost.round()).max() > 1e-6]
        unseen = [name for name, lost in steps.items() if lost.max() < 0.5]
        if rounded:
            hidden = f" These are under half a step and so never fail: {listed(unseen)}." if unseen else ""
            yield (
                f"The outage table rounds the outages of {listed(rounded)} to steps of {self.step_kw:,.6g} kW.{hidden} "
                "Set capacity_step_kw in study to a step that divides them."
            )


def unit_group(record: Record, derated: list[Record], rate: float, duration: float) -> UnitGroup:
    """`rate` and `duration` multiply the failure rates and repair times, from which the probabilities follow."""
    given = [(record["capacity_kw"], record["unavailability"], record["repair_h"])]
    given += [(each["lost_kw"], each["probability"], each.get("repair_h", record["repair_h"])) for each in derated]
    down = sum(share for _, share, _ in given)
    if down >= 1:  # never at full capacity, so never failing or repaired
        states = [(lost, share / down, 0.0) for lost, share, _ in given]
    elif duty := Duty.of(record):
        lost_kw, shares, repair_h = np.array(given).T
        rates = duty.rates_when_needed(shares / repair_h / (1 - down), duration * repair_h, rate)
        rates /= 1 + rates @ repair_h * duration
        states = list(zip(lost_kw.tolist(), (rates * repair_h * duration).tolist(), rates.tolist(), strict=True))
    else:
        total = 1 - down + down * rate * duration
        states = [(lost, share * rate * duration / total, share * rate / hours / total) for lost, share, hours in given]
    return UnitGroup(record["id"], record["capacity_kw"], int(record.get("count", 1)), tuple(states))


def _common_step(units: tuple[UnitGroup, ...]) -> float:
    """The largest step that divides every outage, unless that makes the table too long."""
    watts = [round(1000 * state[0]) for unit in units if unit.count for state in unit.states]
    step_kw = max(int(np.gcd.reduce(np.array([0, *watts], dtype=np.int64))), 1) / 1000
    least = sum(unit.count * unit.capacity_kw for unit in units) / _MOST_STEPS
    if step_kw >= least:
        return step_kw
    decade = 10.0 ** np.floor(np.log10(least))
    return float(next(decade * each for each in (1, 2, 5, 10) if decade * each >= least))
