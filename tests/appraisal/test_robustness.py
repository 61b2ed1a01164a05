import numpy as np
import pytest

from engine import Scenario
from engine.appraisal.robustness import sweep
from engine.case.scenario import BASE, all_scenarios
from engine.methods.solver import Solver
from tests.support.builders import alternative, build, change, sample


def test_a_sweep_names_the_scenario_that_brings_a_warning():
    """The survey ends at 100 h, which only the slow scenario passes."""
    found = sweep(Solver(build()), {"Usual": Scenario(), "Slow": Scenario().set("duration", 100)}, "time-correlated")
    assert [text[:47] for text in found.warnings()] == ['In the scenario "Slow": 50% of the cost comes f']


def test_regret_and_the_safest_choice():
    """Of a cost of 2000, A saves half for 600 and B all for 1500."""
    case = build(
        {"discount_rate": 0, "horizon_years": 1},
        alternatives=[alternative("A", 600, 1), alternative("B", 1500, 1)],
        changes=[change("set", "events", "E", "duration_h", 1), change("set", "events", "E", "duration_h", 0, "B")],
    )
    scenarios = {"low": Scenario().set("cost", 0.25), "high": Scenario().set("cost", 1.5)}
    found = sweep(Solver(case), scenarios, "time-correlated")
    assert found.values("npv") == pytest.approx(np.array([[0, -350, -1000], [0, 900, 1500]]))
    assert found.regret == pytest.approx(np.array([[0, 350, 1000], [1500, 600, 0]]))
    assert [each.id for each in found.winners.values()] == ["existing", "B"]
    assert found.safest.id == "A"


def test_a_saved_scenario_changes_the_trondheim_recommendation():
    case = sample("trondheim")
    winners = sweep(Solver(case), all_scenarios(case), "time-correlated").winners
    assert winners[BASE].id == "breaker"
    assert winners["Shared trench"].id == "new_cable"
