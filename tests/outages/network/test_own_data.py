"""A branch's own failure data, the assumption of breakers, and cases in which nothing can fail."""

import pytest
from pytest import approx

from engine import Scenario, cli, compare, run, save_case
from engine.appraisal.utility_costs import repairs
from engine.case.rules.unapplied import NOTHING_FAILS
from tests.support.builders import alternative, branch, build, change, event, problems, switch

LINE = {"id": "line", "rate_per_km_year": 0.1, "rate_per_year": 0.05, "repair_h": 4, "repair_cost": 1000}


def own(kind="line", length_km=2, **cells):
    return {"branches": [branch("1", "S", "P", kind, length_km) | cells], "component_types": [LINE]}


@pytest.mark.parametrize(
    ("cells", "rate", "hours"),
    [
        ({}, 0.25, 4),
        ({"rate_per_year": 1}, 1.2, 4),
        ({"rate_per_km_year": 0.5}, 1.05, 4),
        ({"rate_per_km_year": 0, "rate_per_year": 2, "repair_h": 7}, 2, 7),
        ({"repair_h": 9}, 0.25, 9),
    ],
)
def test_each_column_replaces_its_types_and_follows_its_slider(cells, rate, hours):
    case = build(**own(**cells))
    system = run(case, scenario=Scenario().set("failure_rate", 3, "line")).system
    assert (system["saifi"], system["saidi_h"]) == approx((3 * rate, 3 * rate * hours))
    assert repairs(case, Scenario())[1] == approx([1000 * rate])


@pytest.mark.parametrize(
    ("tables", "column"),
    [(own(None, rate_per_year=1), "repair_h"), (own(None, None, rate_per_km_year=1, repair_h=2), "length_km")],
)
def test_own_data_that_are_not_whole_are_refused(tables, column):
    assert [(each.table, each.row, each.column) for each in problems(**tables)] == [("branches", 2, column)]


def test_an_own_rate_that_adds_to_another_kind_of_rate_is_pointed_out():
    tables = own(rate_per_year=1) | {"component_types": [{"id": "line", "rate_per_km_year": 0.1, "repair_h": 4}]}
    (warning,) = build(**tables).warnings
    assert (warning.column, "write 0 under rate_per_km_year" in warning.message) == ("rate_per_year", True)


def test_a_type_needs_no_rate_if_its_branches_have_their_own():
    kinds = {"component_types": [{"id": "line", "repair_h": 4}]}
    assert run(build(**own(rate_per_year=2) | kinds)).system["saidi_h"] == approx(8)
    assert [each.table for each in problems(**own() | kinds)] == ["component_types"]


def test_an_alternative_keeps_the_existing_systems_assumption_of_breakers():
    spur = switch("3", "P", "fuse")
    case = build(
        {"meshed": True},
        branches=[branch("1", "S", "P"), branch("2", "S", "P"), branch("3", "P", "Q", None)],
        alternatives=[alternative()],
        changes=[change("add", "switches", "F", column, value) for column, value in spur.items() if column != "id"],
    )
    both = 0.1 * 0.1 * 8 / 8760
    assert [run(case, alternative=each).system["saifi"] for each in case.alternatives] == approx([both, both])
    assert "Ideal breakers are assumed" in compare(case).warnings[0]


@pytest.mark.parametrize(
    "tables",
    [
        {"branches": [branch("1", "S", "P", None)]},
        {"events": [event(rate_per_year=0)]},
    ],
)
def test_a_case_in_which_nothing_can_fail_says_so_once(tables, tmp_path, capsys):
    case = build(**tables)
    assert NOTHING_FAILS in map(str, case.warnings)
    assert NOTHING_FAILS in run(case).warnings
    assert NOTHING_FAILS in compare(case).warnings
    save_case(case, tmp_path / "case")
    with pytest.raises(SystemExit):
        cli.main(["run", str(tmp_path / "case")])
    assert capsys.readouterr().err.count("Nothing in this case can fail") == 1


def test_an_input_with_no_effect_is_named_on_the_results_of_the_systems_that_have_it():
    changes = [change("set", "switches", "1@S", "capacity_kw", 50)]
    case = build(**own(), switches=[switch("1", "S", "breaker")], alternatives=[alternative()], changes=changes)
    assert run(case).warnings == ()
    assert "no effect on a closed switch" in run(case, alternative="A").warnings[0]
    assert compare(case).warnings[0].startswith('Only for "A": switches, row 2, capacity_kw')
