import pytest

from engine.views.common.formats import digits, energy, money, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [(89129.2, "89,100"), (0.00019, "0.000190"), (999.6, "1,000"), (-2.5, "−2.50"), (0, "0"), (None, "–")],
)
def test_three_significant_digits(value, text):
    assert digits(value) == text


def test_the_unit_fits_the_rounded_value():
    assert money(999_700, "NOK") == "1.00 million NOK"
    assert money(43_514, "") == "43,500"
    assert energy(29_424.3) == "29.4 MWh"


def test_a_share_is_never_rounded_to_none_or_all():
    assert [percent(share) for share in (0.9999, 1, 0.00019, 0.943, 0)] == ["99.9 %", "100 %", "0.019 %", "94 %", "0 %"]
