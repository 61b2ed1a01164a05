import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.networks import feeders
from engine import Scenario
from engine.cache import Cache
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.outages import radial
from engine.outages.radial import trace
from tests.builders import alternative, branch, change, point, switch, unchecked
from tests.strategies import networks


def plain(traced):
    runs = traced.runs
    columns = traced.order, traced.branch_segment, traced.first_run, runs.owner, runs.start, runs.stop, runs.hours
    return [column.tolist() for column in columns]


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
    assert plain(trace(after, Cache(), before)) == plain(trace(after))
    assert plain(trace(before, Cache(), after)) == plain(trace(before))


@pytest.fixture
def traces(monkeypatch):
    """For each trace that is made, the feeders (of 200 branches each) whose faults it works out."""
    found, real = [], radial.restored

    def watched(*arguments):
        made = real(*arguments)
        found.append(set((np.flatnonzero(np.isin(made.feeders.branch_segment[:1000], made.traced)) // 200).tolist()))
        return made

    monkeypatch.setattr(radial, "restored", watched)
    return found


def solver_with(*changes):
    tables = Table.from_records("alternatives", [alternative()]), Table.from_records("changes", changes)
    return Solver(validated(feeders(1000).replaced(*tables)))


def added(table, id, **cells):
    return [change("add", table, id, column, value) for column, value in cells.items()]


def tie(one, other):
    line = added("branches", "T", from_node=one, to_node=other, type="cable", length_km=1)
    return line + added("switches", "T", branch="T", node=one, kind="disconnector", switching_h=0.1, open=True)


@pytest.mark.parametrize("parameter", ["failure_rate", "duration", "load", "cost"])
def test_a_slider_does_not_trace_again(traces, parameter):
    solver = Solver(validated(feeders(1000)))
    before = solver.run().system
    assert solver.in_scenario(Scenario().times(parameter, 1.5)).run().system != before
    assert traces == [{0, 1, 2, 3, 4}]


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
    assert traces[1:] == retraced
    assert before != after == Solver(solver.built("A")).run().system


def test_the_graph_is_kept_unless_an_edit_can_change_it():
    case = validated(feeders(400))
    slower = case.replaced(case["switches"].assigned(1, "switching_h", 7)).network
    assert slower.tree is case.network.tree
    assert slower.switches["switching_h"][1] == 7 != case.network.switches["switching_h"][1]
    opened = case.replaced(case["switches"].assigned(0, "open", True)).network
    assert len(opened.tree.vertex) == len(case.network.tree.vertex) - 400  # a feeder's nodes and branches
