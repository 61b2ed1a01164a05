import io
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pptx import Presentation

from benchmarks.utility.coordinates import crossings
from engine import load_case
from engine.appraisal.cost_benefit import compare
from engine.case.table import Table
from engine.methods.solver import Solver
from engine.reports.formats import report_bytes
from engine.views.common.marks import Marks, picked
from engine.views.diagram import diagram, overview
from engine.views.diagram.differences import Differences
from engine.views.map import drawing, has_map, layers, network_map
from engine.views.map.colours import STEPS
from engine.views.map.ground import Ground
from engine.views.map.investment import investment_section
from engine.views.map.layers import Layers
from tests.reports.test_reports import report
from tests.support import pointing
from tests.support.builders import alternative, branch, build, change, point, switch

NAME = "<b>P:1</b>"
PLACES = {"S": (0, 0), "A": (300, 0), "B": (600, 0), "C": (600, 400)}


def feeder(places=PLACES, columns=("x", "y"), **more):
    """S – A – B – C, with a breaker before each section, and an open tie from C back to S."""
    tables = {
        "delivery_points": [point(NAME, node="A"), point("Q", node="C")],
        "component_types": [{"id": "line", "rate_per_km_year": 1, "repair_h": 2}],
        "branches": [
            branch("1", "S", "A"),
            branch("2", "A", "B"),
            branch("3", "B", "C"),
            branch("T", "C", "S", None, None),
        ],
        "switches": [
            *(switch(on, at, "breaker", id=f"b{on}") for on, at in zip("123", "SAB", strict=True)),
            switch("T", "C", id="tie", open=True),
        ],
        "sources": [{"node": "S"}],
        "nodes": [{"id": name, **dict(zip(columns, xy, strict=True))} for name, xy in places.items()],
    }
    return build(**(tables | more))


def drawn(case, make=network_map, key="existing", **more):
    solver = Solver(case)
    return make(case, solver.changed(key), solver.detailed("traditional", key), **more)


def clickable(case, figure):
    """The place of each thing that a click can pick."""
    return {
        picked(case, {"customdata": data}): (x, y)
        for trace in figure.data
        if trace.customdata is not None
        for data, x, y in zip(trace.customdata, trace.x, trace.y, strict=True)
    }


def notes(figure):
    return " ".join(each.text for each in figure.layout.annotations)


@pytest.fixture(scope="module")
def utility():
    return Solver(load_case("utility"))


def test_a_map_needs_two_places():
    assert has_map(feeder())
    assert not any(has_map(feeder(places)) for places in ({}, {"S": (1, 1)}, {"S": (1, 1), "A": (1, 1)}))


@pytest.mark.parametrize("make", [network_map, diagram])
def test_everything_can_be_clicked_and_marked(make):
    case = feeder()
    marks = Marks(("branch", "2"), ("b2",), ("T",), ("Q",), (NAME,), (("node", "B"),))
    figure = drawn(case, make, marks=marks)
    spots = clickable(case, figure)
    kinds = {"branch": "123T", "switch": ("b1", "b2", "b3", "tie"), "point": (NAME, "Q"), "node": "SB"}
    assert set(spots) == {(kind, name) for kind, names in kinds.items() for name in names}
    marked = {trace.name: (trace.x[0], trace.y[0]) for trace in figure.data if trace.showlegend}
    for name, thing in {
        "Selected": ("branch", "2"),
        "Trips": ("switch", "b2"),
        "Operated": ("branch", "T"),
        "Off until the repair": ("point", "Q"),
        "Back after switching": ("point", NAME),
        "Suggested measure": ("node", "B"),
    }.items():
        assert marked[name] == pytest.approx(spots[thing])
    assert figure.layout.uirevision and figure.layout.uirevision == drawn(case, make).layout.uirevision
    assert not any(NAME in str(text) for trace in figure.data for text in (trace.text, trace.hovertext))


@pytest.mark.parametrize("data", [None, "", 3, [], "branch:gone", "nothing:1"])
def test_a_click_on_nothing_picks_nothing(data):
    assert picked(feeder(), {"customdata": data}) is None


def test_degrees_are_drawn_true_to_shape():
    # At 60° north, 0.02° east is as far as 0.01° north: 1.112 km.
    case = feeder({"S": (10, 60), "A": (10.02, 60), "B": (10.02, 60.01), "C": (10, 60.01)}, ("longitude", "latitude"))
    figure = drawn(case)
    spots = clickable(case, figure)
    assert math.dist(spots["node", "S"], spots["point", NAME]) == pytest.approx(1.112, abs=0.002)
    assert math.dist(spots["node", "S"], spots["point", "Q"]) == pytest.approx(1.112, abs=0.002)
    assert figure.layout.yaxis.scaleanchor == "x"

    assert "map" not in json.loads(figure.to_json())["layout"]
    tiled = drawn(case, tiles=True)
    source = next(trace for trace in tiled.data if trace.name == "Source")
    assert (source.type, source.lon[0], source.lat[0]) == ("scattermap", pytest.approx(10), pytest.approx(60))
    assert "© OpenStreetMap" in notes(tiled)
    assert {trace.type for trace in drawn(feeder(), tiles=True).data} == {"scatter"}


def test_nodes_without_coordinates_lie_between_their_neighbours():
    case = feeder({"S": (0, 0), "C": (600, 300)})
    nodes = Ground(case).nodes
    assert nodes - nodes[0] == pytest.approx(np.array([(0, 0), (200, 100), (400, 200), (600, 300)]))
    assert "placed between their neighbours: 2 nodes" in notes(drawn(case))


