"""Ratings, generation, coordinates and switches of pandapower networks, and files that a release got wrong."""

import json
from copy import deepcopy
from functools import cache
from pathlib import Path

import numpy as np
import pandapower as pp
import pytest
from pandapower import networks
from pandapower.protection import example_grids
from pandapower.protection.protection_devices.fuse import Fuse
from typer.testing import CliRunner

import engine
from engine.cli import app
from engine.files.importers.pandapower import convert
from tests.support.imports import by_point, case_of, said

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
FAULTS = Path(__file__).with_name("pandapower_faults")
empty = cache(pp.create_empty_network)


def imported(net, **fixes):
    return case_of(convert, {"net.json": pp.to_json(net)}, **fixes)


def fault(name, **fixes):
    return case_of(convert, {"net.json": (FAULTS / f"{name}.json").read_bytes()}, **fixes)


def feeder(ka=(0.2, 0.2), mw=1.0, **line):
    """Two overhead lines of 2 km in a row at 20 kV, with a load at the end."""
    net = deepcopy(empty())
    pp.create_buses(net, 3, 20)
    pp.create_ext_grid(net, 0)
    for at, most in enumerate(ka):
        pp.create_line_from_parameters(net, at, at + 1, 2, 0.1, 0.4, 0, most, type="ol", **line)
    pp.create_load(net, 2, mw)
    return net


@pytest.mark.parametrize(
    ("name", "fixes", "saifi", "saidi_h", "words"),
    [
        ("trafo3w_tertiary_out", {}, 2 * 0.06 + 0.01, 0.12 * 5 + 0.01 * 24, "Windings of trafo3w left out"),
        ("asymmetric_loads_only", {}, 0.6, 3, ""),
        ("tie_out_of_service", {}, 0.6, 0.3 * 5 + 0.3 * (1 + 5) / 2, "Not done: take each as a tie"),
        ("tie_out_of_service", {"ties": True}, 0.6, 0.6 * 1, "Done: take each as a tie"),
        ("placeholder_lengths", {}, 0.12, 0.6, "lengths look like placeholders"),
    ],
)
def test_files_that_were_read_wrongly(name, fixes, saifi, saidi_h, words):
    case = fault(name, **fixes)
    system = engine.run(case).system
    assert (system["saifi"], system["saidi_h"]) == pytest.approx((saifi, saidi_h))
    assert words in said(case)


@pytest.mark.parametrize("target", ["case.xlsx", "case.zip"])
def test_names_that_are_equal_as_numbers_survive_saving(target, tmp_path):
    CliRunner().invoke(app, ["convert", str(FAULTS / "converted_case_unreadable.json"), str(tmp_path / target)])
    assert engine.run(engine.load_case(tmp_path / target)).system["saifi"] == pytest.approx(0.06 * (1 + 2 + 3) / 3)


def test_measures_are_found_below_parallel_transformers():
    result = CliRunner().invoke(app, ["suggest", str(FAULTS / "parallel_transformers_block_suggest.json")])
    assert result.exit_code == 0
    assert "1 measure" in result.output


def test_loads_of_every_kind():
    net = feeder()
    pp.create_asymmetric_load(net, 1, 0.01, 0.02, scaling=2)
    pp.create_motor(net, 1, 0.09, 0.9, efficiency_percent=90, loading_percent=50)
    assert imported(net)["delivery_points"]["peak_kw"] == pytest.approx([1000, 60, 50])


def test_every_type_of_switch():
    net, types = feeder(), ["CB", "CB_DTOC", "CB_IDMT", "CB_IDTOC", "fuse", "LS", "LBS", "DS", None, "LS"]
    for kind in types:
        pp.create_switch(net, 2, pp.create_bus(net, 20), "b", type=kind)
    Fuse(net, 9, "Siemens NH-2-315")
    case = imported(net)
    assert case["switches"]["kind"].tolist() == ["breaker"] * 4 + ["fuse"] + ["disconnector"] * 4 + ["fuse"]
    assert "no known type, taken as disconnectors: 1." in said(case)
    assert set(imported(example_grids.idmt_relay_net())["switches"]["kind"]) == {"breaker"}


