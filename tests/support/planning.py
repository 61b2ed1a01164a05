"""Small cases with projects, and the best plan for them by trying every schedule with plain solves."""

from functools import cache
from itertools import product
from random import Random

import numpy as np

import engine
from engine import Scenario
from tests.support.builders import alternative, branch, build, change, damage, point, switch

TODAY = 2026
WEIBULL = {"life_law": "weibull", "life_scale_years": 50, "life_shape": 3}


def weibull_faults(age, scale=50, shape=3):
    return ((age + 1) / scale) ** shape - (age / scale) ** shape


def one_asset(age=40, rate=None, study=None, kind=None, own=None, **tables):
    """A branch whose every failure costs the customer 2,000, and whose replacement costs 1,000."""
    kind = {"id": "line", "rate_per_year": rate, "repair_h": 2, "replacement_cost": 1000} | WEIBULL | (kind or {})
    return build(
        {"study_year": TODAY} | (study or {}),
        component_types=[kind, *tables.pop("component_types", [])],
        branches=[branch("L", "S", "P") | {"installed_year": TODAY - age} | (own or {})],
        **tables,
    )


def added(name, table, row):
    return [change("add", table, row["id"], column, value, name) for column, value in row.items() if column != "id"]


def random_tables(seed, alternatives, assets=0, years=3, horizon=6):
    """Two feeders of four sections. Most projects cure the same faults, and a tie needs a switch to help."""
    random, tables = Random(seed), {"branches": [], "switches": [], "delivery_points": []}
    for feeder, at in product("AB", range(1, 5)):
        above = f"{feeder}{at - 1}" if at > 1 else "S"
        tables["branches"].append(branch(f"L{feeder}{at}", above, f"{feeder}{at}", length_km=random.uniform(1, 5)))
        load = {"peak_kw": random.uniform(50, 400), "customers": random.randint(5, 90)}
        tables["delivery_points"].append(point(f"{feeder}{at}", **load))
    tables["switches"] = [switch(f"L{feeder}1", "S", "breaker") for feeder in "AB"]
    options = [
        added("", "switches", switch(f"L{feeder}{at}", f"{feeder}{at - 1}", random.choice(["breaker", "disconnector"])))
        for feeder, at in product("AB", (2, 3, 4))
    ]
    options += [[change("set", "branches", f"LA{at}", "type", "cable")] for at in (1, 4)]
    tie = added("", "branches", branch("T", "A4", "B4", "cable"))
    tie += added("", "switches", switch("T", "A4", open=True, capacity_kw=random.choice([500, 5000])))
    tables |= {"alternatives": [], "changes": []}
    for number, rows in enumerate([tie, *random.sample(options, alternatives - 1)]):
        running = {"annual_cost": random.uniform(0, 200)}
        tables["alternatives"].append(alternative(f"P{number}", random.uniform(3000, 40_000), 25, **running))
        tables["changes"] += [row | {"alternative": f"P{number}"} for row in rows]
    for row in random.sample(tables["branches"][1:3] + tables["branches"][4:], assets):
        row |= {"type": "old", "installed_year": TODAY - random.randint(45, 70)}
    tables["component_types"] = [
        {"id": "line", "rate_per_km_year": 0.1, "repair_h": 4, "repair_cost": 900},
        {"id": "cable", "rate_per_km_year": 0.02, "repair_h": 7},
        {"id": "old", "rate_per_year": 0.5, "repair_h": 4, "replacement_cost": random.uniform(10_000, 40_000)}
        | (WEIBULL | {"life_shape": 5} if assets else {}),
    ]
    tables["damage_functions"] = damage("shop", (0, 2), (1, 14), (4, 40), (100, 700))
    study = {"study_year": TODAY, "horizon_years": horizon, "plan_years": years, "budget": random.uniform(25e3, 50e3)}
    return tables | {"study": study | {"load_growth": random.choice([0, 0.06]), "cost_escalation": 0.01}}


