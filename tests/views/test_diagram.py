import random
from itertools import pairwise

import pytest

from engine.case.table import Table
from engine.files.read import load_sample
from engine.methods.solver import Solver
from engine.views.diagram import diagram
from engine.views.diagram.differences import Differences
from engine.views.diagram.layout import lay_out
from engine.views.diagram.partition import partition
from engine.views.diagram.scene import scene_of


def changed(case, **tables):
    return case.replaced(*(Table.from_records(name, rows) for name, rows in tables.items()))


def switch(name, branch, node, kind="disconnector", **more):
    return {"id": name, "branch": branch, "node": node, "kind": kind, "switching_h": 1, **more}


def network(count, feeders=1, forks=0.3, seed=1):
    """Feeders of `count` branches from the source S, with a point at every node."""
    rng, branches, switches, points = random.Random(seed), [], [], []
    for feeder in "ABCDEFGH"[:feeders]:
        for i in range(count):
            above = rng.randrange(i) if i and rng.random() < forks else i - 1
            start, name = f"{feeder}{above}" if i else "S", f"{feeder}{i}"
            branches.append({"id": f"L{name}", "from_node": start, "to_node": name, "type": "main", "length_km": 1})
            points.append({"id": name, "sector": "alexandria_mix", "average_kw": 100 * (ord(feeder) - 64)})
            if above != i - 1 or not i:
                switches.append(switch(f"W{name}", f"L{name}", start, "fuse" if i else "breaker"))
    tables = {"branches": branches, "switches": switches, "delivery_points": points, "sources": [{"node": "S"}]}
    return changed(load_sample("four_load_feeder"), **tables, changes=[], alternatives=[])


def drawn(case, built=None, **options):
    built = built or case
    return diagram(case, built, Solver(built).run("traditional"), **options)


def spots(figure, name):
    traces = [t for t in figure.data if t.name == name and t.mode == "markers" and not t.showlegend]
    return [spot for trace in traces for spot in zip(trace.x, trace.y, strict=True)]


def legend(figure):
    return {trace.name for trace in figure.data if trace.showlegend}


def hovers(figure, name):
    return [text for trace in figure.data if trace.name == name for text in trace.hovertext or ()]


def notes(figure):
    return " ".join(note.text for note in figure.layout.annotations)


@pytest.mark.parametrize("seed", range(8))
def test_a_tree_has_right_angles_and_nothing_touches(seed):
    case = network(60, feeders=1 + seed % 4, forks=0.1 + seed / 10, seed=seed)
    layout = lay_out(scene_of(Differences(case, case), Solver(case).run("traditional"), None))
    nodes = set(layout.nodes.values())
    assert len(nodes) == len(case.network.nodes)
    assert layout.nodes["S"][0] == min(x for x, _ in nodes)
    inner = []
    for path in layout.paths.values():
        cells = []
        for (x, y), (u, v) in pairwise(path):
            assert x == u or y == v
            steps = int(2 * (abs(u - x) + abs(v - y)))
            cells += [(round(x + (u - x) * i / steps, 1), round(y + (v - y) * i / steps, 1)) for i in range(steps)]
        inner += cells[1:]
    assert len(set(inner)) == len(inner) and not nodes & set(inner)


def test_every_switch_is_drawn_at_its_own_end():
    case = load_sample("trondheim")
    figure = drawn(case)
    kinds = ("Breaker", "Disconnector", "Open switch")
    assert len({spot for kind in kinds for spot in spots(figure, kind)}) == len(case["switches"])
    assert legend(figure) == {*kinds, "Source", "Delivery point", "Open tie", "Thicker: costlier"}
    at = {
        text.split("<b>")[1].split("</b>")[0]: spot
        for kind in ("Disconnector", "Delivery point")
        for text, spot in zip(hovers(figure, kind), spots(figure, kind), strict=True)
    }
    assert at["N3"] < at["C4a"] < at["C4b"] < at["N4"]
    assert len({at[f"N{i}"][1] for i in range(1, 18)}) == 1
    assert "NOK a year" in figure.layout.coloraxis.colorbar.title.text


