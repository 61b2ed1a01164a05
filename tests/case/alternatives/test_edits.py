import pytest

from engine.case import scenario_edits, steps
from engine.case.alternatives import edits as alternatives
from engine.case.alternatives.changes import apply_alternative, describe
from engine.case.problems import CaseError
from engine.case.scenario import Scenario, saved_scenario
from engine.files.read import load_case, load_sample
from engine.files.write import save_case
from engine.methods.solver import Solver
from tests.support.builders import build, event, point

TRONDHEIM, FEEDER = load_sample("trondheim"), load_sample("four_load_feeder")
FUSES = [(steps.add_switch, f"L{load}", f"J{at}", "fuse", 0.5) for at, load in enumerate("ABCD", 1)]
DISCONNECTORS = [(steps.add_switch, f"M{at + 1}", f"J{at}", "disconnector", 0.5) for at in (1, 2, 3)]
NEW_CABLE = [
    (steps.add_line, "Station", "Lateral", "cable", 0.52, ("breaker", 0.883), "", "", True),
    (steps.move_end, "L18", "N2", "Lateral"),
]
CABLE = {"id": "cable", "rate_per_km_year": 0.01, "repair_h": 10}


def planned(case, *plan):
    case = alternatives.add_alternative(case, "Mine", 1000, 10)
    for step, *arguments in plan:
        case = alternatives.add_step(case, "mine", lambda built, step=step, given=arguments: step(built, *given))
    return case


def run(case, alternative="mine"):
    return Solver(case).run(alternative=alternative)


@pytest.mark.parametrize(
    ("case", "sample", "plan"),
    [
        (TRONDHEIM, "breaker", [(steps.upgrade_to_breaker, "L18a")]),
        (TRONDHEIM, "new_cable", NEW_CABLE),
        (FEEDER, "fuses", FUSES),
        (FEEDER, "disconnectors", FUSES + DISCONNECTORS),
        (FEEDER, "reserve", [*FUSES, *DISCONNECTORS, (steps.add_tie, "J4", "Neighbour", 0.5)]),
        (FEEDER, "reserve", [*FUSES, *DISCONNECTORS, (steps.add_tie, "J4", "Town", 0.5, None, None, True)]),
    ],
)
def test_steps_rebuild_the_samples(case, sample, plan):
    case = planned(case, *plan)
    mine, theirs = run(case), run(case, sample)
    assert (mine.eic, mine.eens_kwh) == pytest.approx((theirs.eic, theirs.eens_kwh), rel=1e-12)
    assert len(list(describe(case, "mine"))) == len(plan)


def test_steps_read_as_sentences():
    case = planned(TRONDHEIM, (steps.add_switch, "L18", "N2", "breaker", 0.883))
    assert list(describe(case, "mine")) == ["Adds a breaker on L18 at N2, operated in 0.88 h"]
    assert list(describe(case, "breaker")) == ["Upgrades the disconnector on L18 at N2 to a breaker"]


@pytest.mark.parametrize(
    "step",
    [
        (steps.cable_line, "M1", CABLE),
        (steps.add_tie, "J4", "Town", 1, CABLE, 2, True),
        (steps.add_line, "Source", "J4", CABLE, 2, ("breaker", 1), "", "M4"),
        (steps.add_line, "Source", "J4", "main", 2, None, "CB"),
        (steps.change_switching_time, "CB", 0.1),
        (steps.add_generation, "A", 10),
    ],
)
def test_a_step_is_removed_whole_and_survives_a_file(step, tmp_path):
    case = planned(FEEDER, FUSES[0], step, FUSES[1])
    assert len(list(describe(case, "mine"))) == 3
    assert alternatives.remove_step(case, "mine", 1) == planned(FEEDER, *FUSES[:2])
    save_case(case, tmp_path / "case.zip")
    assert load_case(tmp_path / "case.zip") == case


def test_a_loop_is_found_and_warned_of():
    assert sorted(steps.loop_of(FEEDER, "A", "J3")) == ["LA", "M2", "M3"]
    assert sorted(steps.loop_of(FEEDER, "Neighbour", "J2")) == ["M1", "M2"]
    assert "closed loop" in planned(FEEDER, (steps.add_line, "A", "J3")).warnings[-1].message


def test_a_step_that_another_needs_stays():
    with pytest.raises(CaseError, match="Another step builds on this one"):
        alternatives.remove_step(planned(TRONDHEIM, *NEW_CABLE), "mine", 0)


def test_generation_is_added_once_to_a_customer_mix():
    mix = build(delivery_points=[point(local_generation_kw=5, shed_order=1), point(shed_order=2)])
    case = planned(mix, (steps.add_generation, "P", 20))
    assert apply_alternative(case, "mine")["delivery_points"]["local_generation_kw"].sum() == 25
    assert list(describe(case, "mine")) == ["Adds 20 kW of local generation at P"]


def test_events_are_changed_and_removed():
    two = build(delivery_points=[point(), point("Q")], events=[event(), event(delivery_point="Q")])
    case = planned(two, (steps.change_event, "E", 0.5, 1, None, "Q"))
    assert run(case).eens_kwh == pytest.approx(run(case, "existing").eens_kwh * 0.5 * (2 + 1) / (2 + 2))
    assert len(list(describe(case, "mine"))) == 1
    assert run(planned(two, (steps.remove_event, "E"))).eic == 0


def test_scenario_settings_follow_a_copy_and_go_with_a_deletion():
    case = planned(FEEDER, (steps.cable_line, "M1", CABLE))
    case = scenario_edits.add_scenario(
        case, "Dear", Scenario().set("investment", 2, "mine").set("failure_rate", 3, "cable")
    )
    copied = alternatives.copy_alternative(case, "mine")
    assert run(copied, "mine_copy").eic == run(case).eic
    assert saved_scenario(copied, "Dear").multiplier("investment", "mine_copy") == 2
    left = alternatives.delete_alternative(case, "mine")
    assert left.alternatives == FEEDER.alternatives
    assert left.scenarios == ["Dear"]
    assert not left["scenarios"].given("target").any()
