"""What alternatives and sliders share of the shedding, and that sharing changes no result."""

import numpy as np
import pytest

from engine import Scenario
from engine.appraisal.growth import yearly_cost, yearly_saving
from engine.cache import Cache
from engine.methods.names import DEFAULT_METHOD
from engine.methods.solver import Solver
from engine.outages.network.flow import flow_outages as flow_module
from engine.outages.network.flow import subsystems
from engine.outages.network.flow.flow_outages import flow_content, flow_outages
from tests.support.builders import ageless

HIGH = Scenario().set("load", 2)  # at which stations and radial branches shed


@pytest.fixture(scope="module")
def utility():
    return ageless("utility")


def summary(case, cache, scenario):
    """The causes' rates, and a sum that every hit has a part in."""
    found = flow_outages(case, cache, scenario)
    hits, weight = found.hits, np.append(0, np.cumsum(1 + found.order**0.5))
    lost = found.shares.sum(axis=1)[hits.shape] * hits.share * (weight[hits.stop] - weight[hits.start])
    rate = found.failure_rate[hits.failure]
    by_name = {name: found.causes.rate[found.causes.name == name].sum() for name in set(found.causes.name)}
    return by_name | {"power": rate @ lost, "energy": rate * hits.duration_h @ lost}, found.warnings


def assert_alike(one, other):
    assert one[0] == pytest.approx(other[0], rel=1e-9)
    assert one[1] == other[1]


def edited(case, table, column, edit):
    own = case[table]
    for row in np.flatnonzero(own.given(column)):
        own = own.assigned(np.arange(len(own)) == row, column, edit(own[column][row]))
    return case.replaced(own)


def test_subsystems_add_up_to_the_whole(utility, monkeypatch):
    assert len(flow_content(utility, Cache(), HIGH)[0]) > 1
    apart = summary(utility, Cache(), HIGH)
    monkeypatch.setattr(subsystems, "_LEAST_ROWS", 10**9)
    assert_alike(apart, summary(utility, Cache(), HIGH))


def test_a_changed_input_changes_the_outages_as_in_a_fresh_cache(utility):
    cache, sector = Cache(), utility["delivery_points"]["sector"][0]
    before = summary(utility, cache, HIGH)
    sliders = [("failure_rate", 2), ("duration", 3), ("load", 1.3), ("load", 1.2, sector), ("profile_strength", 1.2)]
    cases = [
        Solver(utility).built("transformers"),
        edited(utility, "branches", "rating_kw", lambda kw: 0.9 * kw),
        edited(utility, "component_types", "repair_h", lambda hours: 2 * hours),
        edited(utility, "units", "capacity_kw", lambda kw: kw / 4),
        edited(utility, "delivery_points", "peak_kw", lambda kw: 1.1 * kw),
        utility.with_setting("outage_order", 1),
    ]
    trials = [*((utility, HIGH.set(*each)) for each in sliders), *((each, HIGH) for each in cases)]
    for place, (case, scenario) in enumerate(trials):
        after = summary(case, cache, scenario)
        assert after[0] != before[0], place
        assert_alike(after, summary(case, Cache(), scenario))


def test_only_a_changed_subsystem_sheds_anew(utility, monkeypatch):
    solver, studies, study = Solver(utility), [], flow_module.FlowStudy
    flow_outages(utility, solver.cache, HIGH)
    monkeypatch.setattr(flow_module, "FlowStudy", lambda *given: studies.append(given) or study(*given))
    flow_outages(utility, solver.cache, HIGH.set("failure_rate", 2))
    flow_outages(solver.built("new_tie"), solver.cache, HIGH)
    assert not studies
    flow_outages(solver.built("transformers"), solver.cache, HIGH)
    assert len(studies) == 1


def test_a_saving_is_the_difference_of_the_systems_solved_apart(utility):
    scenario = Scenario().set("load", 1.2).set("failure_rate", 1.5).set("cost", 2)
    solver = Solver(utility, scenario)
    before = yearly_cost(solver, DEFAULT_METHOD, "existing")
    for alternative in ("new_tie", "transformers"):
        alone = Solver(solver.built(alternative), scenario)
        after = yearly_cost(alone, DEFAULT_METHOD, "existing")
        assert yearly_saving(solver, DEFAULT_METHOD, alternative) == pytest.approx(before - after, rel=1e-9)
        assert solver.run(alternative=alternative).eic == pytest.approx(alone.run().eic, rel=1e-9)
        assert solver.run(alternative=alternative).delivery_points["eic"].sum() == pytest.approx(after[0], rel=1e-9)


def test_a_saving_is_against_its_own_case_when_two_cases_build_the_same_system(utility):
    branches, cache = utility["branches"], Cache()
    partly_built = utility.replaced(branches.assigned(branches["id"] == "Lyngrholt L2", "type", "cable"))
    whole = yearly_saving(Solver(utility, cache=cache), DEFAULT_METHOD, "cabling")
    solver = Solver(partly_built, cache=cache)
    rest = yearly_saving(solver, DEFAULT_METHOD, "cabling")
    before, after = (yearly_cost(solver, DEFAULT_METHOD, each) for each in ("existing", "cabling"))
    assert rest == pytest.approx(before - after, rel=1e-9)
    assert (rest < whole).all()


def test_the_order_of_shedding_outlasts_a_cost_of_zero(utility):
    assert_alike(summary(utility, Cache(), HIGH.set("cost", 0)), summary(utility, Cache(), HIGH))
