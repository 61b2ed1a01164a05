import numpy as np
import pytest

from engine.case.demand.damage import Damage, read_damage
from tests.support.builders import build


def through(*points):
    return Damage.through(*np.array(points, dtype=float).T)


@pytest.mark.parametrize(
    ("points", "hours", "costs"),
    [
        ([(1, 10), (4, 16)], [0, 0.5, 1, 2.5, 4, 6], [0, 5, 10, 13, 16, 20]),
        ([(4, 16), (1, 10)], [2.5], [13]),
        ([(0, 6), (2, 10)], [0, 1], [6, 8]),
        ([(1, 10), (1, 30), (2, 40)], [0.9, 1, 1.5], [9, 30, 35]),
        ([(1, 10), (2, 8)], [1.5, 50], [9, 8]),
        ([(0, 7)], [0, 9], [7, 7]),
        ([(0.9, 9), (0.9, 30)], [0.3 * 3], [30]),
    ],
    ids=["plain", "unsorted", "start-up cost", "jump", "falling end stays level", "constant", "jump met by rounding"],
)
def test_cost_by_duration(points, hours, costs):
    assert through(*points)(np.array(hours)) == pytest.approx(costs)


def test_a_point_per_kwh_is_interpolated_in_money_per_kw():
    rows = [{"sector": "shop", "duration_h": hours, "cost_per_kwh": cost} for hours, cost in ((1, 10), (3, 6))]
    assert read_damage(build(damage_functions=rows)["damage_functions"])["shop"](2) == pytest.approx(14)


def test_the_weighted_sum_prices_each_duration():
    function = through((0, 2), (1, 10), (1, 30), (2, 40))
    found = function.weighted(np.array([2, 0.5]), np.array([0.25, 0.75]), np.array([0, 1, 2]))
    assert found == pytest.approx([2, 0.25 * 40 + 0.75 * 6, 0.25 * 60 + 0.75 * 30])
