"""A planner's own sector names, priced from the library."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.case import library
from engine.files.answers import mapping_to_fill_in, options_for
from engine.files.mapping import FileMapping, mapping_from_bytes
from engine.files.read import read_case
from tests.pages.driver import Dashboard

EVENTS = ("events.csv", b"id,delivery_point,rate_per_year,duration_h\nE,A,0.5,2\nF,B,1,3\n")


def files(first, second):
    rows = f"id,sector,average_kw,peak_kw,reference_kw\nA,{first},100,200,150\nB,{second},10,20,15\n"
    return [("delivery_points.csv", rows.encode()), EVENTS]


def read(given, **sectors):
    return read_case(given, options_for(mapping_from_bytes(FileMapping(sectors=sectors).to_bytes())))


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.sampled_from(list(library.table("sectors").ids)))
def test_an_own_name_costs_what_the_librarys_does(sector):
    own, named = read(files("Homes", "Mills"), Homes=sector, Mills=sector), read(files(sector, sector))
    assert list(own["sectors"].ids) == ["Homes", "Mills"] and own.currency == named.currency
    assert engine.run(own).eic == pytest.approx(engine.run(named).eic)


def test_a_namesake_of_the_librarys_is_asked_about_with_the_rest():
    with pytest.raises(engine.CaseError) as refused:
        read(files("residential", "Mills"))
    assert list(mapping_to_fill_in(refused.value.warnings).sectors) == ["residential", "Mills"]


def test_the_files_own_costs_stand():
    costs = ("damage_functions.csv", b"sector,duration_h,cost_per_kw\nMills,2,20\nMills,3,30\n")
    case = read([*files("Mills", "Mills"), costs], Mills="britain_all")
    assert engine.run(case).eic == pytest.approx(0.5 * 100 * 20 + 10 * 30)


def test_two_currencies_and_an_unknown_sector_are_refused():
    with pytest.raises(engine.CaseError, match="price_factor"):
        read(files("Homes", "Mills"), Homes="britain_all", Mills="australia_industrial")
    with pytest.raises(engine.CaseError, match=r'^mapping: For "Homes", "SECTOR" is not in the library'):
        read(files("Homes", "Mills"), Homes="SECTOR")


def test_the_dashboard_asks_for_a_country_and_forgets_the_kinds_of_the_last():
    board = Dashboard("industrial_customer").press("Open your own")
    board.widget("file_uploader", "Files").set_value([(*each, "") for each in files("residential", "Mills")])
    board.run().widget("selectbox", "Published costs from").set_value("Sweden")
    board.run().widget("selectbox", "“Mills” is priced as").set_value("sweden_industry")
    board.run().widget("selectbox", "Published costs from").set_value("Great Britain")
    case = board.run().press("Open the case").study.case
    assert case.currency == "GBP"
    assert engine.run(case).eic == pytest.approx((0.5 * 100 * 2 + 10 * 3) * 21.788)
