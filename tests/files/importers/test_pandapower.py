import json
import pickle
import sys
from functools import cache

import networkx
import pandapower as pp
import pytest
from pandapower import networks, topology

import engine
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.pandapower.convert import read_network, to_case
from engine.files.sheets.limits import ReadLimits

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def imported(net, **assumed):
    return to_case(read_network("net.json", pp.to_json(net).encode()), Assumptions(**assumed)).case


@cache
def cigre():
    return pp.to_json(networks.create_cigre_network_mv(with_der="pv_wind"))


def edited(table, column, value):
    """The CIGRE network with one column replaced."""
    net = json.loads(cigre())
    frame = json.loads(net["_object"][table]["_object"])
    for row in frame["data"]:
        row[frame["columns"].index(column)] = value
    net["_object"][table]["_object"] = json.dumps(frame)
    return json.dumps(net).encode()


@pytest.mark.parametrize("make", [networks.mv_oberrhein, networks.create_cigre_network_mv])
def test_counts_load_and_topology_are_pandapowers(make, tmp_path):
    net = make()
    pp.to_json(net, str(tmp_path / "net.json"))
    case = engine.load_case(tmp_path / "net.json")
    network, points = case.network, case["delivery_points"]
    counts = (len(network.nodes), len(case["branches"]), len(case["switches"]), len(points))
    assert counts == (len(net.bus), len(net.line) + len(net.trafo), len(net.switch), len(net.load))
    assert case["switches"]["open"].sum() == (~net.switch.closed).sum()
    assert (case["switches"]["kind"] == "breaker").sum() == (net.switch.type == "CB").sum()
    assert points["peak_kw"].sum() == pytest.approx(1000 * (net.load.p_mw * net.load.scaling).sum())
    overhead = case["branches"]["length_km"][case["branches"]["type"] == "overhead"]
    assert overhead.sum() == pytest.approx(net.line.length_km[net.line.type == "ol"].sum())
    paths = networkx.multi_source_dijkstra_path(topology.create_nxgraph(net), set(net.ext_grid.bus))
    for bus, node in zip(net.load.bus, network.point_nodes(points), strict=True):
        upward = network.tree.vertex[network.tree.upward(network.tree.place[node])]
        assert network.nodes[upward[::-2]].tolist() == net.bus.name[paths[bus]].tolist()
    assert engine.run(case).eic > 0
    assert "cable failures 0.02 per km and year" in case.setting("description")


def test_a_substation_by_hand():
    net = pp.create_empty_network()
    hv, mv, lv, bar, end, dead = (pp.create_bus(net, kv, name="same") for kv in (110, 20, 10, 20, 20, 20))
    pp.create_ext_grid(net, hv)
    pp.create_transformer3w(net, hv, mv, lv, "63/25/38 MVA 110/20/10 kV")
    pp.create_switch(net, lv, 0, "t3", type="DS")
    pp.create_switch(net, mv, bar, "b", type="CB")
    pp.create_line(net, bar, end, 3, "48-AL1/8-ST1A 20.0", parallel=2)
    pp.create_line(net, end, dead, 3, "48-AL1/8-ST1A 20.0", in_service=False)
    pp.create_switch(net, end, 1, "l")
    pp.create_load(net, lv, 1, name="near")
    pp.create_load(net, end, 2, scaling=0.5, name="far")
    pp.create_load(net, end, 9, in_service=False)
    pp.create_load(net, end, -1)
    pp.create_load(net, dead, 0.7)
    pp.create_sgen(net, end, 1)
    case = imported(net, overhead_rate=0.1, sector="norway_2017_public")
    assert case["delivery_points"]["peak_kw"].tolist() == [1000, 1000]
    assert case["switches"]["branch"].tolist() == ["trafo3w 0 lv", "switch 1"]
    near, far = engine.run(case).to_json()["delivery_points"]
    assert (near["interruptions"], far["interruptions"]) == pytest.approx((0.01, 0.01 + 2 * 3 * 0.1))
    assert (near["outage_h"], far["outage_h"]) == pytest.approx((0.24, 0.24 + 0.6 * 5))
    for said in (
        "1 delivery point with 700 kW",
        "Negative loads",
        "Rows of sgen",
        "parallel circuits",
        "reference load",
    ):
        assert said in case.setting("description")


@pytest.mark.parametrize(
    ("table", "column", "value", "message"),
    [
        ("switch", "closed", "False", "switch, index 0, closed: .* not true or false"),
        ("switch", "et", "x", "switch, index 0, et"),
        ("switch", "bus", 2, "not an end"),
        ("line", "to_bus", 99, "line, index 0, to_bus: .* not an index of the bus table"),
        ("line", "length_km", -1, "below 0"),
        ("load", "p_mw", None, "load, index 0, p_mw: A blank"),
        ("load", "p_mw", [1], "not a usable number"),
        ("load", "in_service", False, "no loads"),
        ("ext_grid", "in_service", False, "where supply enters"),
    ],
)
def test_faults_are_named(table, column, value, message):
    with pytest.raises(engine.CaseError, match=message):
        to_case(read_network("net.json", edited(table, column, value)))


def test_closed_loops_are_imported_with_one_warning():
    case = to_case(read_network("net.json", edited("switch", "closed", True))).case
    assert sum("form a closed loop" in each.message for each in case.warnings) == 1


@pytest.mark.parametrize("data", [b"", b"[]", b"{}", b'{"bus": 3}', b"[" * 100_000, pickle.dumps({"bus": []})], ids=len)
def test_other_files_are_refused(data):
    with pytest.raises(engine.CaseError, match="to_json"):
        read_network("net.json", data)


def test_no_module_that_the_file_names_is_imported():
    renamed = cigre().replace("pandas.core.frame", "this").replace("pandapower.auxiliary", "this")
    assert len(to_case(read_network("net.json", renamed.encode())).case["branches"]) == 17
    assert "this" not in sys.modules


@pytest.mark.parametrize("limits", [ReadLimits(rows=10), ReadLimits(upload_mb=0)])
def test_limits_hold(limits):
    with pytest.raises(engine.CaseError, match="the limit is"):
        read_network("net.json", cigre().encode(), limits)
