"""An alternative summed as the existing system and a difference, and what sliders may reuse."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from engine import Scenario
from engine.appraisal import cost_benefit
from engine.appraisal.growth import yearly_cost
from engine.appraisal.response import Response
from engine.methods import stages
from engine.methods.expectation import difference
from engine.methods.expectation.expected import Expectation, Rescaled, SupplyLoss
from engine.methods.inputs.model import Model
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY
from engine.outages.events import event_outages
from engine.outages.outages import taken
from engine.outages.supplies import Supply
from tests.methods.expectation.test_conditions import SLIDERS, close, examples, model_of, seeds, tie, two_supplies
from tests.methods.hand_built import Limits, demands, slot_sum
from tests.support.builders import alternative, build, change, event, point


@examples(15)
@given(demands(), seeds)
def test_the_difference_turns_one_total_into_the_other(tables, seed):
    case, (_, old) = two_supplies(tables, 2 * seed)
    random, old = (
        np.random.default_rng(seed),
        replace(old, hits=taken(old.hits, old.hits.shape < 0), shares=old.shares[:0]),
    )
    *same, (last,) = old.metering.listed
    hits = replace(old.hits, duration_h=old.hits.duration_h * random.choice([1, 1, 1, 2], len(old.hits.start)))
    causes = replace(old.causes, rate=old.causes.rate * random.choice([1, 1, 0.5], len(old.causes.rate)))
    new = replace(old, hits=hits, causes=causes, metering=Limits([*same, [[0.8 * term for term in last]]]))
    before, after = model_of(case, old, **SLIDERS), model_of(case, new, **SLIDERS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(difference, "_MOST_CHANGED", 1)
        changes = difference.difference(before, after)
    scenario = Scenario(tuple(((name, ""), value) for name, value in SLIDERS.items()))
    pieces = [(sign, SupplyLoss(Model.of(case, scenario, exposure))) for sign, exposure in changes]
    found = Rescaled(SupplyLoss(after), pieces=[(1, SupplyLoss(before)), *pieces])
    assert found.total[2:] == close(slot_sum(tables, new, **SLIDERS).sum(axis=(0, 1, 2, 4))[2:5])
    assert found.total == close(Expectation(after).total)
    loads = np.array([0.7, 1.3])
    assert found.surface(COST, np.ones(1), loads) == close(Expectation(after).surface_of(COST, np.ones(1), loads))


def test_an_alternative_sums_only_what_it_changes(monkeypatch):
    monkeypatch.setattr("engine.methods.inputs.exposure._MANY_HITS", 1)
    events = [event(f"E{at}") for at in range(10)]
    case = build(events=events, alternatives=[alternative()], changes=[change("set", "events", "E3", "duration_h", 1)])
    own = Solver(case, Scenario().set("failure_rate", 2).set("cost", 1.5))
    assert [len(piece.model.exposure.hit_kind) for _, piece in own.supply_loss("A", "traditional", 0).pieces] == [
        10,
        1,
        1,
    ]
    result = own.run(alternative="A")
    assert [result.eic, result.delivery_points["eic"].sum()] == pytest.approx([3 * 19_000] * 2)


def supplied_by(monkeypatch, outages):
    """Every case has these outages. Returns the list that counts how often they are derived."""
    derived = []
    supply = Supply("network", "given", lambda: derived.append(1) or outages)
    monkeypatch.setattr(stages, "supplies_of", lambda *_: [supply])
    return derived


def test_growth_finds_the_year_in_which_a_tie_is_full(monkeypatch):
    case, outages = tie(115, study={"load_growth": 0.1, "horizon_years": 3})
    derived = supplied_by(monkeypatch, outages)
    own = Solver(case)
    assert yearly_cost(own, "time-correlated", "existing", energy=True) == pytest.approx([75, 82.5, 1.21 * 225])
    for name in ("failure_rate", "duration", "load", "cost"):
        cost_benefit.compare(own.in_scenario(Scenario().set(name, 1.3)), "fuzzy")
    assert len(derived) == 1


def test_an_overlap_of_two_is_not_linear_in_any_method(monkeypatch):
    """It costs 2000 × f² × d², as it happens d times as often and lasts d times as long."""
    case = build({"load_growth": 0.1, "horizon_years": 2}, delivery_points=[point()])
    outages = event_outages(case)
    supplied_by(monkeypatch, replace(outages, failures=replace(outages.failures, overlapping=np.array([2]))))
    own = Solver(case, Scenario().set("failure_rate", 3).set("duration", 0.5).set("failure_rate", 7, "E"))
    assert own.expectation().total[[ENERGY, COST]] == pytest.approx([450, 4500])
    assert own.run("monte-carlo").eic == pytest.approx(4500, rel=0.02)
    corners = [
        4500 * (f * d) ** 2 * load * cost
        for f, d, load, cost in [
            (0.5, 0.4, 0.9, 0.25),
            (0.8, 0.8, 0.95, 0.5),
            (1.2, 1.2, 1.05, 1.5),
            (1.5, 1.6, 1.1, 1.75),
        ]
    ]
    assert own.run("fuzzy").details["corners"]["eic"] == pytest.approx(corners)
    assert yearly_cost(own, "fuzzy", "existing") == pytest.approx(np.mean(corners[1:3]) * np.array([1, 1.1]))
    response = Response(own, "time-correlated").at("failure_rate", np.array([1.0, 6.0]))
    assert response.eic[:, 0] == pytest.approx([500, 18_000])
