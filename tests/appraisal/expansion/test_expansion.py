"""Expansion plans, against Levi's Example 20 and every plan listed and solved."""

import json
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engine import CaseError, Scenario, cli, run
from engine.api import solver_for
from engine.appraisal.expansion.plans import expansion
from engine.appraisal.expansion.search import cheapest_path
from engine.appraisal.expansion.years import Years
from engine.cache import Cache
from engine.case.schema import RISK_INDICES
from engine.outages.adequacy.added_capacity import AddedCapacity
from engine.outages.adequacy.margins import emergency_indices
from engine.views.supply.expansion import expansion_section
from tests.outages.adequacy.systems import B_LOAD, B_UNITS, MW, numbers, system, tables, unit
from tests.support.builders import alternative, change, damage, problems, sample


def candidate(mw, unavailability, cost, **more):
    prices = {"investment": 0, "lifetime_years": 1, "annual_cost": cost}
    return {"id": f"C{mw}", "capacity_kw": mw * MW, "unavailability": unavailability, "repair_h": 48, **prices, **more}


def falling(steps):
    return 160 * (1 - 0.6 * (np.arange(steps) + 0.5) / steps)


def example_20(loads_mw, target=0.15):
    study = {"load_growth": 0.1, "horizon_years": 8, "risk_target": target}
    more = {"unit_candidates": [candidate(50, 0.01, 3e6)], "damage_functions": damage("shop", (1, 17), (100, 1700))}
    return system([unit(40, 0.01, count=5)], loads_mw, study, **more)


def plans(case, scenario=None, **more):
    return expansion(solver_for(case, scenario), **more).plans


def counts(plan):
    return [tuple(each.in_service.values()) for each in plan.years]


def test_the_plans_and_costs_of_example_20():
    found = plans(example_20(falling(8760)))
    target, least = found["target"], found["least_cost"]
    assert np.ravel(counts(target)).tolist() == [1, 1, 1, 2, 2, 3, 3, 4]
    assert np.ravel(counts(least)).tolist() == [0, 1, 1, 2, 2, 2, 3, 4]
    published = numbers("73.725 8.701 44.149 2.953 31.235 147.233 38.543 6.068")
    assert [each.eens_kwh / 1000 for each in least.years] == approx(published, abs=5e-4)
    # The example's line is continuous, and ours has a step for each hour.
    assert [target.present_cost, least.present_cost] == approx([36_992_838, 34_977_387], rel=1e-6)
    assert (target.missed, least.missed) == ([], [1, 6])


def test_the_days_short_of_example_20():
    years, line = Years(example_20([160]), Scenario(), Cache()), falling(1_000_000) * MW
    found = [
        365 * years.system(1, (count,)).risk.fleet.table(years.cache).chance(load * line).mean()
        for load, count in zip(years.loads, [1, 1, 1, 2, 2, 3, 3, 4], strict=True)
    ]
    assert found == approx(numbers(".002625 .049952 .126178 .015633 .109149 .010150 .126079 .026573"), abs=1e-6)


def test_the_first_year_of_example_20_is_borderline():
    case = example_20(falling(365).repeat(24))
    for target, expected in ((0.15, [1, 4, 6, 8]), (0.151, [2, 4, 6, 8])):
        plan = plans(case, Scenario().set("risk_target", target))["target"]
        assert [each.year for each in plan.years if each.added] == expected
    assert plan.years[0].risk == approx(0.150483, abs=5e-7)


def rising_paths(shape, years):
    paths = product(np.ndindex(shape), repeat=years)
    return (path for path in paths if all(np.less_equal(*pair).all() for pair in pairwise(path)))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 20), min_size=18, max_size=18))
def test_no_path_is_cheaper(values):
    costs = np.array(values, float).reshape(3, 2, 3)
    totals = {path: sum(cost[at] for cost, at in zip(costs, path, strict=True)) for path in rising_paths((2, 3), 3)}
    assert totals[tuple(cheapest_path(costs))] == min(totals.values())


TYPES = [
    candidate(30, 0.1, 1.2e7, duty_h=5, idle_h=20, start_failure=0.05, max_count=4),
    candidate(75, 0.04, 1.5e7, start_year=2, max_count=2),
]
RICH = {
    "emergency_steps": [{"id": "Appeal", "relief_kw": 10 * MW, "cost_per_kwh": 2}],
    "damage_functions": damage("shop", (1, 30), (4, 50), (100, 500)),
    "neighbours": [{"id": "B", "tie_kw": 25 * MW, "tie_unavailability": 0.05, "tie_repair_h": 9, "peak_kw": 90 * MW}],
    "neighbour_units": [unit(35, 0.1, count=3) | {"neighbour": "B"}],
}


@pytest.mark.parametrize("reserve_mw", [0, 25])
def test_the_search_sees_what_a_full_solve_does(reserve_mw):
    study = {"operating_reserve_kw": reserve_mw * MW, "forecast_spread": 0.03}
    away = [{"unit": "U100", "first_day": 1, "last_day": 7}]
    years = Years(system(B_UNITS, B_LOAD, study, unit_candidates=TYPES, maintenance=away, **RICH), Scenario(), Cache())
    curves, types = AddedCapacity(years.system(1.1, (0, 0))), [each.unit for each in years.candidates]
    for added in ((0, 0), (3, 0), (1, 2)):
        solved = years.system(1.1, added)
        for index in RISK_INDICES:
            found = curves.with_units(types, index)
            assert found.risk[added] == approx(solved.indices[index], rel=1e-8)
        assert found.interruption_cost[added] == approx(solved.ecost * 8760 / 168, rel=1e-8)
        expected = emergency_indices(years.case, solved.risk)["emergency_cost"] * 8760 / 168
        assert found.emergency_cost[added] == approx(expected, rel=1e-8)


