import json
from pathlib import Path

import numpy as np
import pytest

import engine

REGISTER = """Asset ID,Type,Installed,Failed,Removed
M1,Open_line,1950,2004,
M1,Open_line,2004,,
M2,Open_line,1971,,
a,Open_line,1970,2011,
b,Open_line,1985,2016,
c,Open_line,1960,,2012
M3,forest_line,1988,,
d,forest_line,1980,2010,
"""
YEARS = ("--from", "2000", "--until", "2019")


def fit(gridworth, text, *flags):
    Path("register.csv").write_text(text)
    return gridworth("fit", "lives", "register.csv", *flags)


def test_open_questions_name_their_flags(gridworth):
    found = fit(gridworth, REGISTER)
    assert found.status == 2 and "--from" in found.err and "--until" in found.err


def test_json_by_type_with_warnings(gridworth):
    found = fit(gridworth, REGISTER, *YEARS, "--json")
    lines, forest = json.loads(found.out)["types"]
    assert (lines["assets"], lines["failures"], len(lines["laws"])) == (6, 3, 4)
    (law,) = forest["laws"]
    years = 20 + 10.5
    assert (law["law"], law["scale"], law["shape"]) == ("exponential", years, None)
    assert law["log_likelihood"] == pytest.approx(-np.log(years) - 1)
    assert "poor condition" in found.err and "two or more different ages" in found.err


def test_no_failure_is_refused(gridworth):
    found = fit(gridworth, "age,failed,entry_age\n10,0,0\n")
    assert found.status == 2 and "no law can be fitted" in found.err


def test_into_a_case(gridworth):
    found = fit(gridworth, REGISTER, *YEARS, "--into", "rural_feeder", "--out", "aged", "--json")
    (law,) = (each for each in json.loads(found.out)["types"][0]["laws"] if each["law"] == "weibull")
    case = engine.load_case("aged")
    types = case["component_types"]
    assert types["life_law"].tolist() == ["", "weibull", ""] and types["life_mode"][1] == "end_of_life"
    assert (types["life_scale_years"][1], types["life_shape"][1]) == pytest.approx((law["scale"], law["shape"]))
    assert case["branches"].given("installed_year").tolist()[:4] == [True, False, True, False]
    assert case["branches"]["installed_year"][[0, 2]].tolist() == [2004, 1988]
    assert "branch M2, as the register gives them another type" in found.err
    refused = fit(gridworth, REGISTER, *YEARS, "--into", "rural_feeder", "--out", "b", "--target", "forest_line")
    assert refused.status == 2 and "--law" in refused.err


def test_a_time_zone_is_refused(gridworth):
    found = fit(gridworth, REGISTER, *YEARS, "--zone", "Europe/Oslo")
    assert found.status == 2 and "--zone" in found.err


@pytest.mark.parametrize("flag", [("--law", "normal"), ("--mode", "repairable"), ("--target", "Open_line")])
def test_flags_of_the_law_are_refused_when_only_years_go_in(gridworth, flag):
    found = fit(gridworth, REGISTER, *YEARS, "--into", "rural_feeder", "--out", "aged", "--part", "years", *flag)
    assert found.status == 2 and "--part law" in found.err
