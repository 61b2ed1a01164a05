import numpy as np
import pytest

from engine import CaseError
from engine.case.composite import BY_ENERGY, BY_PEAK, Mix, damage_rows
from engine.case.demand.damage import Damage
from engine.case.scenario import Scenario
from tests.support.builders import build, damage, point, profile

HOURS = np.array([1 / 60, 1 / 3, 1, 4, 8])
SHARES = {"industrial": (25, 28), "commercial": (8, 7), "government": (6, 9), "residential": (57, 53)}
SHARES["agricultural"] = (4, 3)


def alexandria():
    rows = [point(sector=f"alexandria_{name}", peak_kw=2 * p, average_kw=e) for name, (p, e) in SHARES.items()]
    return Mix.of(build(delivery_points=rows))


def test_eassas_table():
    costs = alexandria().composite()(HOURS)
    assert costs == pytest.approx([1.69, 4.51, 13.63, 42.53, 102.95], abs=0.01)
    assert costs == pytest.approx([1.6921, 4.5112, 13.6322, 42.5365, 102.9522], abs=1e-9)


@pytest.mark.parametrize("boundary", [BY_ENERGY, 0.5, 1, 8, 20, BY_PEAK])
def test_it_is_the_weighted_sum_everywhere_and_its_rows_give_it_back(boundary):
    mix, hours = alexandria(), np.arange(0, 30, 0.125)
    peak, energy = np.array(list(SHARES.values())).T / 100 @ np.array([each(hours) for each in mix.functions])
    expected = np.where(hours < boundary, peak, energy)
    assert mix.composite(boundary)(hours) == pytest.approx(expected)
    rows = damage_rows("mix", mix.composite(boundary))
    assert Damage.through(rows.duration_h.to_numpy(), rows.cost_per_kw.to_numpy())(hours) == pytest.approx(expected)


def test_one_point_with_profiles_price_factors_and_sliders():
    case = build(
        delivery_points=[point(sector="a"), point(sector="b", average_kw=150), point("Q", "a", peak_kw=0)],
        sectors=[{"id": "a", "load_profile": "half"}, {"id": "b", "load_profile": "half", "price_factor": 2}],
        damage_functions=[*damage("a", (1, 10)), *damage("b", (1, 20))],
        profiles=[profile("half", "weekday", [0.5] * 7)],
    )
    assert Mix.of(case, point="P").composite(BY_PEAK)(1) == pytest.approx(0.25 * 10 + 0.75 * 40)
    moved = Scenario(()).set("load", 3, "a").set("cost", 2, "a")
    assert Mix.of(case, moved).composite()(1) == pytest.approx(0.5 * 20 + 0.5 * 40)
    with pytest.raises(CaseError, match="no load"):
        Mix.of(case, point="Q").composite()
