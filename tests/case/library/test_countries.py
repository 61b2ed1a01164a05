from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.case.library import catalogue
from engine.case.library.surveys import SURVEYS, sectors_of
from engine.case.problems import CaseError
from engine.case.starter import Starter
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.views.costs.sources import about_sector, cost_sources, sources_section

# Per kW, from the published figures by hand.
BY_HAND = [
    ("britain_all", 2, 2 * 21_788 / 1000),
    ("britain_all", 48, 48 * 21_788 / 1000),
    ("netherlands_all", 0.25, 0.25 * 68_887 / 1000),
    ("sweden_residential", 3, 1.95 + 3 * 5.84),
    ("sweden_agriculture", 3, 9.78 + 3 * 34.35),
    ("sweden_industry", 0.01, 70.75 + 0.01 * 159.96),
    ("sweden_commercial", 30, 17.78 + 30 * 175.06),
    ("sweden_public", 3, 7.65 + 3 * 96.97),
    ("us_residential", 0.25, 0.25 * 5.9),
    ("us_residential", 4, 4 * 1.6),
    ("us_small_business", 2, 295 + (4 * 214.3 - 295) / 3),
    ("us_large_business", 24, 16 * 12.7 + (16 * 12.7 - 8 * 12.9)),
    ("australia_residential", 3, 3 * 41.48),
    ("australia_agriculture", 3, 3 * 22.25),
    ("australia_commercial", 0.1, 0.1 * 34.39),
    ("australia_industrial", 20, 20 * 33.49),
]


def starter(sector, hours=4):
    return Starter("", {"average_kw": 100}, 2, hours, sector, typical=False)


@pytest.mark.parametrize(("sector", "hours", "per_kw"), BY_HAND)
def test_costs_match_a_hand_calculation(sector, hours, per_kw):
    assert Solver(starter(sector, hours).case()).run().eic == pytest.approx(2 * 100 * per_kw)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from([sector for sector, *_ in BY_HAND]), st.floats(0, 100), st.floats(0.01, 100))
def test_a_longer_interruption_costs_more(sector, hours, more):
    assert catalogue.damage(sector)(hours + more) > catalogue.damage(sector)(hours)


@pytest.mark.parametrize(
    ("country", "currency", "year", "second_hand"),
    [
        ("Great Britain", "GBP", 2020, False),
        ("Sweden", "SEK", None, True),
        ("United States", "USD", 2013, True),
        ("Netherlands", "EUR", None, False),
        ("Australia", "AUD", 2024, True),
    ],
)
def test_a_country_sets_the_money_and_results_name_the_source(country, currency, year, second_hand):
    assert SURVEYS[country].second_hand == second_hand
    for sector in sectors_of(country):
        case = starter(sector).case()
        assert (case.currency, case.setting("price_year")) == (currency, year)
        for said in (" ".join(cost_sources(case)), " ".join(about_sector(sector))):
            assert f"{currency} of {year or 'an unstated year'}" in said
            assert ("Second-hand" in said) == second_hand
        assert ("Second-hand" in sources_section(case).answer) == second_hand


def test_an_unstated_year_is_not_taken_for_the_studys():
    dated = replace(starter("sweden_public"), price_year=2022)
    with pytest.raises(CaseError, match="Fill in the price factor"):
        dated.case()
    case = replace(dated, price_factor=1.1546).case()
    assert Solver(case).run().eic == pytest.approx(200 * 1.1546 * (7.65 + 4 * 96.97))
    assert "SEK of an unstated year, times 1.1546" in cost_sources(case)[0]


def test_countries_mix_only_with_a_factor():
    case = starter("sweden_public").case()
    assert catalogue.conversion(case, "sweden_industry") is None
    with pytest.raises(CaseError, match="EUR of an unstated year"):
        catalogue.with_sector(case, "netherlands_all")


def test_what_is_left_out_is_said():
    assert "18.55 GBP for an interruption and 27 GBP for an hour" in about_sector("britain_all")[-1]
    assert "give 0.46 " in about_sector("sweden_industry")[-1]  # 324.71 of 710.59
    case = starter("sweden_industry").case()
    planned = case["events"].assigned(0, "planned", True)
    assert "notified interruptions are left out" in str(*validated(case.replaced(planned)).warnings)
    assert not validated(case.replaced(planned.assigned(0, "planned_cost_factor", 0.46))).warnings


def test_a_peak_alone_is_warned_of():
    case = starter("britain_all").case()
    points = case["delivery_points"].assigned(0, "average_kw", None).assigned(0, "peak_kw", 100.0)
    assert "overstates the cost" in str(*validated(case.replaced(points)).warnings)
