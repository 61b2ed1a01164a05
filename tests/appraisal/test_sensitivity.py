import pytest

from engine import CaseError, Scenario
from engine.appraisal.cost_benefit import compare
from engine.appraisal.sensitivity import sensitivity
from engine.methods.names import EXPECTATIONS
from engine.methods.solver import Solver
from engine.views.sensitivity.charts import tornado_chart
from engine.views.sensitivity.sentences import sensitivity_basis, switching_sentences, what_decides
from tests.support.builders import alternative, build, change, damage, event, profile, sample

HALVE = change("set", "events", "E", "duration_h", 1)


def halving(investment=3000, study=None, **tables):
    """Without interest, 300 a year halves a duration of 2 h and so saves 1000 of 2000."""
    tables = {"alternatives": [alternative(investment=investment)], "changes": [HALVE]} | tables
    return build({"discount_rate": 0, "horizon_years": 10} | (study or {}), **tables)


def positions(switches, parameter):
    return [each.position for each in switches if each.input.parameter == parameter]


def assert_level(solver, found):
    assert found.break_evens
    for switch in found.break_evens + found.overtakings:
        moved = compare(solver.in_scenario(solver.scenario.set(switch.input.parameter, switch.position)), found.method)
        assert moved[found.alternative].npv == pytest.approx(moved[switch.rival].npv, abs=1e-3), switch
        assert not switch.jump


def test_switching_values_by_hand():
    found = sensitivity(Solver(halving()))
    for parameter in ("failure_rate", "duration", "load", "cost"):
        assert positions(found.break_evens, parameter) == pytest.approx([0.3])
    assert positions(found.break_evens, "investment") == pytest.approx([10 / 3])
    (rate,) = positions(found.break_evens, "discount_rate")
    assert (1 - (1 + rate) ** -10) / rate == pytest.approx(3)
    assert "“A” pays until the customers' cost falls below 30 % of the survey's." in switching_sentences(found)
    assert what_decides(found).startswith("No assumption changes the choice within its range. The customers' cost")


@pytest.mark.parametrize("now", [0, 0.1, 0.3, 2])
@pytest.mark.parametrize("parameter", ["failure_rate", "duration", "load", "cost"])
def test_a_value_is_a_slider_position_wherever_the_slider_stands(parameter, now):
    found = sensitivity(Solver(halving(), Scenario().set(parameter, now)))
    assert positions(found.break_evens, parameter) == pytest.approx([0.3])


def test_an_alternative_that_does_not_pay():
    found = sensitivity(Solver(halving(13000)))
    assert what_decides(found) == (
        "The customers' cost decides: “A” beats building nothing if it rises above 130 % of the survey's."
    )
    assert switching_sentences(found)[-1] == "No discount rate (0–100 %) in the range searched makes it pay."


def test_overtaking_by_hand():
    """B saves 1500 for 900 a year, so it passes A where 1500x − 900 = 1000x − 300."""
    case = halving(
        alternatives=[alternative(investment=3000), alternative("B", 9000)],
        changes=[HALVE, change("set", "events", "E", "duration_h", 0.5, alternative="B")],
    )
    for chosen, sentence in (("A", "“B” overtakes it if"), ("B", "It overtakes “A” if")):
        found = sensitivity(Solver(case), alternative=chosen)
        assert positions(found.overtakings, "cost") == pytest.approx([1.2])
        assert positions(found.overtakings, "investment") == pytest.approx([5 / 6])
        assert f"{sentence} the load rises above 120 %" in " ".join(switching_sentences(found))


def test_duration_has_a_crossing_on_each_side():
    """Cost levels off at 4 h, so the saving is 1000x up to x = 2 and 4000 − 1000x from there."""
    found = sensitivity(Solver(halving(damage_functions=damage("shop", (4, 40), (100, 40)))))
    assert positions(found.break_evens, "duration") == pytest.approx([0.3, 3.7])


def test_a_jump_is_named():
    """Only an interruption past 1.5 h costs anything, so A saves from 2x = 1.5 until x = 1.5."""
    found = sensitivity(Solver(halving(damage_functions=damage("shop", (1.5, 0), (1.5, 10), (100, 10)))))
    assert positions(found.break_evens, "duration") == pytest.approx([0.75, 1.5])
    assert "where the cost jumps" in " ".join(switching_sentences(found))


def test_load_against_a_capacity():
    """With 60 kW left, A saves 10 × (100x − 60)."""
    found = sensitivity(Solver(halving(events=[event(capacity_kw=60)])))
    assert positions(found.break_evens, "load") == pytest.approx([0.9])


def test_growth_with_a_capacity_solves_to_zero():
    solver = Solver(halving(study={"load_growth": 0.03, "discount_rate": 0.05}, events=[event(capacity_kw=60)]))
    assert_level(solver, sensitivity(solver))


def test_correction_factors_across_the_limit_of_short_interruptions():
    shapes = [profile("day", "weekday", [3, 1, 1, 1, 1, 1, 1]), profile("slow", "weekday", [3, 1, 1, 1, 1, 1, 1])]
    events = [event(failure_profile="day", duration_profile="slow")]
    solver = Solver(halving(100, events=events, profiles=shapes))
    found = sensitivity(solver, "correction-factors")
    assert positions(found.break_evens, "duration") == pytest.approx([0.01])
    assert_level(solver, found)


@pytest.mark.parametrize("method", EXPECTATIONS)
def test_solving_again_gives_zero_and_every_bar(method):
    scenario = Scenario().set("cost", 0.8).set("duration", 1.2).set("investment", 1.1).set("load_growth", 0.02)
    solver = Solver(sample("trondheim"), scenario)
    for chosen in list(solver.case.alternatives)[1:]:
        found = sensitivity(solver, method, chosen)
        assert_level(solver, found)
    for bars, key, field in ((found.cost.bars, "existing", "eic"), (found.net_benefit.bars, chosen, "net_benefit")):
        assert any(bar.input.target for bar in bars)
        for bar in bars:
            for at, value in ((bar.input.low, bar.at_low), (bar.input.high, bar.at_high)):
                moved = solver.in_scenario(scenario.set(bar.input.parameter, at, bar.input.target))
                assert getattr(compare(moved, method)[key], field) == pytest.approx(value)


def test_a_case_without_alternatives_has_a_cost_tornado():
    found = sensitivity(Solver(build()), "fuzzy")
    assert [bar.input.parameter for bar in found.cost.bars] == ["cost", "failure_rate", "duration", "load"]
    assert [bar.swing for bar in found.cost.bars] == pytest.approx([2000, 800, 800, 200])
    assert not found.net_benefit.bars + found.break_evens + found.upsets
    assert what_decides(found).endswith("matters most: it moves the yearly cost between 1,000 and 3,000.")
    assert "time-correlated method, which stands in" in sensitivity_basis(found, "fuzzy")
    assert list(tornado_chart(found.cost, "Cost", "").data[0]["text"]) == ["50 %", "80 %", "80 %", "95 %"]


def test_trials_stay_out_of_the_shared_cache():
    solver = Solver(sample("trondheim"))
    compare(solver)
    before = len(solver.cache._entries)
    sensitivity(solver)
    assert len(solver.cache._entries) == before + 2  # the tornadoes, and the whole


def test_an_unknown_alternative_is_refused():
    with pytest.raises(CaseError, match="no alternative"):
        sensitivity(Solver(halving()), alternative="Z")