def test_two_types_are_chosen_as_by_plain_runs_of_every_plan():
    study = {"load_growth": 0.08, "horizon_years": 3, "risk_target": 0.12, "cost_escalation": 0.02}
    study |= {"operating_reserve_kw": 10 * MW, "lost_sales_per_kwh": 0.5}
    total, price, risk = {}, {}, {}
    for added in np.ndindex(5, 3):
        built = [
            {
                key: each[key]
                for key in each.keys() - {"investment", "lifetime_years", "annual_cost", "max_count", "start_year"}
            }
            | {"count": count}
            for each, count in zip(TYPES, added, strict=True)
        ]
        case = system(B_UNITS + built, B_LOAD, study, **RICH)
        for year in range(3):
            result = run(case, scenario=Scenario().set("load", 1.08**year))
            found, discount = result.details["adequacy"], 1.07 ** -(year + 1)
            losses = result.eic * 1.02**year + 0.5 * result.eens_kwh + found["emergency_cost"] * 8760 / 168
            price[year, added] = np.dot(added, [1.2e7, 1.5e7]) * discount
            total[year, added], risk[year, added] = price[year, added] + losses * discount, found["lole_days"]
    paths = [list(enumerate(path)) for path in rising_paths((5, 3), 3) if not path[0][1]]
    least = min(paths, key=lambda path: sum(map(total.get, path)))
    meeting = min(
        (path for path in paths if max(map(risk.get, path)) <= 0.12), key=lambda path: sum(map(price.get, path))
    )
    found = plans(system(B_UNITS, B_LOAD, study, unit_candidates=TYPES, **RICH))
    for name, path in (("least_cost", least), ("target", meeting)):
        assert list(enumerate(counts(found[name]))) == path
        assert found[name].present_cost == approx(sum(map(total.get, path)))
    assert min(meeting[-1][1]) > 0 and least != meeting


def test_a_target_out_of_reach_is_named():
    case = system(B_UNITS, B_LOAD, {"risk_target": 0.05, "horizon_years": 3}, unit_candidates=TYPES[1:])
    section = expansion_section(solver_for(case, None), "fuzzy", "existing")
    assert section.answer == "The candidates cannot meet the target of 0.05 days short in 168 hours in 1 of 3 years."
    assert "misses the risk target in year" in section.warnings[0]


def test_one_endless_shortage_does_not_meet_a_target_on_their_number():
    study = {"risk_index": "frequency", "risk_target": 0.05, "horizon_years": 1}
    case = system([unit(10, 0.1)], [50] * 24, study, unit_candidates=[candidate(50, 0.2, 1e6)])
    assert counts(plans(case)["target"]) == [(2,)]  # one unit gives 0.2 · 24 / 48 a day, and two 0.04 · 2 · 24 / 48


def test_an_alternative_and_the_investment_slider_are_applied():
    types = [candidate(100, 0, 0, investment=1e6, lifetime_years=10)]
    more = {"alternatives": [alternative()], "changes": [change("set", "units", "U100", "unavailability", 0)]}
    case = system([unit(100, 0.1)], [50] * 24, {"horizon_years": 2, "discount_rate": 0}, unit_candidates=types, **more)
    assert plans(case, Scenario().set("investment", 3))["least_cost"].present_cost == approx(2 * 3e5)
    assert plans(case, alternative="A")["least_cost"].present_cost == 0


@pytest.mark.parametrize(("growth", "words"), [(0.06, "too many to search"), (0.5, "too much for steps")])
def test_a_search_that_is_too_large_is_refused(growth, words):
    types = [candidate(mw, 0.1, 1e5) for mw in (10, 20, 30, 40)]
    with pytest.raises(CaseError, match=words):
        plans(system(B_UNITS, B_LOAD, {"load_growth": growth}, unit_candidates=types))


@pytest.mark.parametrize("column", ["standby_kw", "local_generation_kw"])
def test_what_softens_a_shortage_is_named_as_not_applied(column):
    more = {"delivery_points": [{"id": "P", "sector": "shop", column: 1}], "unit_candidates": [candidate(50, 0.1, 1e6)]}
    (warning,) = expansion(solver_for(system(B_UNITS, B_LOAD, {"horizon_years": 1}, **more), None)).warnings
    assert f"do not apply {column}" in warning


def test_bad_candidates_are_named():
    found = problems(**tables(B_UNITS, [1], unit_candidates=[candidate(10, 0.1, 0), candidate(20, 1, 5)]))
    assert [(each.row, each.column) for each in found] == [(2, "investment"), (3, "unavailability")]
    with pytest.raises(CaseError, match="unit_candidates"):
        plans(sample("trondheim"))


def test_the_command(capsys):
    for more in ([], ["--json"]):
        with pytest.raises(SystemExit, match="0"):
            cli.main(["expand", "generation_adequacy", "--growth", "0.02", "--years", "4", "--target", "0.2", *more])
        printed = capsys.readouterr().out
        assert more or "The target of 0.2 days short a year takes" in printed
    target, least = json.loads(printed)["plans"]
    assert [each["peak_kw"] for each in target["years"]] == approx(2_850_000 * 1.02 ** np.arange(4))
    assert all(each["risk"] <= 0.2 for each in target["years"]) and least["present_cost"] <= target["present_cost"]