def test_lines_take_the_interruptions_of_the_points_beyond():
    # The first point is interrupted once a year, and Q three times. Line 1 supplies both: a mean of 2.
    figure = drawn(feeder(), colouring="interruptions")
    assert list(figure.layout.coloraxis.colorbar.ticktext) == ["1.4", "1.8", "2.2", "2.6"]
    lines = {trace.line.color: np.isnan(trace.x).sum() for trace in figure.data if trace.name == "Lines"}
    assert lines == {STEPS[2]: 1, STEPS[4]: 2}


def test_a_large_map_thins_its_markers_but_not_on_the_selected_feeder(utility, monkeypatch):
    monkeypatch.setattr(layers, "MOST_MARKERS", 20)
    case = utility.case
    figure = drawn(case, marks=Marks(("branch", "Elmermo L2")))
    picks = clickable(case, figure)
    assert {("branch", name) for name in case["branches"]["id"] if name.startswith("Elmermo L")} <= set(picks)
    assert len(picks) < 400 and "20 of 1,000 lines" in notes(figure)
    assert sum(np.isnan(trace.x).sum() for trace in figure.data if trace.mode == "lines") == 1000


def test_the_lines_of_a_huge_map_are_paths_through_the_same_places(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_IN_TRACES", 0)
    paths = [shape.path for shape in drawn(feeder()).layout.shapes]
    assert sum(path.count("M") for path in paths) == 4
    assert paths[-1] == "M300.0000,400.0000L-300.0000,0.0000"  # the tie, from a centre at A


def test_the_sample_lies_as_a_network_would(utility):
    ground, length = Ground(utility.case), utility.case["branches"]["length_km"]
    start, end = (ground.nodes @ (1, 1j))[ground.ends.T]
    assert np.quantile((np.abs(end - start) / length)[length > 0], (0.05, 0.95)) == pytest.approx(1, abs=0.3)
    assert crossings(start, end, start, end).sum() / 2 < 25


def test_the_overview_has_each_feeder_and_the_whole_cost(utility):
    result = utility.detailed("traditional")
    figure = overview(utility.case, result, Marks(("branch", "Elmermo L2")))
    spots, by_name = clickable(utility.case, figure), {trace.name: trace for trace in reversed(figure.data)}
    assert sum(kind == "feeder" for kind, _ in spots) == 12
    assert "million NOK" in figure.to_json()  # the costliest feeder loses more than a million
    assert sum(by_name["Feeder"].marker.color) == pytest.approx(result.eic / 1e6)
    assert ("branch", "Briskdal to Dravnnes") in spots
    assert (by_name["Selected"].x[0], by_name["Selected"].y[0]) == spots["feeder", "Elmermo"]


@pytest.mark.parametrize("make", [network_map, diagram])
def test_units_are_drawn(make):
    unit = {"id": "G", "node": "B", "capacity_kw": 50, "unavailability": 0.1, "repair_h": 5}
    trace = next(each for each in drawn(feeder(units=[unit]), make).data if each.name == "Generating unit")
    assert "50 kW" in trace.hovertext[0]


def test_measures_without_a_place_are_said_to_have_none():
    changes = [change("set", "component_types", "line", "repair_h", 1), change("remove", "switches", "b3")]
    case = feeder(alternatives=[alternative()], changes=changes)
    section = drawn(case, investment_section, "A", alternative="A")
    assert section.details[-1] == "Not labelled in the drawing: 1."
    assert section.exhibits[0].content.layout.annotations[0].text == "2. Remove b3"


@pytest.mark.parametrize("places", [PLACES, {}])
def test_the_slides_and_the_page_show_where_the_investment_goes(places):
    changes = [change("set", "branches", "2", "repair_h", 0.5)]
    content = report(feeder(places, alternatives=[alternative(investment=1)], changes=changes))
    deck = Presentation(io.BytesIO(report_bytes(content, "pptx")))
    shapes = list(deck.slides[2].shapes)
    by_name = {shape.name: shape for shape in shapes}
    assert by_name["Measure"].text_frame.text == "1. Change 2"
    assert len({shape.shape_id for shape in shapes}) == len(shapes)
    assert all(0 <= each.left <= deck.slide_width - each.width for each in shapes)
    assert all(0 <= each.top <= deck.slide_height - each.height for each in shapes)
    line, arrow = by_name["Changed"], next(shape for shape in shapes if hasattr(shape, "end_x"))
    assert (arrow.end_x, arrow.end_y) == pytest.approx((line.left + line.width / 2, line.top), abs=2)
    assert "1. Change 2" in report_bytes(content, "html").decode()


def test_coordinates_change_no_result():
    case = feeder(alternatives=[alternative()], changes=[change("set", "branches", "2", "repair_h", 0.5)])
    bare, solver = case.replaced(Table("nodes", {})), Solver(case)
    assert Solver(bare).run("traditional").to_json() == solver.run("traditional").to_json()
    assert compare(solver, "traditional") is compare(replace(solver, case=bare), "traditional")


def test_equal_values_have_one_colour():
    case = pointing.feeder({"rate_per_km_year": 0.13})  # every point has 0.39 interruptions, which is an edge
    colours = Layers(Differences(case, case), Solver(case).detailed("traditional"), "interruptions").colours
    assert {*colours.of_branch[:3], *colours.of_point} == {1}
