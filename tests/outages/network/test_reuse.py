import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.utility import utility
from engine import Scenario
from engine.cache import Cache
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.outages.network import traced_network
from engine.outages.network.elements import FAULT
from engine.outages.network.topology.switching_times import CUT_OFF
from engine.outages.network.traced_network import TracedNetwork
from tests.support.builders import ageless, alternative, branch, change, point, sample, switch, unchecked
from tests.support.networks import feeders
from tests.support.strategies import networks


def waits(case, like=None):
    """The waits with ties and without, as sorted rows in which the ways are written out."""
    traced = TracedNetwork(case, Cache(), like).trace.found

    def way(number):
        return (
            ()
            if number < 0
            else (*traced.ways[number][:2], sorted(traced.ways[number].zone), way(traced.ways[number].behind))
        )

    choices = [sorted(map(way, each)) for each in traced.choices]
    return [
        sorted(
            (*row[:4], round(row[4], 9), round(row[5], 9), choices[row[6]], choices[row[7]])
            for row in zip(*vars(each).values(), strict=True)
        )
        for each in (traced.waits, traced.without_ties)
    ], sorted((outcome, way(number)) for outcome, number in traced.usable)


@st.composite
def edited(draw, tables):
    """The network after a few edits to its switches, ties, sources, branches and points."""
    tables = {name: [dict(row) for row in rows] for name, rows in tables.items()}
    branches, switches, points = tables["branches"], tables["switches"], tables["delivery_points"]
    nodes = st.sampled_from(sorted({row[end] for row in branches for end in ("from_node", "to_node")}))
    hours, kinds = st.sampled_from([0, 0.25, 1, 6]), st.sampled_from(["disconnector", "breaker", "fuse"])
    edits = ("time", "kind", "toggle", "unswitch", "switch", "tie", "spur", "source", "move", "backfeed", "remove")
    for place, edit in enumerate(draw(st.lists(st.sampled_from(edits), min_size=1, max_size=3))):
        name, line = f"new{place}", draw(st.sampled_from(branches))
        chosen = draw(st.sampled_from(switches)) if switches else {}
        if edit == "time":
            chosen["switching_h"] = draw(hours)
        elif edit == "kind":
            chosen["kind"] = draw(kinds)
        elif edit == "toggle":
            chosen["open"] = not chosen.get("open")
        elif edit == "unswitch" and chosen:
            switches.remove(chosen)
        elif edit == "switch":
            switches.append(switch(line["id"], line["to_node"], draw(kinds), draw(hours), id=name))
        elif edit == "tie":
            one, other = draw(st.lists(nodes, min_size=2, max_size=2, unique=True))
            branches.append(branch(name, one, other))
            switches.append(switch(name, one, switching_h=draw(hours), id=name, open=True))
        elif edit == "spur":
            branches.insert(0, branch(name, draw(nodes), name))
            points.append(point(name, node=name))
        elif edit == "source":
            tables["sources"].append({"node": name})
            branches.append(branch(name, name, draw(nodes)))
            switches.append(switch(name, name, switching_h=draw(hours), id=name, open=True))
        elif edit == "move":
            draw(st.sampled_from(points))["node"] = draw(nodes)
        elif edit == "backfeed":
            draw(st.sampled_from(points))["backfeed"] = draw(st.booleans())
        elif edit == "remove" and len(branches) > 1:
            branches.remove(line)
            switches[:] = [row for row in switches if row["branch"] != line["id"]]
    return tables


@given(networks(), st.booleans(), st.data())
def test_a_retrace_equals_a_full_trace(tables, with_breakers, data):
    sources = {row["node"] for row in tables["sources"]} if with_breakers else ()
    tables["switches"] += [
        switch(row["id"], row[end], "breaker", id=f"{row['id']} {end}")
        for row in tables["branches"]
        for end in ("from_node", "to_node")
        if row[end] in sources
    ]
    before, after = unchecked(**tables), unchecked(**data.draw(edited(tables)))
    assert waits(after, before) == waits(after)
    assert waits(before, after) == waits(before)


def test_every_alternative_of_the_utility_is_as_if_traced_whole():
    solver = Solver(ageless("utility"))
    for each in solver.case.alternatives:
        alone = Solver(solver.built(each)).run().delivery_points.set_index("id")
        np.testing.assert_allclose(solver.run(alternative=each).delivery_points.set_index("id"), alone, rtol=1e-9)


