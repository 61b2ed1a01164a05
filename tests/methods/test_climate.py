"""Storm frequency and strength act on the mean failure rates, in every method."""

import numpy as np
import pytest
from scipy import stats

import engine
from engine import Scenario
from engine.case.validate import validated
from tests.support.builders import ageless, build, damage, event, point

PRICES = damage("shop", (0, 10), (1, 20), (10_000, 100_010))
TWICE = Scenario().set("storm_frequency", 2)


@pytest.mark.parametrize("method", engine.METHODS)
def test_twice_the_storms_and_only_wind_faults(method):
    case = build(events=[event(wind_share=1)], delivery_points=[point(average_kw=1000)], damage_functions=PRICES)
    # On the calendar, a storm's faults overlap and count as one unless they are spread out.
    scenario = TWICE.set("wind_periods", 500).set("wind_period_h", 100).set("wind_growth", 0.001)
    today, stormy = (engine.run(case, method, scenario=each, years=20_000) for each in (Scenario(), scenario))
    if error := stormy.details.get("standard_error"):
        assert stormy.eic == pytest.approx(60_000, abs=4 * error["eic"])
    else:
        assert stormy.eic == pytest.approx(60_000 if method != "fuzzy" else 2 * today.eic)


def test_only_the_weathers_share_grows_and_planned_work_does_not():
    events = [event(wind_share=0.3, lightning_share=0.2), event("work", wind_share=1, planned=True)]
    found = engine.run(build(events=events), scenario=TWICE.set("storm_frequency", 3)).causes
    assert found["saifi"].tolist() == pytest.approx([0.5 + 3 * 0.5, 1])


def test_strength_follows_the_wind_model():
    case = build({"wind_excess_spread": 1, "wind_excess_cap": 40}, events=[event(wind_share=0.5, lightning_share=0.5)])
    wind, today = (
        stats.expon.expect(lambda x, at=at: np.expm1(0.49 * min(1.2 * at * x, 40)), ub=40) for at in (0.5, 1)
    )
    found = engine.run(case, scenario=Scenario().set("storm_strength", 0.5)).system["saifi"]
    assert found == pytest.approx(0.5 * wind / today + 0.5 * 0.5, rel=0.01)  # the far tail is one cell of 4,096


def test_the_slider_equals_the_same_rates_typed_into_the_utility():
    case = ageless("utility")
    types, branches, modes = case["component_types"], case["branches"], case["common_modes"]
    factor = dict(zip(types["id"], 1 + types["wind_share"] + types["lightning_share"], strict=True))
    of_branch = {name: factor.get(kind, 1) for name, kind in zip(branches["id"], branches["type"], strict=True)}
    rates = ("rate_per_km_year", "rate_per_year", "temporary_per_km_year")
    typed = case.replaced(
        types.scaled(rates, np.array(list(factor.values()))),
        branches.scaled(rates, np.array(list(of_branch.values()))),
        modes.scaled(rates, np.array([of_branch[name] for name in modes["branch"]])),
    )
    moved, expected = engine.compare(case, scenario=TWICE), engine.compare(validated(typed))
    assert moved["existing"].eic > 1.3 * engine.run(case).eic
    for key in ("eic", "other_cost", "npv"):
        assert [getattr(each, key) for each in moved.alternatives] == pytest.approx(
            [getattr(each, key) for each in expected.alternatives]
        )
    assert any("but not the repairs" in each for each in moved.warnings) and moved.applied == "partly"


def test_a_climate_in_the_study_is_named_too():
    comparison = engine.compare(build({"storm_strength": 1.5}, events=[event(wind_share=0.5)]))
    assert "only part of the study's storm_strength" in comparison.warnings[0] and comparison.applied == "wholly"
