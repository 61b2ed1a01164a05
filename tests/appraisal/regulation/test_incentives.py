"""Rates on SAIFI and SAIDI, and premium contracts."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson
from typer.testing import CliRunner

from engine import Scenario, save_case
from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.incentives import contract_payments, has_contracts
from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Accounts, viewpoints
from engine.case.demand.contracts import Contracts
from engine.case.table import Table
from engine.case.validate import validated
from engine.cli import app
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.regulation.section import who_pays_section
from tests.support.builders import alternative, build, change, point, problems, sample

RATES = {"rate_per_interruption": 18.55, "rate_per_hour": 27, "incentive_saifi": 1.2, "incentive_saidi": 3}
BARE = {"scheme_shape": "continuous", "shortest_counted": 0, "longest_counted": 0, "compensation_rule": "none"}
PAYMENTS = {"existing": 298_650, "fuses": 70_843, "disconnectors": -36_887, "reserve": -100_202}


def solver_of(case, years=200, **values):
    scenario = Scenario()
    for name, value in values.items():
        scenario = scenario.set(name, value)
    return Solver(case, scenario, effort=Effort(years))


def with_contract():
    case, terms = sample("four_load_feeder"), {"premium_after": 2, "premium_payment": 10_000, "premium_fee": 500}
    rows = [row | terms if row["id"] == "B" else row for row in case["delivery_points"].records()]
    return validated(case.replaced(Table.from_records("delivery_points", rows)))


@pytest.fixture(scope="module")
def feeder():
    solver = solver_of(with_contract(), 10_000, **RATES, **BARE)
    return solver, Accounts(solver)


@pytest.mark.parametrize(("design", "payment"), PAYMENTS.items())
def test_levis_four_designs(feeder, design, payment):
    solver, accounts = feeder
    system, incentive = solver.run(alternative=design).system, accounts.design.incentive
    excess = np.array([system["saifi"], system["saidi_h"]]) - accounts.index_targets(0)
    assert incentive.cost(3000, excess) == pytest.approx(payment, abs=0.5)
    years = accounts.penalty(design, 0)
    assert abs(years.mean() - payment) < 4 * years.std() / 100


def test_the_contract_of_point_b(feeder):
    solver, accounts = feeder
    (row,), years = contract_payments(solver, accounts, "disconnectors"), accounts.ledgers["disconnectors"].premiums
    assert row["id"] == "B" and row["paid_poisson"] == pytest.approx(2384.30, abs=0.005)
    assert abs(row["paid"] - 2384.30) < 4 * years.std() / 100
    assert years.mean() == pytest.approx(row["paid"] - 500)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.floats(0, 30), st.integers(0, 40))
def test_the_expected_payment_against_a_sum(rate, after):
    contracts, times = Contracts(np.array([float(after)]), np.array([7.0]), np.zeros(1)), np.arange(200)
    expected = 7 * np.maximum(times - after, 0) @ poisson.pmf(times, rate)
    assert contracts.expected(np.array([rate])) == pytest.approx([expected], abs=1e-9)


def halved(study=None, changes=(), **terms):
    """Ten customers, and an alternative that halves their one outage a year."""
    return build(
        {"discount_rate": 0, "horizon_years": 3} | (study or {}),
        delivery_points=[point(customers=10, **terms)],
        alternatives=[alternative(investment=0)],
        changes=changes or [change("set", "events", "E", "rate_per_year", 0.5)],
    )


def test_the_band_and_caps_act_on_each_year_and_the_share_does_not():
    """The standard is 1000 and the band 200. Revenue is 50,000, so the caps are 500 and 1500."""
    limits = {"scheme_shape": "capped", "dead_band": 0.2, "reward_cap": 0.01, "company_share": 0.1}
    accounts = Accounts(solver_of(halved(), **BARE | limits, rate_per_interruption=100, incentive_saifi=1))
    times = accounts.ledgers["existing"].indices[0].astype(int)
    assert accounts.penalty("existing", 0) == pytest.approx(np.array([-500, 0, 800, 1500])[np.minimum(times, 3)])


def test_a_blank_target_is_todays_mean():
    assert Accounts(solver_of(halved(), **BARE, rate_per_hour=5)).penalty("existing", 0).mean() == pytest.approx(0)


def test_both_enter_the_companys_npv_alone_and_do_not_grow_with_the_load():
    study = BARE | {"load_growth": 0.1, "cost_escalation": 0.1, "tariff_recovery": 0.25}
    plain = viewpoints(solver_of(halved(study | {"scheme_shape": "none"})))
    solver = solver_of(halved(study | {"rate_per_interruption": 8}, premium_payment=100, premium_fee=70))
    fewer = solver.run("chronological").system["saifi"] - solver.run("chronological", "A").system["saifi"]
    found = viewpoints(solver)
    assert found[SOCIETY]["A"].expected == pytest.approx(plain[SOCIETY]["A"].expected)
    gain = found[COMPANY]["A"].expected - plain[COMPANY]["A"].expected
    assert gain == pytest.approx(3 * fewer * (0.75 * 10 * 8 + 100))


def test_an_alternative_may_sell_a_contract():
    terms = {"premium_payment": 100, "premium_after": 50, "premium_fee": 70}
    solver = solver_of(halved(changes=[change("set", "delivery_points", "P", *each) for each in terms.items()]))
    assert has_contracts(solver) and not has_contracts(solver_of(halved()))
    assert [viewpoints(solver)[side]["A"].expected for side in (SOCIETY, COMPANY)] == pytest.approx([0, 210])
    assert who_pays_section(solver).exhibits[-3].content["Alternative"].tolist() == ["A"]


def test_settings_without_effect_are_named():
    def said(**values):
        return " ".join(who_pays_section(solver_of(halved(), 20, **values)).details)

    assert "has no rate" in said(incentive_saifi=1)
    assert "have no effect" in said(rate_per_hour=1, scheme_shape="none")
    assert "outages under 0.05 h and of 12 h or more are left out" in said(rate_per_hour=1)
    assert not Design.of(halved({"rate_per_hour": 1}), Scenario()).preset


def test_compare_prints_who_pays(tmp_path):
    save_case(halved({"rate_per_hour": 5}, premium_payment=100), path := tmp_path / "case.zip")
    command = ["compare", str(path), "--years", "50"]
    printed, rows = CliRunner().invoke(app, command), CliRunner().invoke(app, [*command, "--json"]).stdout
    assert (
        "NPV for the" in printed.stdout and "1 premium contract" in printed.stdout and "ignores" not in printed.output
    )
    existing, halves = json.loads(rows)["who_pays"]
    assert existing["company_npv"] == 0 and halves["premium_contracts"][0]["paid_poisson"] == pytest.approx(50)


@pytest.mark.parametrize(
    ("rows", "row", "column"),
    [
        ([point(premium_fee=5)], 2, "premium_payment"),
        ([point(premium_payment=1, premium_after=1.5)], 2, "premium_after"),
        ([point(premium_payment=1), point(shed_order=1, premium_payment=2)], 3, "premium_payment"),
    ],
)
def test_bad_input_is_named(rows, row, column):
    assert [(each.row, each.column) for each in problems(delivery_points=rows)] == [(row, column)]