@pytest.fixture
def traces(monkeypatch):
    """For each trace that is made, the branches for which it works out a fault that no device is stuck in."""
    found, real = [], traced_network.trace

    def watched(switching, *arguments):
        made, network = real(switching, *arguments), switching.segments.network
        worked = made.traced[made.outcomes.chance[made.traced] > 0.5]
        segments = made.outcomes.sites[worked[made.outcomes.mode[worked] == FAULT], 0]
        found.append(np.flatnonzero(np.isin(switching.segments.of_vertex[len(network.nodes) : network.size], segments)))
        return made

    monkeypatch.setattr(traced_network, "trace", watched)
    return found


def solver_with(*changes):
    tables = Table.from_records("alternatives", [alternative()]), Table.from_records("changes", changes)
    return Solver(validated(feeders(1000).replaced(*tables)))


def added(table, id, **cells):
    return [change("add", table, id, column, value) for column, value in cells.items()]


def tie(one, other):
    line = added("branches", "T", from_node=one, to_node=other, type="cable", length_km=1)
    return line + added("switches", "T", branch="T", node=one, kind="disconnector", switching_h=0.1, open=True)


def test_no_slider_traces_again(traces):
    solver = Solver(validated(utility(300)))
    before = solver.run("fuzzy").to_json()["system"]
    targets = {"failure_rate": "cable", "duration": "cable", "load": "residential", "cost": "residential"}
    for parameter, target in [*targets.items(), *dict.fromkeys([*targets, "profile_strength"], "").items()]:
        moved = solver.in_scenario(Scenario().times(parameter, 1.5, target))
        assert moved.run("fuzzy").to_json()["system"] != before
    assert len(traces) == 1


def test_a_recloser_in_the_utility_retraces_its_own_feeder_and_station(traces):
    case = sample("utility")
    line = case["branches"].record(int(np.flatnonzero(case["branches"]["id"] == "Gauvlia L13")[0]))
    recloser = added("switches", "X", branch=line["id"], node=line["to_node"], kind="breaker", switching_h=1)
    solver = Solver(
        case.replaced(Table.from_records("alternatives", [alternative()]), Table.from_records("changes", recloser))
    )
    assert solver.run(alternative="A").eic < solver.run().eic
    assert {name.split()[0] for name in case["branches"]["id"][traces[1]]} <= {"Gauvlia", "Alvarvik", "Hildrsund"}
    assert len(traces[1]) < len(traces[0]) / 10


@pytest.mark.parametrize(
    ("changes", "retraced"),
    [
        ([change("set", "branches", "B450", "length_km", 9), change("set", "branches", "B450", "type", "cable")], []),
        ([change("set", "delivery_points", "P7", "peak_kw", 5000)], []),
        ([change("set", "delivery_points", "P7", "node", "N900")], []),
        (added("switches", "X", branch="B405", node="N405", kind="breaker", switching_h=0.1), [{2}]),
        (tie("N100", "N750"), [{0, 3}]),
    ],
    ids=["cabling", "load", "moved point", "breaker", "tie"],
)
def test_an_alternative_retraces_only_the_feeders_that_it_touches(traces, changes, retraced):
    solver = solver_with(*changes)
    before, after = solver.run().system, solver.run(alternative="A").system
    assert [set(each[each < 1000] // 200) for each in traces[1:]] == retraced
    assert before != after == Solver(solver.built("A")).run().system


def test_the_graph_is_kept_unless_an_edit_can_change_it():
    case = validated(feeders(400))
    slower = case.replaced(case["switches"].assigned(1, "switching_h", 7)).network
    assert slower.tree is case.network.tree
    assert slower.switches["switching_h"][1] == 7 != case.network.switches["switching_h"][1]
    opened = case.replaced(case["switches"].assigned(0, "open", True)).network
    assert len(opened.tree.vertex) == len(case.network.tree.vertex) - 400  # a feeder's nodes and branches


def test_the_order_of_rows_changes_nothing_in_the_utility():
    case, random = sample("utility"), np.random.default_rng(0)
    tables = (case[name].take(random.permutation(len(case[name]))) for name in ("branches", "switches", "busbars"))
    shuffled = Solver(validated(case.replaced(*tables))).run().delivery_points.set_index("id")
    np.testing.assert_allclose(shuffled, Solver(case).run().delivery_points.set_index("id"), rtol=CUT_OFF)
