import pytest

from engine import CaseError, Scenario, run
from engine.case import scenario_edits
from engine.case.scenario import BASE, saved_scenario
from tests.support.builders import branch, build, damage, event, point, profile, switch


@pytest.fixture(scope="module")
def case():
    """The event E costs the shop 2000 a year, and F costs the homes 200."""
    return build(
        delivery_points=[point(), point("Q", "homes")],
        damage_functions=damage("shop", (100, 1000)) + damage("homes", (100, 100)),
        events=[event(duration_profile="even"), event("F", "Q")],
        profiles=[profile("even", "weekday", [1] * 7), profile("slow", "weekday", [3] * 7)],
    )


@pytest.mark.parametrize(
    ("scenario", "eic"),
    [
        (Scenario(), 2200),
        (Scenario().set("failure_rate", 2).set("failure_rate", 3, "F"), 4000 + 1200),
        (Scenario().set("duration", 0.5, "E"), 1000 + 200),
        (Scenario().set("load", 2, "homes").set("cost", 0.5), 1000 + 200),
        (Scenario().set("cost", 0, "shop"), 200),
        (Scenario().set("profile_swap", "slow", "even"), 6000 + 200),
        (Scenario().set("profile_swap", "slow", "even").set("profile_strength", 0.5, "even"), 4000 + 200),
        (Scenario().set("profile_value", 8, "even:weekday:1"), 4000 + 200),
    ],
)
def test_settings_move_the_cost(case, scenario, eic):
    assert run(case, scenario=scenario).eic == pytest.approx(eic)
    assert saved_scenario(scenario_edits.add_scenario(case, "Saved", scenario), "Saved") == scenario


def test_the_duration_multiplier_scales_repair_and_switching_together():
    case = build(
        branches=[branch("1", "S", "P"), branch("2", "P", "Far")], switches=[switch("2", "P", switching_h=0.5)]
    )
    assert run(case, scenario=Scenario().set("duration", 3)).system["saidi_h"] == pytest.approx(3 * (0.4 + 0.05))


@pytest.mark.parametrize(
    ("parameter", "value", "target", "words"),
    [
        ("load", -1, "", "negative"),
        ("load", float("nan"), "", "not a number"),
        ("cost", float("inf"), "", "too large"),
        ("cost", 2, "shops", 'Did you mean "shop"'),
        ("discount_rate", 0.1, "shop", "Leave the target blank"),
        ("a1", 5, "cost", "must not fall"),
        ("profile_value", 1, "even:weekday:8", "profile:axis:place"),
        ("profile_swap", "nothing", "even", "not in profiles"),
        ("speed", 1, "", "no scenario parameter"),
    ],
)
def test_a_bad_setting_is_refused(case, parameter, value, target, words):
    with pytest.raises(CaseError, match=words):
        run(case, scenario=Scenario().set(parameter, value, target))


def test_saved_scenarios_are_copied_renamed_updated_and_deleted(case):
    half, double = Scenario().set("cost", 0.5), Scenario().set("cost", 2)
    case = scenario_edits.copy_scenario(scenario_edits.add_scenario(case, "Half", half), "Half")
    case = scenario_edits.update_scenario(scenario_edits.rename_scenario(case, "Half", "Double"), "Double", double)
    assert case.scenarios == ["Double", "Half (copy)"]
    assert [saved_scenario(case, name) for name in case.scenarios] == [double, half]
    assert scenario_edits.delete_scenario(case, "Double").scenarios == ["Half (copy)"]
    for taken in ("Double", BASE, " "):
        with pytest.raises(CaseError, match="name"):
            scenario_edits.add_scenario(case, taken, half)
    with pytest.raises(CaseError, match="Choose one of: Double"):
        run(case, scenario="Triple")
