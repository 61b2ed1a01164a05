import numpy as np
import pytest
from hypothesis import given, settings

from engine import CaseError, Scenario, run
from engine.appraisal.importance import importance
from engine.appraisal.taken_out import stated, taken_out
from engine.methods.solver import Solver
from engine.views.importance.section import importance_section
from engine.views.importance.sentences import answer
from tests.support.assets import aged_pair, island, two_paths
from tests.support.builders import alternative, build, change, sample
from tests.support.oracles import radial_durations
from tests.support.pointing import feeder
from tests.support.strategies import networks

COLUMNS = [f"saidi_h_{each}" for each in ("always_out", "birnbaum", "avoidable", "share")]


def ranked(case, scenario=None, **how):
    return importance(Solver(case, scenario or Scenario()), **how).components.set_index("id")


def test_two_paths_and_a_busbar():
    """A path is out 6 h a year. Cut sets take a part's unavailability as λr/8760, and not as λr/(8760 + λr)."""
    found, both = ranked(two_paths())[COLUMNS], 6 * 6 / 8760
    total = 0.05 + both
    for name, out_h, saved_h in (("L1", 6.05, both * 5 / 6), ("T2", 6.05, both / 6), ("P", 8760, 0.05)):
        assert list(found.loc[name]) == pytest.approx(
            [out_h - total, out_h - total + saved_h, saved_h, saved_h / total]
        )
    exact = [
        [5.992324, 5.995745, 0.003420, 0.0632],
        [5.992324, 5.993008, 0.000684, 0.0126],
        [8759.946, 8759.996, 0.05, 0.9241],
    ]
    gap = np.abs(found.loc[["L1", "T1", "P"]].to_numpy() - exact)
    assert (
        gap <= np.array(exact) * 12 / 8760 + [5e-7, 5e-7, 5e-7, 5e-5]
    ).all()  # the two paths' unavailability, and rounding


def test_what_is_not_solved_is_blank():
    found = importance(Solver(two_paths()), solves=1)
    rows = found.components.set_index("id")
    assert rows.index[rows["solved"]].tolist() == ["P"]
    assert rows.loc["L1", COLUMNS].isna().tolist() == [True, True, False, False]
    assert found.to_json()["components"][1]["eic"]["always_out"] is None
    assert answer(found, "eic")[1].startswith("Of the 1 solved, the system depends most on “P”")


def test_a_replacement_takes_away_the_ageing():
    """C's law explains all of its 0.2 faults a year, so a new one has next to none."""
    solver = Solver(aged_pair())
    found = importance(solver, alternative="A")
    assert found.system["eic"] == pytest.approx(solver.run(alternative="A").eic) and found.system["eic"] < 1


def test_load_on_a_tie_is_solved():
    """Without L2, PB is dark, PA has the faults of L1 alone, and PC hangs on the tie with those of L3."""
    found, now = ranked(feeder()), 0.1 * (600 * 4 + 500 * 2 + 100 + 300 * 2 + 300)
    assert found.loc["L2", "eens_kwh_always_out"] == pytest.approx(200 * 8760 + 0.4 * (100 + 300) - now)
    assert found.loc["L2", "eic_avoidable"] == pytest.approx(100 + 200 * 4 + 300 * 2)


def test_a_rating_sheds_all_year():
    found = ranked(two_paths(8000, busbar=False))
    assert found.loc["L1", "eens_kwh_birnbaum"] == pytest.approx(2000 * 8760, rel=0.003)


def test_scenarios_and_alternatives_apply():
    case = two_paths(alternatives=[alternative()], changes=[change("set", "component_types", "busbar", "repair_h", 1)])
    found = ranked(case, Scenario().set("failure_rate", 3), alternative="A")
    assert list(found.loc["P", COLUMNS[:3:2]]) == pytest.approx([8760 - 0.03 - 18**2 / 8760, 0.03])


def test_a_perfect_component_saves_what_a_solve_says():
    case = sample("h_station")
    name = case["branches"]["id"][0]
    found = ranked(case, solves=0)
    assert found.loc[name, "eic_avoidable"] == pytest.approx(run(case).components.set_index("id").loc[name, "eic"])


@settings(max_examples=15)
@given(networks())
def test_those_left_dark_are_those_who_wait_for_the_repair(tables):
    tables["component_types"] = [each | {"repair_h": 99} for each in tables["component_types"]]
    solver, waits = stated(Solver(build(**tables)), "existing"), radial_durations(tables)
    ids, found = solver.case["delivery_points"].ids, importance(solver, solves=99).components.set_index("id")
    for row, name in enumerate(solver.case["branches"]["id"]):
        if name in found.index:
            dark = taken_out(solver.case, len(solver.case.network.nodes) + row).dark
            assert set(ids[dark]) == {each for each in ids if waits.get((name, each)) == 99}
            assert found.loc[name, "eens_kwh_always_out"] == pytest.approx(
                876_000 * dark.sum(), abs=0.1 * 876_000 * len(ids)
            )


def test_the_section_leads_with_the_answer():
    section = importance_section(Solver(two_paths()), "monte-carlo", index="saidi_h")
    assert section.answer == "Making “P” perfect would save most: 0.05 h a year, or 92 % of the outage time (SAIDI)."
    assert "time-correlated" in section.details[-1]


def test_a_case_with_no_network_is_refused():
    with pytest.raises(CaseError, match="Add branches"):
        importance(Solver(build()))


@pytest.mark.parametrize("others", [(), ("Q",)])
def test_a_unit_left_alone_with_its_load(others):
    case = island(60, others)
    left = ranked(case).loc["a", "eens_kwh_always_out"] + run(case).eens_kwh
    assert left == pytest.approx((0.9 * 40 + 0.1 * 100) * 8760)
