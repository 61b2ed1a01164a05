from dataclasses import replace

import pytest

from engine.case import library
from engine.case.problems import CaseError
from engine.case.starter import Starter, loads_needed
from engine.methods.solver import Solver

SHOP = Starter("Shop", {"average_kw": 100}, 2, 4, "commercial", typical=False)


def eic(starter):
    return Solver(starter.case()).run().eic


def test_a_library_sector_matches_a_hand_calculation():
    assert eic(SHOP) == pytest.approx(2 * 100 * 4 * 40.4)
    assert (SHOP.case().currency, SHOP.case().setting("price_year")) == ("NOK", 1995)


def test_own_costs_match_a_hand_calculation():
    own = replace(SHOP, sector="", own_costs={0: None, 1: 10, 4: None, 8: 80}, currency="EUR")
    assert eic(own) == pytest.approx(2 * 100 * 40)


@pytest.mark.parametrize("prices", [{"currency": "EUR"}, {"price_year": 2025}])
def test_other_prices_need_a_factor(prices):
    with pytest.raises(CaseError, match="price factor"):
        replace(SHOP, **prices).case()
    assert eic(replace(SHOP, **prices, price_factor=0.2)) == pytest.approx(0.2 * eic(SHOP))


def test_a_factor_is_not_applied_to_the_sectors_own_prices():
    assert eic(replace(SHOP, currency="nok", price_factor=3)) == pytest.approx(eic(SHOP))


@pytest.mark.parametrize("sector", library.table("sectors").ids)
def test_every_library_sector_builds(sector):
    case = Starter("", dict.fromkeys(loads_needed(sector), 100), 2, 4, sector).case()
    assert Solver(case).run(method="traditional").eens_kwh == pytest.approx(800)


def test_blanks_are_named():
    with pytest.raises(CaseError, match="Fill in the average load and the mean duration"):
        replace(SHOP, loads={}, duration_h=None).case()
