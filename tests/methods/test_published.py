import numpy as np
import pytest

from engine import run
from engine.case.table import Table
from tests.support.builders import damage, sample
from tests.support.published import CORRELATIONS, RECOMPUTED_TOLERANCE, VALUES
from tests.support.validation_table import PAGE, page


def name_of(value):
    return f"{value.case}, {value.method}, {value.quantity}"


def rounds_to(found, printed):
    return f"{found:.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize("value", [each for each in VALUES if each.recomputed], ids=name_of)
def test_recomputed_value(value):
    found = value.compute()
    if not (value.or_printed_digit and rounds_to(found, value.recomputed)):
        assert found == pytest.approx(float(value.recomputed), rel=RECOMPUTED_TOLERANCE)


@pytest.mark.parametrize("value", [each for each in VALUES if each.published and not each.known_gap], ids=name_of)
def test_published_value(value):
    found = value.compute()
    if not (value.or_printed_digit and rounds_to(found, value.published)):
        assert found == pytest.approx(float(value.published), rel=value.tolerance)


@pytest.mark.parametrize("value", [each for each in VALUES if each.known_gap], ids=name_of)
def test_a_known_gap_is_as_stated(value):
    assert f"{value.compute() / float(value.published) - 1:+.2%}" == value.known_gap


@pytest.mark.parametrize("value", CORRELATIONS, ids=name_of)
def test_correlation(value):
    assert rounds_to(value.compute(), value.recomputed)
    assert np.sign(value.compute()) == np.sign(float(value.published))


@pytest.mark.parametrize(
    ("alternative", "interruptions", "outage_h"),
    [
        ("existing", [2.2] * 4, [6] * 4),
        ("fuses", [1, 1.4, 1.2, 1], [3.6, 4.4, 4, 3.6]),
        ("disconnectors", [1, 1.4, 1.2, 1], [1.5, 2.65, 3.3, 3.6]),
        ("reserve", [1, 1.4, 1.2, 1], [1.5, 1.95, 2.25, 1.5]),
    ],
)
def test_load_points_of_the_four_load_feeder(alternative, interruptions, outage_h):
    points = run(sample("four_load_feeder"), alternative=alternative).delivery_points
    assert points["id"].tolist() == list("ABCD")
    assert points["interruptions"].tolist() == pytest.approx(interruptions)
    assert points["outage_h"].tolist() == pytest.approx(outage_h)


@pytest.mark.parametrize(
    ("alternative", "eic"), [("existing", 932441), ("fuses", 592744), ("disconnectors", 392571), ("reserve", 288911)]
)
def test_cost_of_the_four_load_feeder(alternative, eic):
    """The independent calculation mixes Eassa's sectors unrounded; the sample holds the printed mix, 0.02 % lower."""
    mix = damage("alexandria_mix", (1 / 60, 1.6921), (1 / 3, 4.5112), (1, 13.6322), (4, 42.5365), (8, 102.9522))
    case = sample("four_load_feeder").replaced(Table.from_records("damage_functions", mix))
    assert run(case, alternative=alternative).eic == pytest.approx(eic, abs=0.5)


def test_the_validation_table_is_current():
    assert page() == PAGE.read_text(encoding="utf-8"), "Run: python -m tests.support.validation_table"
