from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from engine.appraisal.finance import discount_factors
from engine.appraisal.lifetime import lifetime
from engine.appraisal.regulation.approaches import by_indices, by_interruption
from engine.appraisal.regulation.design import PRESETS, Design, with_preset
from engine.appraisal.regulation.ledger import compensated, ledger
from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Worth, viewpoints
from engine.case.scenario import Scenario
from engine.files.read import read_case
from engine.methods.simulation.accrual import accrued
from engine.methods.simulation.pricing import Interruptions, Pricer
from engine.methods.simulation.reach import Grouping
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.views.regulation.section import who_pays_section
from engine.views.regulation.sentences import conflict
from tests.support.builders import sample

SWEDISH, NORWEGIAN = PRESETS


def scenario(**settings):
    found = Scenario()
    for name, value in settings.items():
        found = found.set(name, value)
    return found


def design(preset=SWEDISH):
    return Design.of(sample("rural_feeder"), with_preset(Scenario(), preset))


def feeder(**settings):
    return Solver(sample("rural_feeder"), scenario(**settings), effort=Effort(300))


def shop(hours=3, rate=1):
    tables = {
        "delivery_points": "id,sector,average_kw,customers\nP,shop,100,10",
        "damage_functions": "sector,duration_h,cost_per_kw\nshop,0,2\nshop,1,10\nshop,2,16\nshop,3,20",
        "events": f"id,delivery_point,rate_per_year,duration_h\nfault,P,{rate},{hours}",
    }
    return read_case([(f"{name}.csv", text.encode()) for name, text in tables.items()])


@pytest.mark.parametrize(("later", "expected"), [(0.5, (2000, 4000 / 3, 1500)), (1, (2000, 2000, 2000))])
def test_one_outage_by_a3_a4_and_a5(later, expected):
    model = Solver(shop()).model()
    factors = np.tile([1, later, later, *[1] * 21], 12 * 7).astype(float)
    pricer = Pricer(replace(model, sectors=(replace(model.sectors[0], cost=factors),)))
    first, start_h, hours = np.zeros(1, int), np.zeros(1), np.array([3.0])
    loss, spells, a5 = accrued(pricer, Interruptions(first, first, hours, np.ones(1), np.zeros(1)), start_h)
    rows = {"rows": loss.rows, "row": loss.row, "sector": loss.sector}
    batch = SimpleNamespace(start_h=start_h, hours=hours, spells=spells, points=Grouping(1), failure=first, **rows)
    assert np.concatenate([*by_interruption(pricer, batch), a5]) == pytest.approx(expected)


def test_a1_and_a2_use_the_slope_at_caidi():
    a1, a2 = by_indices(Solver(shop()).model(), np.array([2.0, 0]), np.array([3.0, 0]), np.array([[300.0, 0]]))
    assert a1 == pytest.approx([100 * (2 * 2 + 3 * 6), 0])
    assert a2 == pytest.approx([300 * 6, 0])


@pytest.mark.parametrize(
    ("preset", "hours", "expected"),
    [
        (SWEDISH, [11.9, 12, 24, 25, 49, 400], [0, 900, 900, 2150, 3400, 15000]),
        (NORWEGIAN, [12, 24, 25, 49, 73, 100], [0, 600, 1400, 2700, 4000, 5300]),
    ],
)
def test_guaranteed_standards(preset, hours, expected):
    assert design(preset).preset == preset
    assert design(preset).guarantee.payment(np.array(hours)).tolist() == expected


@pytest.mark.parametrize(("preset", "expected"), [(SWEDISH, [17]), (NORWEGIAN, [23, 1])])
def test_short_gaps_are_bridged(preset, expected):
    same, start_h, hours = np.zeros(4, int), np.array([0.0, 6, 20, 40]), np.array([5.0, 13, 3, 1])
    assert compensated(design(preset).guarantee, same, same, start_h, hours)[1].tolist() == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"scheme_shape": "continuous"}, [-50, -5, 0, 100]),
        ({"scheme_shape": "continuous", "dead_band": 0.2}, [-40, 0, 0, 90]),
        ({"scheme_shape": "capped", "reward_cap": 0.02}, [-20, -5, 0, 30]),
        ({"scheme_shape": "minimum"}, [0, 0, 0, 30]),
        ({"scheme_shape": "none"}, [0, 0, 0, 0]),
    ],
)
def test_shapes_of_the_scheme(changes, expected):
    scheme = replace(design().scheme, **changes)
    assert scheme.penalty(np.array([0.0, 90, 100, 300]), 100, 1000) == pytest.approx(expected)


def test_discounting_and_recovery():
    assert 100 * discount_factors(0.05, 30).sum() == pytest.approx(1537.245, abs=5e-4)
    assert design(NORWEGIAN).scheme.borne(0.05) == pytest.approx(1 - 0.4 / 1.1025)


def test_long_outages_are_compensated_and_left_out_of_the_scheme():
    fixed = Scenario().set("distribution", "fixed", "duration")
    found = ledger(Solver(shop(13, 0.5), fixed, effort=Effort(5000)))
    assert found.long[:, 0] == pytest.approx([1 - np.exp(-0.5), 0], abs=0.028)  # four standard errors
    assert found.compensation.mean() == pytest.approx(0.5 * 10 * 900, rel=0.08)
    assert not found.priced.any()


@pytest.mark.parametrize("standard", [0, 1.7])
def test_a_full_continuous_scheme_makes_the_company_see_what_society_sees(standard):
    full = {"regulator_approach": "a5", "scheme_shape": "continuous", "company_share": 1, "compensation_rule": "none"}
    every = {"shortest_counted": 0, "longest_counted": 0}
    solver = feeder(**full, **every, quality_standard=standard, load_growth=0.01, cost_escalation=0.02)
    found = viewpoints(solver)
    assert ledger(solver).society == pytest.approx(run_of(solver.run("chronological")).yearly)
    for key, worth in found[SOCIETY].items():
        assert worth.npv.std() > 0
        assert found[COMPANY][key].npv == pytest.approx(worth.npv, abs=1e-3)
        assert found[COMPANY][key].risk_averse == pytest.approx(worth.risk_averse)
        assert worth.expected == pytest.approx(lifetime(solver, "chronological", key).npv)


def test_a_conflict_is_flagged():
    found = {side: {"x": Worth(np.zeros(1), npv, npv)} for side, npv in ((SOCIETY, 5), (COMPANY, -2))}
    expected = "“X” pays for society (+5 NOK) but not for the company (−2 NOK)."
    assert conflict(found, {"x": "X"}, "NOK") == expected


def test_a_case_without_alternatives_still_shows_its_long_outages():
    assert who_pays_section(Solver(shop(), effort=Effort(100))).exhibits[0].content["Delivery point"].tolist() == ["P"]
