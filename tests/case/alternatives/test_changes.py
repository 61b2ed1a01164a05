import pytest

from engine import CaseError, run
from engine.case.alternatives.changes import apply_alternative, describe
from tests.support.builders import alternative, branch, build, change, damage, point, problems, switch

CHAIN = {"branches": [branch("1", "S", "P"), branch("2", "P", "Far")], "switches": [switch("2", "P")]}


def with_changes(*changes, **tables):
    return {"alternatives": [alternative()], "changes": list(changes), **tables}


@pytest.mark.parametrize(("row", "eic"), [(None, 2 * 110), ("homes", 2 * 1010)])
def test_set_addresses_every_row_of_an_id_unless_row_is_given(row, eic):
    mix = {
        "delivery_points": [point(), point(sector="homes")],
        "damage_functions": damage("shop", (9, 90)) + damage("homes", (9, 9)),
    }
    case = build(**with_changes(change("set", "delivery_points", "P", "peak_kw", 10, row=row), **mix))
    assert run(case, alternative="A").eic == pytest.approx(eic)
    assert run(case).eic == pytest.approx(2200)


def test_several_adds_make_one_row():
    cells = {"delivery_point": "P", "rate_per_year": 3, "duration_h": 1}
    case = build(**with_changes(*(change("add", "events", "New", *cell) for cell in cells.items())))
    assert run(case, alternative="A").eic == pytest.approx(2000 + 3000)
    assert list(describe(case, "A")) == [
        "Adds the event New, with delivery point P, failure rate 3 a year, duration 1 h"
    ]


def test_removing_a_branch_removes_its_switches():
    changed = apply_alternative(build(**with_changes(change("remove", "branches", "2"), **CHAIN)), "A")
    assert changed["branches"].ids.tolist() == ["1"]
    assert len(changed["switches"]) == 0


def test_an_alternative_is_validated_after_all_its_changes():
    bypass = [change("add", "branches", "3", "from_node", "S"), change("add", "branches", "3", "to_node", "P")]
    (loop,) = build(**with_changes(*bypass, **CHAIN)).warnings
    assert loop.table == "changes"
    assert "closed loop" in loop.message
    assert build(**with_changes(*bypass, change("remove", "branches", "1"), **CHAIN)).warnings == ()


def test_an_alternative_may_remove_all_that_fails():
    assert run(build(**with_changes(change("remove", "events", "E"))), alternative="A").eic == 0


@pytest.mark.parametrize(
    ("faulty", "column", "words"),
    [
        (change("set", "branches", "9", "length_km", 1), "id", 'no "9" to set'),
        (change("add", "branches", "1", "length_km", 1), "id", "already has"),
        (change("set", "branches", "1", "lenght_km", 1), "column", 'Did you mean "length_km"'),
        (change("set", "branches", "1", "length_km", -1), "value", "negative"),
        (change("set", "branches", "1", "type", "rope"), "value", "not in component_types"),
        (change("set", "branches", "1", "length_km", 1, row="x"), "row", "Leave this blank"),
        (change("remove", "branches", "1", "type"), "column", "whole rows"),
    ],
)
def test_a_faulty_change_is_placed_at_its_row(faulty, column, words):
    (problem,) = problems(**with_changes(change("set", "switches", "2@P", "switching_h", 2), faulty, **CHAIN))
    assert (problem.table, problem.row, problem.column) == ("changes", 3, column)
    assert words in problem.message


def test_an_unknown_alternative_is_refused():
    with pytest.raises(CaseError, match="Choose one of: existing"):
        run(build(), alternative="B")


@pytest.mark.parametrize(
    ("faulty", "tables", "words"),
    [
        (
            change("set", "sectors", "shop", "currency", "EUR"),
            {"study": {"currency": "NOK", "price_year": 2020}, "sectors": [{"id": "shop", "price_year": 1995}]},
            "NOK per EUR",
        ),
        (
            change("set", "damage_functions", "shop", "cost_per_kw", None, row=4),
            {"damage_functions": damage("shop", (1, 10), (4, 8))},
            "No cost is given",
        ),
    ],
)
def test_a_warning_on_a_cell_does_not_hide_a_fault_that_a_change_puts_there(faulty, tables, words):
    (problem,) = problems(**with_changes(faulty, **tables))
    assert words in problem.message