def test_changes_are_marked():
    case = load_sample("trondheim")
    figure = drawn(case, Solver(case).built("breaker"))
    assert len(spots(figure, "Changed")) == 1 and spots(figure, "Changed")[0] in spots(figure, "Breaker")
    assert any("disconnector → breaker" in text for text in hovers(figure, "Breaker"))
    assert {"Added", "Changed", "Removed"} <= legend(drawn(case, Solver(case).built("new_cable")))


def test_a_changed_type_marks_its_branches_and_removals_are_ghosts():
    case = load_sample("four_load_feeder")
    types = case["component_types"]
    types = types.assigned(types["id"] == "lateral", "repair_h", 9)
    built = case.replaced(types, case["branches"].without("LD"), case["delivery_points"].without("D"))
    assert Differences(case, built)["branches"] == {"LA": "Changed", "LB": "Changed", "LC": "Changed", "LD": "Removed"}
    figure = drawn(case, built)
    assert len(spots(figure, "Removed delivery point")) == 1
    assert len(spots(figure, "Source")) == 2  # one is spare


def test_loops_joined_sources_and_islands_are_drawn():
    case = network(6, feeders=2)
    links = [("A5", "B5"), ("A0", "A1"), ("B3", "T"), ("X", "Y")]
    meshed = case.replaced(
        case["branches"].extended({"id": a + b, "from_node": a, "to_node": b} for a, b in links),
        case["sources"].extended([{"node": "T"}]),
    )
    figure = diagram(meshed, meshed, Solver(case).run("traditional"))
    assert len(set(spots(figure, "Branch"))) == 16
    assert "Not supplied" in legend(figure) and "Open tie" not in legend(figure)


def test_a_large_network_is_drawn_a_feeder_at_a_time():
    case = network(100, feeders=3, forks=0)
    case = case.replaced(
        case["branches"].extended([{"id": "tie", "from_node": "A99", "to_node": "C99"}]),
        case["switches"].extended([switch("open", "tie", "C99", open=True)]),
    )
    result = Solver(case).run("traditional")
    table = partition(case, result).ranked(result.delivery_points)
    assert table["id"].tolist() == ["LC0", "LB0", "LA0"]
    assert table["branches"].tolist() == [100, 100, 101]
    assert table["eic"].sum() == pytest.approx(result.eic)
    figure = diagram(case, case, result)
    assert "LC0" in notes(figure) and len(spots(figure, "Delivery point")) == 100
    assert len(spots(figure, "To another part")) == len(spots(figure, "Open switch")) == 1
    assert "LB0" in notes(diagram(case, case, result, "LB0"))


def test_a_long_feeder_is_cut_into_sections_and_a_short_one_is_not():
    case = network(3000, forks=0)
    result = Solver(case).run("traditional")
    assert partition(case, result).ranked(result.delivery_points)["branches"].tolist() == [250] * 12
    figure = diagram(case, case, result, "LA0 (section 5 of 12)")
    assert len(spots(figure, "Delivery point")) == 250 and len(spots(figure, "To another part")) == 2
    assert "too long for one drawing" in notes(figure)
    assert len(partition(network(250), Solver(network(250)).run("traditional")).names) == 1


def test_events_are_capped_to_the_costliest():
    case = network(30)
    rows = [{"id": f"E{i}", "delivery_point": f"A{i}", "rate_per_year": i + 1, "duration_h": 1} for i in range(30)]
    case = changed(case, events=rows)
    figure = drawn(case, case.replaced(case["events"].without("E0")), event_view=True)
    assert len(spots(figure, "Event")) == 12 and "E29" in hovers(figure, "Event")[0]
    assert len(spots(figure, "Removed event")) == 1
    assert "12 costliest of 29 events" in notes(figure)


@pytest.mark.parametrize("event_view", [False, True])
def test_names_stay_text(event_view):
    name = "<a>$x$%{y}"
    case = changed(
        network(1),
        branches=[{"id": name, "from_node": "S", "to_node": name, "type": "main", "length_km": 1}],
        switches=[switch(name, name, "S", "breaker")],
        delivery_points=[{"id": name, "sector": "alexandria_mix", "average_kw": 1}],
        events=[{"id": name + "e", "delivery_point": name, "rate_per_year": 1, "duration_h": 1}],
    ).with_setting("currency", name)
    text = str(drawn(case, event_view=event_view).to_dict())
    assert "&lt;a&gt;" in text
    assert not any(part in text for part in ("<a>", "$", "%{"))
