import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.views.common.formats import digits, energy, energy_unit, money, money_unit, multiple, odds, percent, spoken
from tests.support.prose import stumbles


@pytest.mark.parametrize(
    ("value", "text"),
    [(89129.2, "89,100"), (0.00019, "0.000190"), (999.6, "1,000"), (-2.5, "−2.50"), (0, "0"), (None, "–")],
)
def test_three_significant_digits(value, text):
    assert digits(value) == text


def test_the_unit_fits_the_rounded_value():
    assert money(999_700, "NOK") == "1 million NOK"
    assert money(43_514, "") == "43,500"
    assert energy(29_424.3) == "29.4 MWh"


def test_a_share_is_never_rounded_to_none_or_all():
    assert [percent(share) for share in (0.9999, 1, 0.00019, 0.943, 0)] == ["99.9 %", "100 %", "0.019 %", "94 %", "0 %"]


def test_running_text_has_no_needless_zeros():
    assert [spoken(each) for each in (2.9, 12, 100, 0.1, 1200, None)] == ["2.9", "12", "100", "0.1", "1,200", "–"]
    assert [money(each, "EUR") for each in (2.5, 5, 40, 2.5e6)] == ["2.50 EUR", "5 EUR", "40 EUR", "2.5 million EUR"]


def test_ratios_and_chances_are_round():
    assert [multiple(each) for each in (2.897, 1.04, 123)] == ["2.9 times", "1.04 times", "120 times"]
    chances = (1 / 8.66, 0.49, 0.4, 0.29, 1 / 2153)
    assert [odds(each) for each in chances] == ["one in 9", "one in 2", "4 in 10", "3 in 10", "one in 2,150"]


def test_a_figure_picks_its_own_unit():
    unit = money_unit([4.38e6], "NOK")
    assert unit(-35_500) == "−35,500 NOK"
    assert unit.marks([4.38e6, 5e5]) == ["4.38", "0.500"]
    assert unit.marks([4.38e6, 35_500, -12, 0], [False, True, True, True]) == ["4.38M", "+35.5k", "−12 NOK", "0"]
    assert energy_unit([29_400]).marks([29_400, 50]) == ["29.4 MWh", "50 kWh"]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.floats(1e-3, 1e12), st.floats(1, 1e12))
def test_a_spoken_sum_reads_back_within_its_rounding(value, largest):
    text = money_unit([largest], "")(value)
    number, _, word = text.partition(" ")
    size = {"": 1, "million": 1e6, "billion": 1e9}[word]
    assert float(number.replace(",", "")) * size == pytest.approx(value, rel=0.00501)
    assert not stumbles(text)
