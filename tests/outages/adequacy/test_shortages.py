"""Shortages as every method, the command line and the validation see them."""

import json

import numpy as np
import pytest
from pytest import approx

from engine.api import run
from engine.case.scenario import Scenario
from engine.cli import main
from engine.methods.names import METHODS
from engine.methods.solver import Solver
from engine.views.supply.capacity_shortage import shortage_section
from tests.outages.adequacy.systems import B_LOAD, B_UNITS, MW, hourly, system, tables, unit
from tests.support.builders import build, damage, point, problems, sample

FIXED = Scenario()
for variable in ("duration", "load", "cost"):
    FIXED = FIXED.set("distribution", "fixed", variable)

CASES = {
    "hourly": lambda: system(B_UNITS, B_LOAD, damage_functions=damage("shop", (0, 5), (4, 10), (24, 200))),
    "profile": lambda: sample("generation_adequacy"),
}
MOVED = Scenario().set("failure_rate", 2).set("duration", 0.7).set("load", 1.05).set("forecast_spread", 0.03)


def test_appendix_b_from_three_files(tmp_path, capsys):
    (tmp_path / "units.csv").write_text(
        "id,capacity_kw,unavailability,repair_h,count\nA,100000,0.01,48,1\nB,150000,0.02,48,1\nC,200000,0.03,60,1\n"
    )
    (tmp_path / "delivery_points.csv").write_text("id,sector\nP,residential\n")
    rows = "".join(f"P,{hour},{mw * MW:.0f}\n" for hour, mw in enumerate(B_LOAD, 1))
    (tmp_path / "hourly_load.csv").write_text("delivery_point,hour,load_kw\n" + rows)
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(tmp_path), "--json"])
    found = json.loads(capsys.readouterr().out)["adequacy"]
    assert [found["lole_days"], found["lole_h"]] == approx([0.248788, 3.803962], abs=1e-6)


@pytest.mark.parametrize(
    ("orders", "warned"), [((1, 2), True), ((1, None), True), ((1, 1), False), ((None, None), False)]
)
def test_a_shed_order_between_points_is_said_to_be_unused(orders, warned):
    points = [point(name, shed_order=order) for name, order in zip("PQ", orders, strict=True)]
    result = run(build(delivery_points=points, events=[], units=[unit(1, 0.01)]))
    assert any("shed_order" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("scenario", [Scenario(), MOVED])
def test_yearly_values_are_the_indices(name, scenario):
    result = run(CASES[name](), scenario=scenario)
    found = result.details["adequacy"]
    yearly = [found[key] * 8760 / found["period_h"] for key in ("frequency", "lole_h", "eens_kwh", "ecost")]
    assert [result.system[key] for key in ("saifi", "saidi_h", "eens_kwh", "eic")] == approx(yearly)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("method", [each for each in METHODS if each not in ("fuzzy", "monte-carlo", "chronological")])
def test_every_expectation_has_the_energy(name, method):
    result = run(CASES[name](), method)
    found = result.details["adequacy"]
    assert result.system["eens_kwh"] == approx(found["eens_kwh"] * 8760 / found["period_h"])


@pytest.mark.parametrize("name", CASES)
def test_monte_carlo_agrees(name):
    case = CASES[name]()
    drawn, expected = run(case, "monte-carlo", scenario=FIXED, years=20_000), run(case)
    for key in ("saifi", "saidi_h", "eens_kwh", "eic"):
        assert abs(drawn.system[key] - expected.system[key]) < 4 * drawn.details["standard_error"][key]


def test_the_fuzzy_range_derives_the_shortages_anew():
    case, scenario = CASES["hourly"](), Scenario()
    for variable in ("failure_rate", "duration", "load"):
        scenario = scenario.set(variable, scenario.corners(case, variable)[-1])
    highest = run(case, "fuzzy").details["corners"]["eens_kwh"][-1]
    assert highest == approx(run(case, scenario=scenario).system["eens_kwh"])


def test_points_share_by_their_load_in_the_hour():
    # With U10 out, 3 of 8 MW are shed in the first hour and none in the second.
    points = [{"id": "P", "sector": "shop"}, point("Q", peak_kw=2 * MW)]
    result = run(system([unit(10, 0.1), unit(5, 0)], [6, 1], delivery_points=points))
    assert result.delivery_points["eens_kwh"].tolist() == approx(4380 * 0.1 * 3 * MW * np.array([0.75, 0.25]))


def test_a_peak_far_above_the_average_keeps_its_energy():
    assert run(system([unit(10, 0.1)], [9, 0, 0])).system["eens_kwh"] == approx(2920 * 0.1 * 9 * MW)


@pytest.mark.parametrize(
    ("units", "loads", "eens_kwh"),
    [
        ([unit(10, 0)], [10], 0),
        ([unit(10, 0.1)], [0], 0),
        ([unit(10, 0)], [11], 8760 * MW),
        ([unit(10, 1)], [1], 8760 * MW),
        ([unit(10, 0.1, count=0)], [1], 8760 * MW),
    ],
)
def test_never_or_always_short(units, loads, eens_kwh):
    case = system(units, loads, {"risk_target": 0.1})
    assert run(case).system["eens_kwh"] == approx(eens_kwh)
    assert (run(case, "monte-carlo", years=200).eic > 0) == (eens_kwh > 0)
    assert ("always carry" in shortage_section(Solver(case), "time-correlated", "existing").answer) == (eens_kwh == 0)


@pytest.mark.parametrize(
    ("table", "rows", "words"),
    [
        ("hourly_load", hourly([1, 2, 3])[::2], "no load for hour 2"),
        ("hourly_load", hourly([1, 2])[1:], "no load for hour 1"),
        ("hourly_load", hourly([1, 2]) + hourly([1]), "already in row 2"),
        ("derated_states", [{"unit": "U100", "lost_kw": 100 * MW, "probability": 0.1}], "less than the unit's"),
        ("derated_states", [{"unit": "U100", "lost_kw": MW, "probability": 0.995}], "more than 1"),
        ("maintenance", [{"unit": "U100", "first_day": 2, "last_day": 1}], "before the first"),
        ("maintenance", [{"unit": "U100", "first_day": 1, "last_day": 2}] * 2, "but units has 1"),
    ],
)
def test_faulty_tables_are_refused(table, rows, words):
    found = problems(**tables(B_UNITS, [1, 2], **{table: rows}))
    assert any(each.table == table and words in each.message and each.row for each in found)
