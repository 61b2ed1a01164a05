import json

import pytest

import engine
from tests.support.plan_cases import FIXED, HALF, three_cures, two_old_lines
from tests.test_docs import page, unmentioned


@pytest.fixture
def plan(gridworth):
    def call(case, *flags):
        engine.save_case(case, "case.zip")
        return gridworth("plan", "case.zip", *flags)

    return call


def built(found):
    return {project["id"]: year["year"] for year in found["years"] for project in year["projects"]}


def test_the_budget_and_the_years_replace_the_studys(plan):
    found = json.loads(plan(three_cures(), "--budget", "10000", "--years", "3", "--json").out)
    assert found["npv"] == pytest.approx(10 * 5000 + 9 * 3000) and built(found) == {"P": 1, "Q": 2}
    assert [each["eic"] for each in found["years"]] == pytest.approx([4500, 500, 500])
    unlimited = json.loads(plan(three_cures({"budget": 0}), "--budget", "inf", "--json").out)
    assert unlimited["npv"] == pytest.approx(80_000) and unlimited["years"][0]["budget"] is None
    assert engine.plan(three_cures()).npv == pytest.approx(80_000)


def test_it_says_what_a_target_costs_or_that_it_is_disregarded(plan):
    met = plan(three_cures(), "--saidi", "0.1", "--targets-from", "7").out
    assert "(SAIDI at most 0.1 h, from 2036) costs 2,000 EUR" in met  # R loses 500 in each of four years
    missed = plan(three_cures(), "--saifi", "0.05", "--budget", "5000")
    assert missed.status == 0 and "disregards them: SAIFI is 1.75 in 2039 against 0.05" in missed.out


def test_other_budgets_scenarios_and_assets_come_on_request_and_are_documented(plan):
    likely = [*HALF, {"scenario": "Half", "parameter": "probability", "value": 0.25}]
    flags = "--by-budget", "--by-scenario", "--assets"
    found = json.loads(plan(three_cures(scenarios=likely), *flags, "--saidi", "9", "--json").out)
    by_budget = {each["budget"]: each["npv"] for each in found["by_budget"]}
    assert [by_budget[each] for each in (5000, 15_000, 40_000)] == pytest.approx([0, 77_000, 80_000])
    assert found["by_scenario"]["expected_npv"] == pytest.approx(0.75 * 80_000 + 0.25 * (20_000 + 10_000))
    assert found["assets"] == []

    old, young = json.loads(plan(two_old_lines(), "--assets", "--json").out)["assets"]
    assert [(each["replacement_year"], each["economic_life_years"]) for each in (old, young)] == [(1, 16), (7, 16)]
    assert (old["failures"], old["failure_cost"]) == pytest.approx((0.81, 4000))
    assert young["npv"] == pytest.approx(40 * (33 + 35 + 37 + 39) - 4 * 1265)
    spread = found["by_scenario"]
    rows = [found, found["targets"], found["years"][0], found["by_budget"][0], spread, spread["scenarios"][0], old]
    assert not unmentioned([key for row in rows for key in row], page("reference/json.md").partition("## plan")[2])
    assert "Of 2 assets that age, 1 is best replaced now, for 10,000 EUR" in plan(two_old_lines(), *flags).out


def test_a_replacement_that_is_due_beyond_the_plan_is_said_to_wait(plan):
    assert '1 of the replacements, such as "Young"' in plan(two_old_lines(), "--years", "6").err
    assert "of the replacements" not in plan(two_old_lines(), "--years", "7").err


def test_a_scenario_multiplies_an_assets_failures_and_not_their_cost(plan):
    case = two_old_lines(scenarios=[{"scenario": "Bad", "parameter": "failure_rate", "value": 2}])
    old = json.loads(plan(case, "--scenario", "Bad", "--assets", "--json").out)["assets"][0]
    assert (old["failures"], old["failure_cost"]) == pytest.approx((1.62, 4000))


@pytest.mark.parametrize(
    "flags",
    [
        "--budget -1",
        "--budget nan",
        "--years 0",
        "--years 51",
        "--saifi inf",
        "--saidi -2",
        "--targets-from 0",
        "--suggest",
    ],
)
def test_a_bad_value_names_its_flag(plan, flags):
    found = plan(three_cures(), *flags.split())
    assert found.status == 2 and flags.split()[0] in found.err and not found.out


def test_a_fixed_project_beyond_the_budget_is_refused(plan):
    found = plan(three_cures(plan_rules=FIXED), "--budget", "5000")
    assert found.status == 2 and "plan_rules" in found.err
