import pytest

from engine import CaseError
from engine.case.demand.household import Household, with_household
from engine.case.validate import validated
from engine.methods.solver import Solver
from tests.pages.driver import Dashboard
from tests.support.builders import build, point, profile


def test_factor_by_hand():
    # A January Thursday at 16:00 and a July Monday at 03:00 score 4.29 and 1.16.
    factor = Household(dark_weight=0, temperature_spread=0).factor()
    assert factor[6, 0, 3] == pytest.approx(1.16 / (4.29 * (1 + 0.03 * 18)))


def test_darkness_and_cold():
    assert Household(latitude=89).darkness()[[5, 11]].sum(axis=1) == pytest.approx([0, 24])
    # At the equinox the sun at the equator sinks 6° in 24 minutes.
    assert Household(latitude=0).darkness()[2, [3, 12, 18]] == pytest.approx([1, 0, 0.6], abs=1e-3)
    assert Household().cold()[5] == pytest.approx(4 * 0.39894228)


def test_the_product_is_exact_without_darkness_and_weekends():
    assert Household(dark_weight=0, weekend=Household().workday).misfit() == pytest.approx(0)


@pytest.mark.parametrize("household", [Household(), Household(latitude=70, dark_weight=2, reference=(6, 5, 9))])
def test_the_product_keeps_the_yearly_mean(household):
    assert household.profile().slots().mean() == pytest.approx(household.factor().mean())


@pytest.mark.parametrize(("basis", "kw"), [("interrupted_load", 80), ("peak_load", 100)])
def test_the_swing_of_the_load_counts_once(basis, kw):
    case = build(
        delivery_points=[point()],
        sectors=[{"id": "shop", "load_profile": "load", "cost_basis": basis}],
        profiles=[profile("load", "hour", [0.25] * 16 + [0.8] + [1] * 7)],
    )
    model = Solver(validated(with_household(case, "shop", Household()))).model()
    priced_kw = model.cost_kw[0] * model.sectors[0].priced
    assert priced_kw == pytest.approx(kw * Household().profile().slots())
    assert priced_kw.mean() == pytest.approx(kw * Household().factor().mean())


@pytest.mark.parametrize("fault", [{"scores": (0,) * 7}, {"latitude": 91}, {"workday": ((0,) * 7,) * 24}])
def test_faulty_parameters_are_refused(fault):
    with pytest.raises(CaseError):
        Household(**fault)


def test_the_button_changes_the_case(monkeypatch):
    monkeypatch.setenv("GRIDWORTH_SAMPLE", "trondheim")
    board = Dashboard(page="case").view("case tab", "Add data").view("data kind", "Household costs")
    board.press("Use as this sector's cost profile")
    assert any(name.startswith("household_") for name in board.study.case["sectors"]["cost_profile"])
    assert board.widget("button", "In use for this sector").disabled
