"""Random outages with luck, gauges, shapes and overlaps, and a plain slot-by-slot sum of what they cost."""

from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from engine.outages.outages import Causes, Failures, Gauges, Hits, Outages
from tests.support import oracles
from tests.support.strategies import SECTORS, _mix, _prices

SLOTS = 2016
PROFILES = ["", "k0", "k1", "k2", "k3"]
STANDBY = [
    {},
    {},
    {"standby_kw": 60},
    {"standby_kw": 400, "standby_start_h": 0.02},
    {"standby_kw": 90, "standby_start_h": 0.5, "standby_kwh": 70},
]


@st.composite
def demands(draw):
    """Tables without their events."""
    tables = draw(_prices()) | {"delivery_points": []}
    for place in range(draw(st.integers(1, 5))):
        first, *others = draw(_mix(f"p{place}"))
        tables["delivery_points"] += [first | draw(st.sampled_from(STANDBY)), *others]
    return tables


@dataclass(eq=False)
class Limits:
    """Each gauge is a list of options, each a list of terms, each a weight in 1/kW for every point."""

    listed: list

    def gauges(self, scale_kw, mean_shape):
        options = [option for gauge in self.listed for option in gauge]
        terms = np.array([term @ scale_kw for option in options for term in option])
        first_term, first_option = (np.cumsum([0, *map(len, each)]) for each in (options, self.listed))
        return Gauges(terms, first_term, np.arange(len(options)), first_option)


def random_outages(random, points, gauged=True):
    """The gauges 0 to 2 have ever more options, so that each reads no more than the one before."""

    def option():
        weights = random.uniform(-0.1, 1, (random.integers(1, 4), points))
        return list(weights / (random.choice([20, 60, 100, 150, 5000]) * points))

    options, order, rows = [option() for _ in range(4)], random.permutation(points), []
    limits, count = Limits([options[:1], options[:2], options[:3], options[3:]]), random.integers(1, 6)
    conditions = [[{}], [{"shape": 0}], [{"shape": 1, "share": 0.4}], [{"share": 0.7}]]
    if gauged:
        conditions += [[{"over": 3}], [{"within": 3}], [{"over": 1}, {"within": 1}]]
        conditions += [[{"within": 0}, {"over": 0, "within": 2}, {"over": 2}]] * 2
    for failure in range(count):
        lucks, cut = [[(0, 1)], [(0, 0.7), (0.7, 0.9)], [(0.2, 0.5)]][random.integers(3)], random.integers(points + 1)
        for (start, stop), (low, high) in ((run, luck) for run in ((0, cut), (cut, points)) for luck in lucks):
            for own in conditions[random.integers(len(conditions))] if stop > start else []:
                rows.append(
                    {"failure": failure, "start": start, "stop": stop, "luck_from": low, "luck_to": high}
                    | {
                        "duration_h": random.choice([0, 0.04, 0.6, 2.5, 12]),
                        "capacity_kw": random.choice([0, 0, 0, 50]),
                    }
                    | {"duration_profile": random.choice(PROFILES), "over": -1, "within": -1, "shape": -1, "share": 1.0}
                    | own
                )
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    shares = np.clip(random.uniform([[-1], [-6]], 1.3, (2, SLOTS)), 0, 1)
    return Outages(
        order,
        Causes(np.array([f"c{at}" for at in range(count)], object), np.arange(count), random.uniform(0.2, 2, count)),
        Failures(
            random.choice(["line", "cable"], count).astype(object),
            random.choice(PROFILES, count).astype(object),
            cost_factor=random.choice([1, 0.6], count),
            overlapping=random.choice([1, 1, 0, 2, 3], count),
        ),
        Hits(**columns | {"duration_profile": columns["duration_profile"].astype(object)}),
        limits if gauged else None,
        shares,
    )


def _row_load(tables, row):
    sector = next(each for each in tables["sectors"] if each["id"] == row["sector"])
    shape = oracles.slot_values(tables, sector.get("load_profile"))
    return shape * (row["peak_kw"] if row.get("average_kw") is None else row["average_kw"] / shape.mean())


