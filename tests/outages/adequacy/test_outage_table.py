"""The outage table against EPRI EL-1773 and the textbook examples 15 to 20."""

import numpy as np
import pytest
from pytest import approx

from engine.case.scenario import Scenario
from tests.outages.adequacy.systems import B_UNITS, C_STEP, C_UNITS, MW, adequacy, numbers, unit

EX_17 = [unit(25, 0.02, 1 / 0.49, 2), unit(50, 0.02, 1 / 0.49)]


def table_of(units, study=None, **more):
    found = adequacy(units, [1], study, **more)
    return found.risk.fleet.table(found.cache)


def rows(table, mw):
    return np.round(numbers(mw) * MW / table.step_kw).astype(int)


def derated(name, lost_mw, probability):
    return {"unit": name, "lost_kw": lost_mw * MW, "probability": probability}


def test_appendix_b():
    table = table_of(B_UNITS)
    at = rows(table, "50 100 150 200 250 300 350 400 450")
    assert table.step_kw == 50 * MW
    assert table.probability[at] == approx(numbers("58906 58906 49400 30194 1088 894 600 6 6") / 1e6, abs=1e-6)
    assert 24 * table.frequency[at] == approx(numbers("25998 25998 21460 12192 993 802 540 8 8") / 1e6, abs=1e-6)
    shortfall = table.shortfall(numbers("187 238 255 306 340") * MW) / MW
    assert shortfall == approx([0.063678, 0.116644, 0.280670, 1.935800, 3.615400], abs=1e-6)


def test_appendix_c():
    table = table_of(C_UNITS, C_STEP)
    at = rows(table, "25 400 575 1000")
    assert table.probability[at] == approx([0.7384781, 0.2662495, 0.08284544, 0.005281849], rel=1e-5)
    assert table.tail[at + 1] == approx([7.621522, 1.417428, 0.5235456, 0.02203903], rel=1e-5)
    assert 24 * table.frequency[at] == approx([0.1661968, 0.06728099, 0.05238625, 0.005297846], rel=1e-5)
    assert table.shortfall(np.array(2850.0 * MW)) == approx(14745.548, abs=1e-3)


def test_example_15():
    table = table_of([unit(3, 0.02, count=2), unit(5, 0.02)])
    assert table.probability[rows(table, "3 5 6 8 11")] == approx([0.058808, 0.020392, 0.001184, 0.000792, 8e-6])


def test_example_16_has_a_derated_state():
    table = table_of([unit(25, 0.02, count=2), unit(50, 0.007)], derated_states=[derated("U50", 20, 0.033)])
    published = numbers(".078016 .0463228 .0086908 .0073972 .0002904 .0002772 .0000028")
    assert table.probability[rows(table, "20 25 45 50 70 75 100")] == approx(published)


def test_a_derated_state_is_entered_as_often_as_it_is_left():
    table = table_of([unit(50, 0.01, 2)], derated_states=[derated("U50", 25, 0.04) | {"repair_h": 10}])
    assert table.frequency == approx([0, 0.01 / 48 + 0.04 / 10, 0.01 / 48, 0])


def test_example_17():
    table = table_of(EX_17)
    exactly = -np.diff(table.probability)
    assert exactly == approx([0.941192, 0.038416, 0.0196, 0.000784, 8e-6])
    # The end states are left only one way, so their published frequencies are those of the table.
    assert 24 * table.frequency[[1, 4]] == approx([0.02823576, 0.00001176])
    # Outages of 75 MW or more end when either of two units is repaired.
    assert 24 * table.frequency[3] == approx(0.000784 * 0.98 + 8e-6 * 0.49)


def test_example_18():
    peaks = np.repeat([57, 52, 46, 41, 34], [12, 83, 107, 116, 47])
    assert adequacy(EX_17, np.repeat(peaks, 24)).indices["lole_days"] == approx(2.15108, abs=1e-5)


def test_example_19():
    loads = 40 - 30 * (np.arange(300) + 0.5) / 300  # its 100 hours, three times as finely
    found = adequacy([unit(30, 0.05), unit(20, 0.05)], loads, derated_states=[derated("U30", 15, 0.1)]).indices
    assert [found["lole_h"] / 3, found["eens_kwh"] / 3] == approx([6.8333, 54167], rel=1e-5)
    assert found["energy_share_lost"] == approx(0.021667, abs=1e-6)


@pytest.mark.parametrize(
    ("added", "peaks", "published"),
    [
        (0, "100 120 140 160 180 200", ".00121 .002005 .08686 .1506 3.447 6.083"),
        (1, "140 160 180 200 220 240 250", ".001301 .002625 .06858 .1505 2.058 4.853 6.083"),
        (2, "200 220 240 250 260 280 300", ".002996 .03615 .1361 .18 .661 3.566 6.082"),
        (3, "240 280 320 340 350", ".00298 .1075 2.248 4.88 6.083"),
    ],
)
def test_example_20(added, peaks, published):
    table = table_of([unit(40, 0.01, count=5), unit(50, 0.01, count=added)])
    curve = 1 - 0.6 * (np.arange(100_000) + 0.5) / 100_000  # continuous in the example
    found = [365 * table.chance(peak * MW * curve).mean() for peak in numbers(peaks)]
    assert found == approx(numbers(published), rel=1e-3)


def test_95_days_up_and_5_down():
    assert 24 * table_of([unit(10, 0.05, 5)]).frequency[1] == approx(0.01)


def test_multipliers_act_on_the_rate_and_the_repair_time():
    scenario = Scenario().set("failure_rate", 2, "U10").set("duration", 3)
    table = table_of([unit(10, 0.05, 5)], scenario=scenario)
    assert [table.probability[1], 24 * table.frequency[1]] == approx([15 / 62.5, 1 / 62.5])  # 47.5 days up, 15 down
