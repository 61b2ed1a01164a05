"""Work on a branch: a second failure, and overloads."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import CaseError, Scenario
from engine.appraisal.maintenance_timing import PlannedOutage, cost_by_start, job_costs
from engine.methods.solver import Solver
from engine.workspace.study import Study
from tests.pages.driver import Dashboard
from tests.support.assets import POOL, aged_pair, island, two_paths
from tests.support.builders import branch, build, damage, point, profile
from tests.support.pointing import feeder


def work(case, hours=8, branch="L1", scenario=None, **how):
    return job_costs(Solver(case, scenario or Scenario()), PlannedOutage(hours, cause=branch, **how))


def hours_lost(length, repair):
    """∫ min(repair, hours left) over the job."""
    return min(length, repair) * (length - min(length, repair) / 2)


@pytest.mark.parametrize(("how", "kwh"), [({}, 18.630), ({"varying_repairs": True}, 14.587), ({"recall_h": 2}, 8.151)])
def test_the_worked_example(how, kwh):
    found = work(two_paths(), **how)
    assert found.risk.second_failure[0] == pytest.approx(kwh, abs=5e-4)
    assert found.total == pytest.approx(10 * kwh, abs=5e-3)
    assert found.risk.failures == pytest.approx(4.6575e-4, abs=5e-9)


@settings(max_examples=8)
@given(st.floats(0.25, 168), st.floats(0.1, 200), st.sampled_from([1, 0.5]))
def test_any_length_and_recall(length, recall, pace):
    found = work(two_paths(), length, scenario=Scenario().set("duration", pace).set("failure_rate", 2), recall_h=recall)
    lost = sum(rate * hours_lost(length, min(hours * pace, recall)) for rate, hours in ((1, 10), (0.02, 100)))
    assert found.total == pytest.approx(lost / 8760 * 100_000)


def test_it_follows_the_failure_profile():
    """Lines fail only from 12:00 to 13:00, and so at 24 times their mean rate."""
    noon = [profile("noon", "hour", [0] * 12 + [1] + [0] * 11)]
    cost = work(two_paths(line={"failure_profile": "noon"}, transformer={"rate_per_year": 0}, profiles=noon)).total
    assert cost[3, 2, [4, 5, 12, 13]] == pytest.approx(np.array([0, 0.5, 7.5, 0]) * 12 / 8760 * 100_000)


def test_a_cost_for_each_interruption_counts_once():
    cost = work(two_paths(damage_functions=damage("shop", (0, 3), (1, 3)))).total
    assert cost == pytest.approx(0.51 * 8 / 8760 * 30_000)


def test_the_path_that_is_left_sheds_what_it_cannot_carry():
    """A second failure loses 10 MW, of which 2 MW would be shed with no job too, as after a failure of T1."""
    found = work(two_paths(8000))
    assert found.overload == pytest.approx(2000 * 8 * 10)
    assert found.second_failure == pytest.approx((0.51 * 8000 - 0.01 * 2000) * 32 / 8760 * 10, rel=1e-5)


def test_an_overload_comes_with_the_load():
    shaped = {
        "sectors": [{"id": "shop", "load_profile": "day"}],
        "profiles": [profile("day", "hour", [0.5] * 22 + [1, 1])],
    }
    overload = work(two_paths(8000, delivery_points=[point(peak_kw=10_000)], **shaped), 3.5).overload
    assert overload[0, 0, [2, 19, 21]] == pytest.approx(np.array([0, 0.5, 2]) * 2000 * 10)


def test_a_second_failure_can_overload_a_third_path():
    """With two of three 6 MW lines out, 4 MW are shed."""
    lines = [{"id": f"L{n}", "from_node": "S", "to_node": "P", "type": "line", "rating_kw": 6000} for n in "123"]
    found = work(two_paths(branches=lines), 12)
    assert not found.overload.any()
    assert found.total == pytest.approx(2 * 0.5 / 8760 * hours_lost(12, 10) * 40_000, rel=0.01)


def test_unswitched_work_on_a_feeder_costs_what_it_cuts():
    assert work(feeder(), branch="L2").total == pytest.approx(cost_by_start(Solver(feeder()).model(), PlannedOutage(8)))


def test_switching_first_leaves_one_section_and_a_ties_limit_holds():
    found = work(feeder(tie={"capacity_kw": 250}), branch="L2", switched=True)
    assert (found.points_cut, found.ties) == (1, ("Tie",))
    assert found.cut == pytest.approx(200 * 8 * 10)
    assert found.overload == pytest.approx(50 * 8 * 10)


def test_a_recall_takes_some_time():
    with pytest.raises(CaseError, match="recall"):
        PlannedOutage(recall_h=0)


def test_the_tab_prices_a_redundant_branch(data_folder):
    board = Dashboard()
    board.session.studies[board.session.current] = Study(two_paths())
    board.go("profiles").view("profiles tab", "Maintenance").choose("What is out", "cause")
    board.set("number_input", "Length, h", 8.0).set("number_input", "Recall time, h", 2.0)
    assert "Work on “L1” for 8 h costs 81.5" in board.text
    assert "one in 2,150 such jobs" in board.text


@pytest.mark.parametrize(
    ("split", "alternative", "job", "other"), [("type", "existing", "A", 1), ("branch", "A", "B", 0)]
)
def test_the_other_branch_keeps_the_rate_of_its_age(split, alternative, job, other):
    solver = Solver(aged_pair(split))
    rate = solver.built(alternative)["branches"]["rate_per_year"][other]
    found = job_costs(solver, PlannedOutage(8, cause=job), alternative)
    assert rate < 0.1 and found.total == pytest.approx(rate / 8760 * hours_lost(8, 50) * 2000)


def test_an_overload_lasts_while_there_is_no_spare():
    """Two are left, so one is on order on average. A fault in either sheds 4 MW."""
    case = build(
        {"meshed": True},
        component_types=[{"id": "T", "rate_per_year": 0.5, "repair_h": 2, **POOL, "replacement_h": 2, "spares": 1}],
        branches=[branch(name, "S", "P", "T") | {"rating_kw": 6000} for name in "ABC"],
        delivery_points=[point(peak_kw=10_000)],
    )
    lost = np.exp(-1) * hours_lost(8, 2) + (1 - np.exp(-1)) * hours_lost(8, 99)
    assert work(case, branch="A").total == pytest.approx(lost / 8760 * 40_000, rel=1e-3)


@pytest.mark.parametrize("others", [(), ("Q",)])
def test_a_unit_left_alone_with_its_load(others):
    """The load is 100 kW, and the unit fails once in 90 running hours."""
    assert work(island(60, others), branch="a").overload == pytest.approx(40 * 8 * 10, rel=1e-3)
    assert work(island(100, others), branch="a").total == pytest.approx(hours_lost(8, 10) / 90 * 1000, rel=1e-3)
