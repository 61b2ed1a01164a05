import io

import numpy as np
import pytest
from scipy.io import savemat

import engine
from engine.files.importers.matpower import convert
from engine.files.sheets.limits import ReadLimits
from tests.support.imports import by_point, case_of, said


def bus(number, kind, mw, kv=110):
    return [number, kind, mw, 0, 0, 0, 1, 1, 0, kv, 1, 1.1, 0.9]


def gen(at, most, status=1):
    return [at, 0, 0, 10, -10, 1, 100, status, most, 0]


def branch(one, other, x=0.1, mva=0, tap=0, status=1):
    return [one, other, 0.01, x, 0, mva, 0, 0, tap, 0, status]


FEEDER = {
    "bus": [bus(1, 3, 0), bus(5, 1, 2), bus(7, 1, 3, 20)],
    "gen": [gen(1, 99, status=0), gen(1, 50)],
    "branch": [branch(1, 5, mva=40), branch(5, 7)],
}


def script(fields, more=""):
    matrices = (
        f"mpc.{name} = [ % a comment's ] bracket\n" + "".join(" ".join(map(str, row)) + ";\n" for row in rows) + "];\n"
        for name, rows in fields.items()
    )
    return "function mpc = small\n%{\nmpc = 3\n%}\nmpc.version = '2';\nmpc.baseMVA = 100;\n" + "".join(matrices) + more


def binary(variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        {"a.m": script(FEEDER)},
        {"a.m": script(FEEDER).replace(" 110 ", ", 110, ...\n").replace("0.9;\n", "0.9; ").replace("\n", "\r\n")},
        {"a.mat": binary({"mpc": {"version": "2", "baseMVA": 100, **FEEDER}})},
    ],
)
def test_a_feeder_by_hand(files):
    case = case_of(convert, files)
    assert case["delivery_points"]["node"].tolist() == ["bus 5", "bus 7"]
    assert case["delivery_points"]["peak_kw"].tolist() == [2000, 3000]
    assert case["branches"]["rating_kw"] == pytest.approx([38_000, np.nan], nan_ok=True)
    assert case["sources"]["capacity_kw"].tolist() == [50_000]
    assert by_point(case, "outage_h") == pytest.approx([0.6 * 5 + 0.01 * 24] * 2)
    assert "every line is taken as 10 km" in said(case)
    assert by_point(case_of(convert, files, breakers=True), "interruptions") == pytest.approx([0.6, 0.61])


def test_a_mesh_has_breakers_units_and_reactances():
    fields = {
        "bus": [bus(1, 3, 0, 0), bus(2, 1, 10, 0), bus(3, 1, 4, 0), bus(4, 1, 0, 0)],
        "gen": [gen(1, 500), gen(4, 3)],
        "branch": [branch(1, 2, 0.1, 50), branch(1, 2, 0.3, 50, tap=1), branch(2, 3), branch(2, 4)],
    }
    case = case_of(convert, {"a.m": script(fields, "mpc.bus_name = {\n'A';\n'B 5%';\n'C''s';\n'D';\n};")})
    reactance = dict(zip(case["branches"]["id"], case["branches"]["reactance"], strict=True))
    assert reactance["branch 2 (1-2)"] / reactance["branch 1 (1-2)"] == pytest.approx(3)
    assert (case["units"]["node"].tolist(), case["units"]["capacity_kw"].tolist()) == (["D"], [3000])
    assert case["delivery_points"]["node"].tolist() == ["B 5%", "C's"]
    assert by_point(case, "interruptions") == pytest.approx([0, 0.6], abs=1e-3)  # both circuits at once: 2e-5


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.m", script(FEEDER, "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;"), "is code.*savecase"),
        ("a.m", script(FEEDER).replace("= 100;", "= 100 / 3;"), "is code"),
        ("a.m", script(FEEDER).replace(" 40 ", " 80/2 "), "branch, row 1: .* not plain numbers"),
        ("a.m", script(FEEDER).replace(" 40 ", " "), "branch, row 2: This has 11 numbers"),
        ("a.m", script(FEEDER).replace("5 7 ", "5 8 "), "branch, row 2, T_BUS: There is no such bus"),
        ("a.m", script(FEEDER).replace("'2'", "'3'"), 'version "3".*savecase'),
        ("a.m", "function [baseMVA, bus, gen, branch] = old\n", "version 1.*savecase"),
        ("a.m", "", "lacks mpc.baseMVA"),
        ("a.mat", binary({"baseMVA": 100, **FEEDER}), "version 1"),
        ("a.mat", binary({"other": 1}), "0 MATPOWER cases"),
        ("a.mat", binary({"mpc": FEEDER})[:-20], "cannot be converted"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "version 7.3.*-v7"),
        ("a.mat", b"text", "not a MAT-file"),
    ],
    ids=lambda value: str(len(value)),
)
def test_faults_are_named(name, data, message):
    with pytest.raises(engine.CaseError, match=message):
        case_of(convert, {name: data})


def test_limits_hold():
    with pytest.raises(engine.CaseError, match="the limit is 2"):
        case_of(convert, {"a.m": script(FEEDER)}, ReadLimits(rows=2))
    with pytest.raises(engine.CaseError, match="unpacks to"):
        case_of(convert, {"a.mat": binary({"mpc": {"bus": np.zeros(500_000)}})}, ReadLimits(unpacked_mb=1))