def _price(tables, row, load, level, lost, hours):
    sector = next(each for each in tables["sectors"] if each["id"] == row["sector"])
    fixed = {"peak_load": "peak_kw", "reference_load": "reference_kw"}.get(sector.get("cost_basis"))
    curve = [(p["duration_h"], p["cost_per_kw"]) for p in tables["damage_functions"] if p["sector"] == row["sector"]]
    priced = level * row[fixed] * lost / np.where(load > 0, load, 1) if fixed else lost
    return priced * oracles.damage_at(curve, hours) * oracles.slot_values(tables, sector.get("cost_profile"))


def _stretches(rows, loads, supply_kw, taken, hours):
    """(whether the point counts as interrupted, load lost by row, hours) by slot, for each stretch of one outage."""

    def off(kw):
        lost = oracles._losses(rows, loads, kw + (1 - taken) * sum(loads))
        return (sum(lost) > 0) | (kw == 0), lost

    (bare, bare_lost), own = off(supply_kw), rows[0]
    left, left_lost = off(supply_kw + own.get("standby_kw", 0))
    yield left, left_lost, hours
    covered, start = (
        [one - other for one, other in zip(bare_lost, left_lost, strict=True)],
        own.get("standby_start_h", 0),
    )
    with np.errstate(divide="ignore"):
        lasts = own.get("standby_kwh", np.inf) / np.maximum(sum(covered), 0)
    for length in (np.minimum(hours, start), np.maximum(hours - start - lasts, 0)):
        yield bare & ~left & (length > 0), [each * (length > 0) for each in covered], length


def slot_sum(tables, outages, failure_rate=1.0, duration=1.0, load=1.0):
    """Yearly values by failure, point, sector, quantity and slot; the last two quantities are those of short ones."""
    ids = list(dict.fromkeys(row["id"] for row in tables["delivery_points"]))
    mixes = [[row for row in tables["delivery_points"] if row["id"] == name] for name in ids]
    loads = [[load * _row_load(tables, row) for row in rows] for rows in mixes]
    point_kw, hits, failures = np.array([sum(each) for each in loads]), outages.hits, outages.failures
    found = np.zeros((len(failures.target), len(ids), len(SECTORS), 7, SLOTS))

    def is_over(gauge):
        options = outages.metering.listed[gauge]
        return np.min([np.max([term @ point_kw for term in option], axis=0) for option in options], axis=0) > 1 + 1e-9

    for hit, failure in enumerate(hits.failure):
        n, q = failures.overlapping[failure], oracles.slot_values(tables, failures.failure_profile[failure])
        rate = outages.causes.rate[failure] * (hits.luck_to[hit] - hits.luck_from[hit]) * q / q.sum()
        hours = hits.duration_h[hit] * oracles.slot_values(tables, hits.duration_profile[hit])
        if n:
            rate, hours = rate * failure_rate**n * duration ** (n - 1), hours * duration
        taken = hits.share[hit] * (outages.shares[hits.shape[hit]] if hits.shape[hit] >= 0 else 1)
        rate = rate * (taken > 0) * (hits.over[hit] < 0 or is_over(hits.over[hit]))
        rate = rate * (hits.within[hit] < 0 or ~is_over(hits.within[hit]))
        for point in outages.order[hits.start[hit] : hits.stop[hit]]:
            rows, own = mixes[point], found[failure, point]
            supply_kw = hits.capacity_kw[hit] + sum(row["local_generation_kw"] for row in rows)
            for counts, lost, length in _stretches(rows, loads[point], supply_kw, taken, hours):
                own[0, :2] += rate * [counts, counts * length]
                own[0, 5:] += rate * [counts, counts * length] * (length <= 0.05)
                for row, row_load, kw in zip(rows, loads[point], lost, strict=True):
                    cost = failures.cost_factor[failure] * _price(tables, row, row_load, load, kw, length)
                    own[SECTORS.index(row["sector"]), 2:5] += rate * [kw, kw * length, cost]
    return found
