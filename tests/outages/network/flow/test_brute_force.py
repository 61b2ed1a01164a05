"""Seeded networks against a linear programme for each state and hour, and changes that must change nothing."""

from itertools import combinations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

from tests.outages.network.flow.systems import BASE, line, shed, shed_kwh
from tests.support.builders import damage, point, profile, unchecked

SHAPES = {"home": [0.4, 0.7, 1], "shop": [0.3, 1, 0.6], "farm": [1, 1, 1]}  # in each third of the day
PRICES = {"home": 2, "shop": 10, "farm": 10}
seeds = st.integers(0, 10**6)
seeded = settings(max_examples=25, deadline=None, derandomize=True, database=None)


def tables(seed):
    """A ring of four nodes with a chord, and two rated spurs that no outage cuts off."""
    random = np.random.default_rng(seed)
    is_dc, pairs = random.random() < 0.5, [(0, 1), (1, 2), (2, 3), (3, 0), random.choice(4, 2, replace=False)]

    def pick(*options):
        return options[random.integers(len(options))]

    lines = [
        line(f"L{n}", f"N{a}", f"N{b}", pick(None, 90, 140, 200, 260), reactance=pick(1, 2, 3.3) if is_dc else None)
        | {"rate_per_year": pick(0, 2, 5) if n > 1 else 0, "repair_h": pick(8, 100)}
        for n, (a, b) in enumerate(pairs)
    ]
    lines += [line("S4", "N2", "N4", pick(None, 80, 150)), line("S5", "N4", "N5", pick(None, 40, 100))]
    units = [{"id": "G", "node": "N3", "capacity_kw": 150, "unavailability": 0.05, "repair_h": 40}] * pick(0, 1)
    return {
        "branches": lines,
        "sources": [{"node": "N0", "capacity_kw": pick(None, 200, 330) if units else None}],
        "units": units,
        "delivery_points": [
            point(f"P{n}", pick(*SHAPES), node=f"N{node}", peak_kw=pick(30, 55, 80), shed_order=pick(None, None, 1, 2))
            for n, node in enumerate((0, 1, 1, 2, 3, 4, 5, 5))
        ],
        "sectors": [{"id": name, "load_profile": name} for name in SHAPES],
        "profiles": [profile(name, "hour", np.repeat(shape, 8).tolist()) for name, shape in SHAPES.items()],
        "damage_functions": [row for name, price in PRICES.items() for row in damage(name, (1, price))],
    }


def by_order(points):
    """By shed_order, the highest first, and by point, the price of a kWh."""
    prices = [[PRICES[each["sector"]] * (each["shed_order"] == order) for each in points] for order in (None, 2, 1)]
    return np.array(prices)


def least_costs(case, out, third):
    """By shed_order, the cost of an hour. The unknowns are the shedding, flows, outputs and angles."""
    lines, points = [each for each in case["branches"] if each["id"] not in out], case["delivery_points"]
    incidence = np.zeros((6, len(lines)))
    for place, each in enumerate(lines):
        incidence[[int(each["from_node"][1]), int(each["to_node"][1])], place] = -1, 1
    supply = {0: case["sources"][0]["capacity_kw"]} | ({3: 150 * ("G" not in out)} if case["units"] else {})
    island, node = connected_components(abs(incidence) @ abs(incidence).T)[1], [int(each["node"][1]) for each in points]
    load = np.array([each["peak_kw"] * SHAPES[each["sector"]][third] for each in points])
    load, at = load * np.isin(island[node], island[list(supply)]), np.eye(6)[:, node]
    rows = [np.hstack([at, incidence, np.eye(6), np.zeros((6, 6))])]
    for place, each in enumerate(lines):
        if each.get("reactance"):
            law = each["reactance"] * np.eye(len(lines))[place]
            rows.append(np.hstack([np.zeros(len(points)), law, np.zeros(6), incidence[:, place]]))
    bounds = [(0, kw) for kw in load] + [
        (each["rating_kw"] and -each["rating_kw"], each["rating_kw"]) for each in lines
    ]
    bounds += [(0, supply.get(each, 0)) for each in range(6)] + [(None, None)] * 6
    costs, least = np.pad(by_order(points), ((0, 0), (0, len(bounds) - len(points)))), np.full(3, 1e9)
    for level, cost in enumerate(costs):
        needs = np.append(at @ load, np.zeros(len(rows) - 1))
        least[level] = linprog(cost, costs, least + 1e-10, np.vstack(rows), needs, bounds).fun
    return least


