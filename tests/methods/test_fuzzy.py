import pytest

from engine import run
from engine.methods.fuzzy import FuzzyNumber
from tests.support.builders import build, damage, event


@pytest.mark.parametrize(
    ("corners", "certainty"),
    [((1, 2, 3, 4), 1), ((-4, -3, -2, 0), 0), ((-3, -1, 1, 3), 0.5), ((-1, 1, 2, 4), 1 - 0.25 / 3), ((2, 2, 2, 2), 1)],
)
def test_certainty_is_the_share_of_the_area_above_zero(corners, certainty):
    assert FuzzyNumber.trapezoid(corners).certainty == pytest.approx(certainty, abs=1e-6)


def test_independent_numbers_subtract_crosswise():
    assert (FuzzyNumber.trapezoid([10, 20, 30, 40]) - FuzzyNumber.trapezoid([1, 2, 4, 8])).corners == [2, 16, 28, 39]


def test_corners_of_a_linear_cost_are_products_of_the_default_corners():
    result = run(build(), "fuzzy")
    corners = [2000 * each for each in (0.5 * 0.4 * 0.9 * 0.25, 0.8 * 0.8 * 0.95 * 0.5, 1.2 * 1.2 * 1.05 * 1.5, 4.62)]
    assert result.details["corners"]["eic"] == pytest.approx(corners)
    assert result.eic == pytest.approx((corners[1] + corners[2]) / 2)
    assert result.details["corners"]["iear"] == pytest.approx([2.5, 5, 15, 17.5])
    assert result.system["iear"] == pytest.approx(result.eic / result.eens_kwh)


def test_load_corners_pass_through_the_capacity_left():
    corners = run(build(events=[event(capacity_kw=100)]), "fuzzy").details["corners"]
    assert corners["epns_kw"] == pytest.approx([0, 0, 1.2 * 5, 1.5 * 10])


def test_the_cost_per_kwh_is_highest_for_the_shortest_duration_when_cost_is_level():
    case = build(damage_functions=damage("shop", (0, 8), (10, 8)))
    by_hand = [0.25 * 8 / 3.2, 0.5 * 8 / 2.4, 1.5 * 8 / 1.6, 1.75 * 8 / 0.8]
    assert run(case, "fuzzy").details["corners"]["iear"] == pytest.approx(by_hand)
