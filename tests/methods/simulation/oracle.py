"""What a simulation should average to, by quadrature over scipy's distributions. It shares no code with the engine."""

from collections import Counter
from functools import cache

import numpy as np
from scipy import optimize, stats

from tests.support import oracles
from tests.support.builders import sample

# It knows event lists and plain radial networks. The other samples' models of supply have oracles of their own.
SAMPLES = (
    "commercial_customer",
    "four_load_feeder",
    "industrial_customer",
    "line_and_cable",
    "parallel_lines",
    "stavanger",
    "trondheim",
)


@cache
def law(kind, spread):
    """A scipy distribution of this kind and spread, at any scale."""
    if kind == "weibull":
        shape = optimize.brentq(lambda c: stats.weibull_min.std(c) / stats.weibull_min.mean(c) - spread, 0.1, 50)
        return stats.weibull_min(shape)
    return {
        "exponential": lambda: stats.expon(),
        "gamma": lambda: stats.gamma(1 / spread**2),
        "lognormal": lambda: stats.lognorm(np.sqrt(np.log(1 + spread**2))),
        "normal": lambda: stats.truncnorm(-1 / spread, np.inf, 1, spread),
    }[kind]()


@cache
def nodes(kind, spread, count):
    """(multipliers of mean 1, their weights), by the trapezoid rule over normal scores."""
    if kind == "fixed":
        return np.ones(1), np.ones(1)
    scores, own = np.linspace(-6, 7, count), law(kind, spread)
    weights = stats.norm.pdf(scores)
    return own.isf(stats.norm.sf(scores)) / own.mean(), weights / weights.sum()


@cache
def _damage_table(curve, duration):
    hours, (multipliers, weights) = np.geomspace(1e-3, 1e3, 800), nodes(*duration, 600)
    return hours, oracles.damage_at(list(curve), np.outer(hours, multipliers)) @ weights


def _mean_damage(curve, duration, hours):
    if duration[0] == "fixed":
        return oracles.damage_at(list(curve), hours)
    return np.interp(hours, *_damage_table(curve, duration))


@cache
def _read(name):
    """A sample's tables, and the total rate of each distinct interruption."""
    tables = {key: table.records() for key, table in sample(name).tables.items()}
    events = tables.get("events", []) + (oracles.radial_events(tables) if tables.get("branches") else [])
    keys, rates = ("delivery_point", "duration_h", "capacity_kw", "failure_profile", "duration_profile"), Counter()
    for event in events:
        rates[tuple(map(event.get, keys))] += event["rate_per_year"]
    return tables, rates


@cache
def _shape(name, profile):
    return oracles.slot_values(_read(name)[0], profile)


@cache
def _loss(name, point, capacity_kw, load):
    """By slot: the chance that a point is interrupted, and the mean loss of each of its rows with the row's sector."""
    tables = _read(name)[0]
    rows = [row for row in tables["delivery_points"] if row["id"] == point]
    sectors = [next(each for each in tables["sectors"] if each["id"] == row["sector"]) for row in rows]
    assert not any("cost_basis" in each for each in sectors) and not any("local_generation_kw" in row for row in rows)
    shapes = [_shape(name, each.get("load_profile")) for each in sectors]
    loads = [
        shape * (row["average_kw"] / shape.mean() if "average_kw" in row else row["peak_kw"])
        for row, shape in zip(rows, shapes, strict=True)
    ]
    if not capacity_kw:  # a whole loss is linear in the load
        return sum(loads) > 0, list(zip(sectors, loads, strict=True))
    (only,), (multipliers, weights) = loads, nodes(*load, 400)
    chance = only > capacity_kw if load[0] == "fixed" else law(*load).sf(capacity_kw / only * law(*load).mean())
    return chance, [(sectors[0], np.maximum(np.outer(only, multipliers) - capacity_kw, 0) @ weights)]


@cache
def expected(name, duration=("exponential", 1), load=("normal", 0.1)):
    """A sample's system indices. The cost's distribution has a mean of 1, so it does not enter."""
    tables, rates = _read(name)
    customers, total = Counter(), np.zeros(5)
    for row in tables["delivery_points"]:
        customers[row["id"]] += row.get("customers", 1)
    for (point, duration_h, capacity_kw, failure_profile, duration_profile), rate in rates.items():
        shares, hours = _shape(name, failure_profile), duration_h * _shape(name, duration_profile)
        chance, losses = _loss(name, point, capacity_kw, load)
        hit, lost, cost = chance * customers[point] / customers.total(), sum(kw for _, kw in losses), 0
        for sector, kw in losses:
            curve = tuple(
                (
                    row["duration_h"],
                    row["cost_per_kw"] if "cost_per_kw" in row else row["cost_per_kwh"] * row["duration_h"],
                )
                for row in tables["damage_functions"]
                if row["sector"] == sector["id"]
            )
            cost = cost + kw * _mean_damage(curve, duration, hours) * _shape(name, sector.get("cost_profile"))
        total += rate * np.array([hit, hit * hours, lost, lost * hours, cost]) @ shares / shares.sum()
    return dict(zip(("saifi", "saidi_h", "epns_kw", "eens_kwh", "eic"), total, strict=True))
