"""Prices, and plans as alternatives."""

import pytest

import engine
from engine.appraisal.suggest.prices import price_list, price_warnings
from engine.appraisal.suggest.suggestion import Measure, Plan, add_plan
from engine.case import steps
from tests.support.builders import branch, build, switch

NETWORK = {
    "branches": [branch("L1", "S", "P"), branch("L2", "P", "Q")],
    "switches": [switch("L1", "S", "breaker", 0.25)],
}


def test_own_prices_get_the_switching_time_of_their_kind_and_no_warning():
    rows = [{"kind": kind, "investment": 1, "lifetime_years": 1} for kind in ("breaker", "remote_control", "breaker")]
    rows[2]["switching_h"] = 2
    case = build(**NETWORK, measures=rows)
    assert price_list(case)["switching_h"].tolist() == [0.25, 0.1, 2]
    assert not price_warnings(case)


def test_placeholders_say_that_they_are_not_converted():
    assert "NOK, read as EUR with no conversion" in price_warnings(build({"currency": "EUR"}, **NETWORK))[0]


@pytest.mark.parametrize(("rate", "annuities"), [(0, (100, 100)), (0.1, (110, 121 / 1.05))])
def test_unequal_lives_and_a_multiplier_keep_the_net_benefit(rate, annuities):
    """100 over one year and 200 over two. The breaker saves 0.1 × 4 h × 100 kW × 10 = 400 a year."""
    case, scenario = build(**NETWORK), engine.Scenario().set("investment", 2).set("discount_rate", rate)
    first, second = (tuple(steps.add_switch(case, "L2", node, "breaker", 0.25)) for node in "PQ")
    measures = (
        Measure("breaker", 100, 1, 7, annuities[0] + 7, first),
        Measure("breaker", 200, 2, 0, annuities[1], second),
    )
    added = add_plan(case, Plan(measures, 400), scenario)
    appraisal = engine.compare(added, scenario=scenario)["suggested_measures"]
    assert appraisal.investment == 300
    assert appraisal.net_benefit == pytest.approx(400 - sum(annuities) - 7)
    assert len(set(added["changes"]["id"])) == 2


def test_an_empty_plan_is_refused():
    with pytest.raises(engine.CaseError, match="builds nothing"):
        add_plan(build(**NETWORK), Plan((), 800))
