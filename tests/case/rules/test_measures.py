"""The rules of the price list."""

import pytest

from tests.support.builders import alternative, branch, build, change, problems

NETWORK = {"branches": [branch("L1", "S", "P"), branch("L2", "S", "Q")]}
TIE = {"kind": "tie", "from_node": "P", "to_node": "Q"}


def priced(*rows):
    return [{"investment": 100, "lifetime_years": 10} | row for row in rows]


def test_a_price_and_a_life_do_for_switches_and_rows_may_share_a_kind():
    kinds = ("disconnector", "remote_control", "fuse", "breaker", "breaker")
    assert len(build(**NETWORK, measures=priced(*({"kind": kind} for kind in kinds)))["measures"]) == 5


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"kind": "cable"}, "type"),
        ({"kind": "cable", "type": "lime"}, "type"),
        ({"kind": "fuse", "lifetime_years": 0}, "lifetime_years"),
        (TIE | {"to_node": None}, "to_node"),
        (TIE | {"to_node": "P"}, "to_node"),
        (TIE | {"from_node": "X"}, "from_node"),
        (TIE | {"type": "line"}, "length_km"),
        (TIE | {"investment_per_km": 5}, "length_km"),
        ({"kind": "local_generation"}, "capacity_kw"),
        ({"kind": "local_generation", "capacity_kw": 5, "delivery_point": "X"}, "delivery_point"),
    ],
)
def test_a_fault_names_its_cell(row, column):
    found = problems(**NETWORK, measures=priced(row))
    assert [(each.table, each.row, each.column) for each in found] == [("measures", 2, column)]


def test_a_cell_that_its_kind_ignores_is_warned_of():
    case = build(**NETWORK, measures=priced({"kind": "breaker", "capacity_kw": 5}))
    assert [each.column for each in case.warnings if each.table == "measures"] == ["capacity_kw"]


def test_an_alternative_may_remove_the_end_of_a_candidate_tie():
    removal = {"alternatives": [alternative()], "changes": [change("remove", "branches", "L2")]}
    assert problems(**NETWORK, **removal, measures=priced(TIE)) == []
