"""From interruptions to each point's yearly indices, by the time-correlated method of docs/methods/expected-cost.md."""

from collections import defaultdict
from functools import cache
from itertools import pairwise
from math import inf

from tests.support.network_oracle.backfeed import READINGS
from tests.support.network_oracle.failures import failures_of
from tests.support.network_oracle.grid import PlainNetwork, given
from tests.support.network_oracle.interruptions import single_interruptions
from tests.support.network_oracle.overlaps import overlapping_interruptions
from tests.support.network_oracle.restoration import Restoration

INDICES = ("interruptions", "outage_h", "eens_kwh", "eic")


class Day:
    """The hours of the day. Those in which every profile is the same make one slot."""

    def __init__(self, tables):
        self.profiles = {
            row["profile"]: [row[str(hour + 1)] for hour in range(24)] for row in tables.get("profiles", ())
        }
        alike = defaultdict(list)
        for hour in range(24):
            alike[tuple(values[hour] for values in self.profiles.values())].append(hour)
        self.slots = list(alike.values())
        self.sectors = {row["id"]: row for row in tables.get("sectors", ())}
        self.rows = defaultdict(list)
        for row in tables["delivery_points"]:
            self.rows[row["id"]].append(row)
        self.loads = [
            {point: sum(self.load_kw(row, slot) for row in rows) for point, rows in self.rows.items()}
            for slot in range(len(self.slots))
        ]

    def value(self, profile, slot):
        return self.profiles[profile][self.slots[slot][0]] if profile else 1

    def share(self, profile, slot):
        """The part of a year's failures that falls in the slot."""
        return len(self.slots[slot]) * self.value(profile, slot) / (sum(self.profiles[profile]) if profile else 24)

    def of_sector(self, row, column, slot):
        return self.value(self.sectors.get(row["sector"], {}).get(column), slot)

    def load_kw(self, row, slot):
        return row["peak_kw"] * self.of_sector(row, "load_profile", slot)


def _cost_per_kw(tables, sector, hours):
    curve = sorted(
        (row["duration_h"], row["cost_per_kw"]) for row in tables["damage_functions"] if row["sector"] == sector
    )
    pieces = list(pairwise(curve if curve[0][0] == 0 else [(0, 0), *curve]))
    (start, low), (stop, high) = next((piece for piece in pieces if hours <= piece[1][0]), pieces[-1])
    return low + (high - low) * (hours - start) / (stop - start)


def _stretches(rows, lost_kw, hours):
    """[(kW, hours)] that are priced as interruptions of their own, and those of them that the point counts."""
    standby_kw = sum(given(row, "standby_kw", 0) for row in rows)
    if not standby_kw:
        return [(lost_kw, hours)], [hours]
    covered_kw, start_h = min(standby_kw, lost_kw), max(given(row, "standby_start_h", 0) for row in rows)
    store_kwh = sum(given(row, "standby_kwh", inf) for row in rows if row.get("standby_kw"))
    spent_h = start_h + (store_kwh / covered_kw if covered_kw else inf)
    gaps = ([min(start_h, hours)] if start_h else []) + ([hours - spent_h] if hours > spent_h else [])
    covered = [(covered_kw, gap) for gap in gaps]
    return ([*covered, (lost_kw - covered_kw, hours)], [hours]) if lost_kw > covered_kw else (covered, gaps)


def _one_interruption(tables, day, point, slot, hours):
    rows, load_kw = day.rows[point], day.loads[slot][point]
    local_kw = sum(given(row, "local_generation_kw", 0) for row in rows)
    if local_kw and local_kw >= load_kw:
        return 0, 0, 0, 0
    stretches, counted = _stretches(rows, load_kw - local_kw, hours)
    cost = sum(
        kw
        * (day.load_kw(row, slot) / load_kw)
        * day.of_sector(row, "cost_profile", slot)
        * _cost_per_kw(tables, row["sector"], length_h)
        for kw, length_h in stretches
        for row in rows
        if kw
    )
    return len(counted), sum(counted), sum(kw * length_h for kw, length_h in stretches), cost


def interruptions_of(tables):
    grid = PlainNetwork(tables)
    restoration, failures = Restoration(grid, Day(tables).loads), failures_of(grid)
    yield from single_interruptions(restoration, failures)
    yield from overlapping_interruptions(restoration, failures)


def priced(tables, interruptions):
    """{reading: {(point, index): its value a year}}."""
    day = Day(tables)
    found = {reading: {(point, index): 0.0 for point in day.rows for index in INDICES} for reading in READINGS}
    price = cache(lambda *what: _one_interruption(tables, day, *what))
    for each in interruptions:
        rate = each.rate * day.share(each.starter.failure_profile, each.slot)
        hours = each.hours * day.value(each.starter.duration_profile, each.slot)
        for index, value in zip(INDICES, price(each.point, each.slot, hours), strict=True):
            found[each.reading][each.point, index] += rate * value * (each.starter.cost_factor if index == "eic" else 1)
    return found


def bounds(tables):
    """{(point, index): (least, most)}, in a network that is never short of capacity for its connected load.

    The two are equal unless separate parts compete for a limit, or limited ties are in series.
    """
    found = priced(tables, interruptions_of(tables))
    return {key: (least, found["worst"][key]) for key, least in found["best"].items()}
