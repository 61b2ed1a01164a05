import pytest

from engine import METHODS, Scenario, compare
from engine.appraisal.cost_benefit import fuzzy_net_benefit, winner
from engine.appraisal.finance import annuity
from engine.case.schema import CORNERS, VARIABLES
from engine.methods.names import SIMULATIONS
from engine.methods.solver import Solver
from tests.support.builders import alternative, build, change, damage, event, point, sample


def crisp_but(**corners):
    return [{"variable": name} | dict(zip(CORNERS, corners.get(name, [1] * 4), strict=True)) for name in VARIABLES]


def halving(study, annual_cost=0, **tables):
    """An investment of 1000 for 10 years that halves the duration, and so saves 1000 a year and 100 kWh."""
    changes = [change("set", "events", "E", "duration_h", 1)]
    return build(study, alternatives=[alternative(annual_cost=annual_cost)], changes=changes, **tables)


@pytest.mark.parametrize(
    ("rate", "years", "payment"), [(0.1, 10, 162.745), (0.07, 1, 1070), (0, 8, 125), (1e-10, 8, 125)]
)
def test_annuity(rate, years, payment):
    assert annuity(1000, rate, years) == pytest.approx(payment, abs=5e-4)


def test_a_comparison_keeps_the_warnings_that_only_an_alternative_has():
    """The shop's survey ends at 100 h and the mill's at 4 h."""
    case = build(
        delivery_points=[point("P"), point("Q", "mill")],
        damage_functions=damage("shop", (1, 10), (100, 1000)) + damage("mill", (4, 40)),
        events=[event(duration_h=200), event("F", "Q")],
        alternatives=[alternative(), alternative("B")],
        changes=[change("set", "events", "F", "duration_h", 104), change("set", "events", "F", "duration_h", 1, "B")],
    )
    shop, mill = compare(case).warnings
    assert shop.startswith('50% of the cost comes from continuing the damage function of "shop"')
    assert shop.endswith('The figures are those of "Existing system".')
    assert mill.startswith('Only for "A": 33% of the cost comes from continuing the damage function of "mill"')


@pytest.mark.parametrize(("annual_cost", "best"), [(0, "A"), (2000, "existing")])
def test_the_winner_alone_is_that_of_the_comparison(annual_cost, best):
    case = halving({"load_growth": 0.01}, annual_cost)
    assert winner(Solver(case), "fuzzy") == compare(case, "fuzzy").best.id == best


def test_net_benefit_break_even_and_npv():
    existing, built = compare(halving({"discount_rate": 0.1, "horizon_years": 10}, annual_cost=50)).alternatives
    assert (existing.id, existing.npv, existing.net_benefit, existing.break_even_iear) == ("existing", 0, 0, None)
    assert built.net_benefit == pytest.approx(1000 - 162.745 - 50, abs=1e-3)
    assert built.break_even_iear == pytest.approx(2.12745, abs=1e-5)
    assert built.npv == pytest.approx(950 * 6.144567 - 1000, abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_growth_starts_in_the_second_year(method):
    case = halving({"discount_rate": 0.1, "horizon_years": 3, "load_growth": 0.2}, uncertainty=crisp_but())
    found = compare(case, method)
    saved = found["existing"].eic - found["A"].eic if method in SIMULATIONS else 1000
    assert abs(saved - 1000) <= 4 * (found["A"].net_benefit_error or 0)
    by_hand = (saved - 162.745) / 1.1 + (1.2 * saved - 162.745) / 1.21 + (1.44 * saved - 162.745) / 1.331
    assert found["A"].npv == pytest.approx(by_hand, abs=2e-3)


def test_growth_changes_when_a_capacity_is_exceeded():
    """The load is 100, 150 and 225 kW against 120 kW left, and each kW saves 10."""
    case = halving({"discount_rate": 0, "horizon_years": 3, "load_growth": 0.5}, events=[event(capacity_kw=120)])
    found = compare(case)["A"]
    assert (found.net_benefit, found.break_even_iear) == (-100, None)
    assert found.npv == pytest.approx(0 + 300 + 1050 - 3 * 100)


def test_a_scenario_sets_the_investment_and_the_rate_and_nothing_may_pay():
    scenario = Scenario().set("investment", 4).set("investment", 3, "A").set("discount_rate", 0)
    comparison = compare(halving({}), scenario=scenario)
    assert comparison["A"].net_benefit == pytest.approx(1000 - 1200)
    assert comparison.best.id == "existing"


def test_fuzzy_net_benefit_over_shared_and_independent_inputs():
    case = halving(
        {"discount_rate": 0}, uncertainty=crisp_but(cost=[0.25, 0.5, 1.5, 1.75], investment=[0.8, 0.9, 1.1, 1.2])
    )
    shared = compare(case, "fuzzy")["A"]
    assert shared.net_benefit_corners == pytest.approx([250 - 120, 500 - 110, 1500 - 90, 1750 - 80])
    assert shared.certainty == pytest.approx(1)
    independent = fuzzy_net_benefit(Solver(case), "A", independent=True)
    assert independent.corners == pytest.approx([-1370, -610, 2410, 3170])
    assert independent.certainty == pytest.approx(2790 / 3780, abs=1e-6)


def test_the_largest_saving_may_lie_inside_a_cut():
    """The cost is level past 2.2 h, so halving 2 h saves most at 1.1 times the duration."""
    case = halving(
        {"discount_rate": 0},
        damage_functions=damage("shop", (2.2, 22), (9, 22)),
        uncertainty=crisp_but(duration=[0.4, 0.8, 1.2, 1.6]),
    )
    assert compare(case, "fuzzy")["A"].net_benefit_corners == pytest.approx([300, 700, 1000, 1000])


def test_in_trondheim_both_investments_pay_and_the_breaker_wins():
    comparison = compare(sample("trondheim"), "correction-factors")
    assert comparison["breaker"].net_benefit > comparison["new_cable"].net_benefit > 0
    assert comparison.best.id == "breaker"