class Exhaustive:
    """It knows nothing of plans or ageing: each year is a case of its own, with rates written by hand."""

    def __init__(self, tables):
        self.tables, self.study = tables, tables["study"]
        self.projects = {row["id"]: row for row in tables["alternatives"]}
        self.ages = {row["id"]: TODAY - row["installed_year"] for row in tables["branches"] if "installed_year" in row}
        self.price = tables["component_types"][2]["replacement_cost"]
        self.discount = 1.07 ** -np.arange(1, self.study["horizon_years"] + 1)
        self._solved, self._level = cache(self._solved), cache(self._level)

    def _solved(self, built, rates, load):
        tables, rates = dict(self.tables), dict(rates)
        tables["component_types"] = [
            {key: row[key] for key in row if "life" not in key} for row in tables["component_types"]
        ]
        tables["branches"] = [
            row | {"installed_year": None, "rate_per_year": rates.get(row["id"])} for row in tables["branches"]
        ]
        tables["changes"] = [row | {"alternative": "A"} for row in tables["changes"] if row["alternative"] in built]
        cabled = {row["id"] for row in tables["changes"] if row["action"] == "set"}
        km = sum(row["length_km"] for row in tables["branches"] if row["type"] == "line" and row["id"] not in cabled)
        case = build(**tables | {"alternatives": [alternative()]})
        return engine.run(case, alternative="A", scenario=Scenario().set("load", load)).system, 90 * km

    def year(self, schedule, year, more=None):
        """(the system's indices, its whole cost)."""
        rates = {}
        for name, age in self.ages.items():
            now = year - schedule[name] if schedule.get(name, np.inf) <= year else age + year - 1
            rates[name] = 0.5 - weibull_faults(age, 50, 5) + weibull_faults(now, 50, 5) + (name == more)
        built = frozenset(name for name in self.projects if schedule.get(name, np.inf) <= year)
        found, repairs = self._solved(built, tuple(rates.items()), (1 + self.study["load_growth"]) ** (year - 1))
        return found, found["eic"] * 1.01 ** (year - 1) + repairs

    def _level(self, name):
        """(the level cost of a failure, that of a new asset renewed for ever at its best age)."""
        years = range(1, len(self.discount) + 1)
        cost = self.discount @ [self.year({}, at, name)[1] - self.year({}, at)[1] for at in years] / self.discount.sum()
        age = np.arange(200)
        renewing = (self.price + np.cumsum(cost * weibull_faults(age, 50, 5) / 1.07 ** (age + 1))) / (
            1 - 1.07 ** -(age + 1.0)
        )
        return cost, 0.07 * renewing.min()

    def _charge(self, name, age):
        if name in self.projects:
            return self.projects[name]["investment"] * 0.07 / (1 - 1.07**-25) + self.projects[name]["annual_cost"]
        cost, level = self._level(name)
        return level - cost * weibull_faults(age, 50, 5)

    def npv(self, schedule):
        return sum(
            factor * (self.year({}, year)[1] - self.year(schedule, year)[1])
            - factor * sum(self._charge(name, year - start) for name, start in schedule.items() if start <= year)
            for year, factor in enumerate(self.discount, 1)
        )

    def schedules(self):
        """All that fit the budget."""
        prices = {name: row["investment"] for name, row in self.projects.items()} | dict.fromkeys(self.ages, self.price)
        last, horizon = self.study["plan_years"], range(1, len(self.discount) + 1)
        for name in self.ages:  # one that is best replaced after the plan waits
            if max(horizon, key=lambda year, name=name: self.npv({name: year})) > last:
                del prices[name]
        for years in product(range(last + 1), repeat=len(prices)):
            if np.bincount(years, list(prices.values()))[1:].max(initial=0) <= self.study["budget"]:
                yield {name: year for name, year in zip(prices, years, strict=True) if year}


def schedule_of(plan):
    return {project.id.removeprefix("replace:"): year.year for year, project in plan.built}