@seeded
@given(seeds)
def test_the_shedding_is_that_of_a_programme_for_each_state_and_hour(seed):
    case = tables(seed)
    odds = {each["id"]: each["rate_per_year"] * each["repair_h"] / 8760 for each in case["branches"][:5]}
    odds = {name: value for name, value in odds.items() if value} | {each["id"]: 0.05 / 0.95 for each in case["units"]}
    hours = 8760 / np.prod([1 + each for each in odds.values()]) / 3
    states = [out for size in range(len(odds) + 1) for out in combinations(odds, size)]
    expected = sum(
        hours * np.prod([odds[name] for name in out]) * least_costs(case, out, third)
        for out in states
        for third in range(3)
    )
    found = by_order(case["delivery_points"]) @ list(shed_kwh(unchecked({"outage_order": 4}, **case)).values())
    assert found == approx(expected, rel=1e-7, abs=1e-3)


def assert_same(case, changed, scenario=BASE):
    before, after = shed(unchecked(**case), scenario), shed(unchecked(**case | changed))
    for name, found in before.items():
        assert after[name] == approx(found, rel=1e-7, abs=1e-9), name


def eventful(seed):
    """With every line of the ring failing, and planned work on one."""
    case = tables(seed)
    case["component_types"] = [{"id": "worked", "repair_h": 1, "planned_per_km_year": 1, "planned_h": 30}]
    case["branches"][0] |= {"type": "worked", "length_km": 2, "rate_per_year": 3}
    case["branches"][1] |= {"rate_per_year": 1}
    return case


@seeded
@given(seeds)
def test_row_order_and_direction_change_nothing(seed):
    case = eventful(seed)
    turned = [each | {"from_node": each["to_node"], "to_node": each["from_node"]} for each in case["branches"]]
    assert_same(case, {name: rows[::-1] for name, rows in (case | {"branches": turned}).items()})


@seeded
@given(seeds)
def test_a_rating_that_never_binds_changes_nothing(seed):
    case = eventful(seed)
    assert_same(case, {"branches": [each | {"rating_kw": each["rating_kw"] or 1e6} for each in case["branches"]]})


@seeded
@given(seeds)
def test_an_island_changes_nothing(seed):
    case, twins = eventful(seed), [line(name, "Y", "Z", 70, rate_per_year=9, repair_h=99) for name in ("Y1", "Y2")]
    more = {"branches": twins, "sources": [{"node": "Y"}], "delivery_points": [point("Z", "home", shed_order=0)]}
    assert_same(case, {name: case[name] + rows for name, rows in more.items()})


@seeded
@given(seeds)
def test_a_split_branch_changes_nothing(seed):
    case = eventful(seed)
    whole, *others, spur = case["branches"]
    half = whole | {"length_km": 1, "rate_per_year": 1.5, "reactance": whole["reactance"] and whole["reactance"] / 2}
    halves = [half | {"to_node": "M"}, half | {"id": "Z", "from_node": "M"}]
    halves += [spur | {"to_node": "K"}, spur | {"id": "K", "from_node": "K"}]
    assert_same(case, {"branches": others + halves})


@seeded
@given(seeds)
def test_sliders_equal_the_same_change_in_the_tables(seed):
    case = eventful(seed)
    scenario = BASE.set("load", 1.4, "shop").set("cost", 9, "home").set("failure_rate", 2, "worked")
    scenario = scenario.set("duration", 3, "worked").set("profile_shift", 8, "home")
    first, *others = case["branches"]
    typed = {
        "delivery_points": [
            each | {"peak_kw": each["peak_kw"] * (1.4 if each["sector"] == "shop" else 1)}
            for each in case["delivery_points"]
        ],
        "damage_functions": damage("home", (1, 18)) + case["damage_functions"][1:],
        "component_types": [{"id": "worked", "repair_h": 1, "planned_per_km_year": 2, "planned_h": 90}],
        "branches": [first | {"rate_per_year": 6, "repair_h": 3 * first["repair_h"]}, *others],
        "profiles": [profile("home", "hour", np.repeat([1, 0.4, 0.7], 8).tolist()), *case["profiles"][1:]],
    }
    assert_same(case, typed, scenario)
