"""A change that physically does nothing changes no point's result, and a slider equals the same change typed in."""

from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine import Scenario
from tests.outages.network.solving import TOLERANCE, by_point
from tests.support.builders import branch, point, switch
from tests.support.network_oracle.grid import PlainNetwork
from tests.support.network_oracle.random_networks import mixed_network

seeds = st.integers(0, 10**6)
networks = seeds.map(mixed_network)
factors = st.sampled_from([0.5, 0.8, 1.25, 2])
some_examples = settings(max_examples=settings().max_examples // 5)

RATES = [f"{kind}_per_{per}" for kind in ("rate", "temporary", "planned") for per in ("year", "km_year")]
SWITCHING = ["switching_h", "remote_h", "reclosing_h"]


def assert_same(one, other):
    """The points of `one` have the same results in `other`."""
    before, after = by_point(one), by_point(other)
    assert {key: after[key] for key in before} == pytest.approx(before, **TOLERANCE)


def added(tables, **rows):
    return tables | {name: [*tables.get(name, ()), *more] for name, more in rows.items()}


def edited(tables, name, edit):
    return tables | {name: [row | edit(row) for row in tables.get(name, ())]}


def scaled(tables, name, columns, factor, only=lambda row: True):
    def edit(row):
        return {key: row[key] * factor for key in columns if row.get(key) is not None and only(row)}

    return edited(tables, name, edit)


def with_settled_breakers(tables):
    """With `assume_breakers` written out, so that a first switch does not change it."""
    assumed = tables["study"]["assume_breakers"]
    return tables | {
        "study": tables["study"] | {"assume_breakers": not tables["switches"] if assumed is None else assumed}
    }


@some_examples
@given(networks, seeds)
def test_row_order(tables, seed):
    shuffled = {name: Random(seed).sample(rows, len(rows)) for name, rows in tables.items() if name != "study"}
    assert_same(tables, tables | shuffled)


@some_examples
@given(networks, seeds)
def test_branch_direction(tables, seed):
    random = Random(seed)

    def turn(row):
        return {"from_node": row["to_node"], "to_node": row["from_node"]} if random.random() < 0.5 else {}

    assert_same(tables, edited(tables, "branches", turn))


@some_examples
@given(networks, seeds, st.sampled_from([0.2, 1]))
def test_limits_that_never_bind(tables, seed, share):
    random, ample_kw = Random(seed), 1 + sum(row["peak_kw"] for row in tables["delivery_points"])

    def limit(column):
        return lambda row: (
            {column: ample_kw} if column not in row and row.get("open", True) and random.random() < share else {}
        )

    limited = edited(tables, "branches", limit("rating_kw"))
    limited = edited(edited(limited, "sources", limit("capacity_kw")), "switches", limit("capacity_kw"))
    assert_same(tables, limited)


@some_examples
@given(networks, st.data())
def test_a_twin_beside_a_transformer_when_neither_fails(tables, data):
    grid, shared = PlainNetwork(tables), {row["branch"] for row in tables["common_modes"]}
    closed = [name for name in grid.branches if name in grid.energised and name not in shared]
    closed = [name for name in closed if not any(end[0] == name for end in grid.ties)]
    if with_settled_breakers(tables)["study"]["assume_breakers"]:  # a loop would give it breakers
        closed = [name for name in closed if any(row["branch"] == name for row in tables["switches"])]
    assume(closed)
    name = data.draw(
        st.sampled_from([name for name in closed if grid.branches[name]["type"] == "transformer"] or closed)
    )
    sound = dict.fromkeys(["type", "rate_per_year", "rate_per_km_year", "repair_h", "rating_kw"])
    sure = dict.fromkeys(["clearing_failure", "remote_failure", "active_per_year"])
    tables = edited(tables, "branches", lambda row: sound if row["id"] == name else {})
    tables = edited(tables, "switches", lambda row: sure if row["branch"] == name else {})
    twins = added(
        tables,
        branches=[row | {"id": "twin"} for row in tables["branches"] if row["id"] == name],
        switches=[
            row | {"id": f"twin {row['id']}", "branch": "twin"} for row in tables["switches"] if row["branch"] == name
        ],
    )
    assert_same(tables, twins)


@some_examples
@given(networks, networks)
def test_an_unconnected_island(tables, island):
    def renamed(row):
        names = ("id", "node", "from_node", "to_node", "branch")
        return row | {key: f"island {row[key]}" for key in names if key in row}

    tables = with_settled_breakers(tables)
    parts = ("sources", "branches", "switches", "busbars", "common_modes", "delivery_points")
    assert_same(tables, added(tables, **{name: list(map(renamed, island[name])) for name in parts}))


@some_examples
@given(networks)
def test_an_unconnected_island_that_is_short_of_capacity(tables):
    tables = with_settled_breakers(tables)
    island = added(
        tables,
        sources=[{"node": "far source", "capacity_kw": 150}],
        branches=[branch(name, "far source", "far") | {"rating_kw": 80} for name in ("far 1", "far 2")],
        switches=[switch(name, node, "breaker") for name in ("far 1", "far 2") for node in ("far source", "far")],
        delivery_points=[point("far", "home", peak_kw=200)],
    )
    assert_same(tables, island)


@some_examples
@given(networks, st.data(), st.sampled_from([0.25, 0.5]))
def test_a_branch_split_in_two(tables, data, share):
    """The halves share the rates per km; one of them keeps the rates per year, which count for each branch."""
    grid = PlainNetwork(tables)
    whole = [row for row in tables["branches"] if not any(end[0] == row["id"] for end in grid.assumed)]
    if with_settled_breakers(tables)["study"]["assume_breakers"]:  # a half with no switch would get breakers
        looped = {edge[0] for mesh in grid.meshes for edge in mesh}
        whole = [
            row
            for row in whole
            if row["id"] not in looped or all(grid.at[row["id"], row[end]] for end in ("from_node", "to_node"))
        ]
    whole = [row for row in whole if row["type"] in ("line", "cable", None)]
    assume(whole)
    row = data.draw(st.sampled_from(whole))
    first = row | {"to_node": "middle", "length_km": share * row["length_km"]}
    second = row | {"id": "half", "from_node": "middle", "length_km": (1 - share) * row["length_km"]}
    if row["type"] or "rate_per_year" in row:
        second["rate_per_year"] = 0

    def moved(each):
        return {"branch": "half"} if (each["branch"], each["node"]) == (row["id"], row["to_node"]) else {}

    split = edited(edited(tables, "switches", moved), "branches", lambda each: first if each is row else {})
    assert_same(tables, added(split, branches=[second]))


def assert_slider(tables, typed, parameter, factor, target=""):
    assert by_point(tables, Scenario().set(parameter, factor, target)) == pytest.approx(by_point(typed), **TOLERANCE)


def followers(tables, target):
    """For each table, whether a row follows the slider of a component type, or with no target the overall one."""
    type_of = {row["id"]: row["type"] for row in tables["branches"]}

    def first_type(mode):
        return type_of[min(row["branch"] for row in tables["common_modes"] if row["id"] == mode["id"])]

    types = {
        "component_types": lambda row: row["id"],
        "branches": lambda row: row["type"],
        "common_modes": first_type,
        "switches": lambda row: None,
    }
    return {name: lambda row, of=of: not target or of(row) == target for name, of in types.items()}


@some_examples
@given(networks, factors, st.sampled_from(["", "", "line", "cable", "transformer", "bar"]))
def test_the_failure_rate_slider(tables, factor, target):
    typed = tables
    for name, follows in followers(tables, target).items():
        typed = scaled(typed, name, [*RATES, "active_per_year"], factor, follows)
    assert_slider(tables, typed, "failure_rate", factor, target)


@some_examples
@given(networks, factors)
def test_the_duration_slider(tables, factor):
    typed = tables
    for name in followers(tables, ""):
        typed = scaled(typed, name, ["repair_h", "planned_h", *SWITCHING], factor)
    assert_slider(tables, typed, "duration", factor)


@some_examples
@given(networks, factors, st.sampled_from(["line", "cable", "transformer"]))
def test_the_duration_slider_of_one_type(tables, factor, target):
    """It also scales the switching after that type's faults, which no table can say. So switching takes no time."""
    tables = edited(scaled(tables, "switches", SWITCHING, 0), "switches", lambda row: {"reclosing_h": None})
    typed = tables
    for name, follows in followers(tables, target).items():
        typed = scaled(typed, name, ["repair_h", "planned_h"], factor, follows)
    assert_slider(tables, typed, "duration", factor, target)


@some_examples
@given(networks, factors, st.sampled_from(["", "shop", "home", "mill"]))
def test_the_load_slider(tables, factor, target):
    """A higher load also makes ratings and sources short."""
    typed = scaled(tables, "delivery_points", ["peak_kw"], factor, lambda row: target in ("", row["sector"]))
    assert_slider(tables, typed, "load", factor, target)


@some_examples
@given(networks, factors, st.sampled_from(["", "shop", "home", "mill"]))
def test_the_cost_slider(tables, factor, target):
    typed = scaled(tables, "damage_functions", ["cost_per_kw"], factor, lambda row: target in ("", row["sector"]))
    assert_slider(tables, typed, "cost", factor, target)