def test_ratings_by_hand():
    case = imported(feeder((0.2, 99999), df=0.8, parallel=2))
    assert case["branches"]["rating_kw"] == pytest.approx([3**0.5 * 20 * 200 * 0.8 * 2 * 0.95, np.nan], nan_ok=True)
    assert not case["branches"].given("reactance").any()
    assert "power factor of 0.95" in said(case)


def test_a_rating_that_the_intact_network_breaks_waits_to_be_accepted():
    net = feeder((0.01, 0.2))  # 329 kW under 1,000
    held, applied = imported(net), imported(net, exceeded_ratings=True)
    assert held["branches"].given("rating_kw").tolist() == [False, True]
    assert "above the rating of line 0" in said(held)
    assert by_point(held, "outage_h") == pytest.approx([4 * 0.06 * 5])
    assert applied["branches"].given("rating_kw").all()
    assert by_point(applied, "outage_h")[0] > 100


def test_reactances_divide_a_mesh_as_pandapowers_own_flow_does():
    net = feeder((0.5, 0.5), mw=5)
    high = pp.create_bus(net, 110)
    net.ext_grid["bus"] = high
    pp.create_transformer(net, high, 0, "25 MVA 110/20 kV")
    pp.create_transformer3w_from_parameters(
        net, high, 2, pp.create_bus(net, 10), 110, 20, 10, 40, 30, 20, 12, 9, 10, 0, 0, 0, 0, 0, shift_mv_degree=150
    )
    pp.rundcpp(net)
    branches = imported(net)["branches"]
    x = dict(zip(branches["id"], branches["reactance"], strict=True))
    direct, around = x["trafo3w 0 hv"] + x["trafo3w 0 mv"], x["trafo 0"] + x["line 0"] + x["line 1"]
    assert 5 * direct / (direct + around) == pytest.approx(net.res_line.p_from_mw[0], rel=1e-3)
    assert branches["rating_kw"][2:] == pytest.approx([23_750, 38_000, 28_500, 19_000])


def test_nothing_runs_on_through_an_outage_unasked():
    net = feeder()
    bare = engine.run(imported(net)).system["eens_kwh"]
    pp.create_sgen(net, 2, 0.5, type="PV")
    pp.create_sgen(net, 2, 0.2, type="CHP")
    pp.create_storage(net, 2, 0, 4, sn_mva=0.3, soc_percent=50, min_e_mwh=0.5)
    pp.create_gen(net, 1, 0.1, max_p_mw=2)
    case = imported(net)
    assert case["units"]["capacity_kw"].tolist() == [2000]
    assert engine.run(case).system["eens_kwh"] == pytest.approx(bare)
    point = imported(net, local_generation=True, standby=True)["delivery_points"].record(0)
    assert [point[key] for key in ("local_generation_kw", "standby_kw", "standby_kwh")] == [200, 300, 1500]
    assert imported(net, islanding=True).setting("islanding")


def test_true_positions_are_degrees_and_drawings_are_not():
    town = imported(networks.mv_oberrhein())
    assert len(town["nodes"]) == 179
    assert (town["nodes"]["longitude"][0], town["nodes"]["latitude"][0]) == pytest.approx((7.8, 48.4), abs=0.2)
    assert town["branches"].given("rating_kw").all()
    assert imported(networks.create_cigre_network_mv())["nodes"].used_columns == ["id", "x", "y"]


@pytest.mark.parametrize(("step", "column"), [(2 / 111.2, "latitude"), (1, "y"), (2000, "y")])
def test_the_coordinates_of_pandapower_2(step, column):
    net = json.loads(pp.to_json(feeder()))
    frame = {"columns": ["x", "y"], "index": [2, 1, 0], "data": [[10, at * step] for at in (2, 1, 0)]}
    net["_object"]["bus_geodata"] = {"_object": json.dumps(frame)}
    nodes = case_of(convert, {"net.json": json.dumps(net)})["nodes"]
    assert dict(zip(nodes["id"], nodes[column], strict=True)) == {f"bus {at}": at * step for at in range(3)}
