"""The fixes that every import offers. Lines fail 0.1 times for each km and year, and take 4 h to repair."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Case, CaseError, run
from engine.case.table import Table
from engine.files.answers import import_options_for
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.repairs import assumed_points
from engine.files.importers.review import reviewed
from engine.files.mapping import FileMapping, mapping_from_json


def draft(lines, loads="", sources="S", at=None):
    """`lines` are such as "SA:2", which is 2 km from S to A."""
    ends = [each.split(":") for each in lines.split()]
    rows = [
        {"id": name, "from_node": name[0], "to_node": name[1], "type": "line", "length_km": float(km)}
        for name, km in ends
    ]
    names = np.array(list(loads), object)
    tables = [
        Table.from_records("branches", rows),
        Table.from_records("component_types", [{"id": "line", "rate_per_km_year": 0.1, "repair_h": 4}]),
        Table.from_records("sources", [{"node": node} for node in sources]),
        Table.from_records("nodes", [{"id": name, "x": x, "y": 0} for name, x in (at or {}).items()]),
        assumed_points(names, names, np.full(len(names), 100.0), Assumptions()),
    ]
    return Draft("A test network", "test", Case(tables), metres_per_unit=1)


def review(found, source="", **fixes):
    return reviewed(found, ImportOptions(fixes=fixes, source=source))


def offered(found):
    return {fix.key: accepted for fix, accepted in found.fixes}


def saifi(found):
    return run(found.case).system["saifi"]


def test_a_sound_network_needs_no_fix_and_says_what_came_in():
    found = review(draft("SA:1 AB:2", "AB"))
    assert not found.fixes and saifi(found) == pytest.approx(0.3)
    assert found.read[0] == "In the case: branches 2, sources 1, delivery points 2. No coordinates."


def test_separate_pieces_are_left_out_or_joined_across_their_gaps():
    at = {"S": 0, "A": 1000, "B": 1003, "C": 2000, "D": 2040, "E": 3000, "X": 9000, "Y": 9900}
    pieces = draft("SA:1 BC:1 DE:1 XY:1", "ACEY", at=at)
    usual, joined = review(pieces), review(pieces, join_gaps=True)
    assert offered(usual) == {"join_gaps": False, "drop_pieces": True} and saifi(usual) == pytest.approx(0.1)
    assert "3 branches and 3 delivery points with 300 kW" in " ".join(map(str, usual.case.warnings))
    assert joined.case["delivery_points"].ids.tolist() == ["A", "C", "E"] and saifi(joined) == pytest.approx(0.3)
    assert "at most 40.0 m" in joined.case.setting("description") and "X" not in joined.case["nodes"].ids


def test_a_loop_stays_closed_unless_it_is_opened_at_its_far_end():
    ring = draft("SA:1 AB:1 BC:3 CS:1", "ABC")
    assert offered(review(ring)) == {"open_loops": False, "no_breakers": False} and review(ring).case.network.has_loops
    opened = review(ring, open_loops=True).case
    assert opened["switches"]["branch"].tolist() == ["BC"] and not opened.network.has_loops
    assert "open_loops" not in offered(review(draft("SA:1 AS:1", "A")))  # parallel circuits are meant
    assert "open_loops" in offered(review(draft("SA:1 AT:2", "A", "ST")))


def test_ideal_breakers_are_told_of_and_can_be_declined():
    twins = draft("SA:1 AS:1", "A")
    assert offered(review(twins)) == {"no_breakers": False} and saifi(review(twins)) < 1e-4
    assert "ideal breakers" in review(twins).case.setting("description")
    assert saifi(review(twins, no_breakers=True)) == pytest.approx(0.2)
    # Opening another loop leaves the twins their breakers: A is off only for the three lines beyond it.
    both = review(draft("SA:1 AS:1 AB:1 BC:3 CA:2", "A"), open_loops=True)
    assert offered(both) == {"open_loops": True, "no_breakers": False} and saifi(both) == pytest.approx(0.6, rel=1e-3)


@pytest.mark.parametrize("lines", ["SA:1 AB:3 BT:2", "TB:2 BA:3 AS:1"])
def test_the_open_point_is_at_the_far_end_whichever_way_a_line_is_drawn(lines):
    assert saifi(review(draft(lines, "A", "ST"), open_loops=True)) == pytest.approx(0.4)


def test_equal_ways_are_opened_alike_in_any_order():
    found = (
        review(draft(lines, "A", ends), open_loops=True) for lines, ends in (("SA:1 AT:1", "ST"), ("AT:1 SA:1", "TS"))
    )
    assert [each.case["switches"]["branch"].tolist() for each in found] == [["AT"], ["AT"]]


def test_a_loop_is_opened_through_parallel_circuits_and_at_a_coupler():
    assert not review(draft("SA:1 AB:3 BA:3 BS:1", "AB"), open_loops=True).case.network.has_loops
    ring = draft("SA:1 AB:0 BS:1", "AB")
    coupler = {"id": "K", "branch": "AB", "node": "A", "kind": "disconnector", "switching_h": 1}
    ring = replace(ring, case=ring.case.replaced(Table.from_records("switches", [coupler])))
    assert review(ring, open_loops=True).case["switches"]["open"].tolist() == [True]


def test_loads_are_offered_only_for_a_file_with_none_and_for_ends_that_exist():
    assert "at each far end" in review(draft("AB:1 BC:1", sources="")).fixes[-1][0].remedy
    assert review(draft("SA:1 AS:1"), loads_at_ends=True).case["delivery_points"].ids.tolist() == ["A"]
    assert "loads_at_ends" not in offered(review(draft("SA:1 AB:1 BS:1")))
    cut_off = review(draft("SA:1 XY:1", "Y"))
    assert offered(cut_off) == {"drop_pieces": True} and "separate piece" in str(cut_off.outcome.problems)


def test_a_source_that_is_not_needed_is_said_to_be_unused():
    assert 'source "A" is not used' in " ".join(map(str, review(draft("SA:1", "A"), source="A").case.warnings))


def test_a_missing_source_or_load_is_never_guessed_unasked():
    bare = draft("AB:1 BC:2 BD:3", sources="")
    with pytest.raises(CaseError) as error:
        review(bare).case  # noqa: B018
    assert [each.question.subject for each in error.value.problems] == ["source", "loads_at_ends"]
    found = review(bare, source="D", loads_at_ends=True)
    assert found.case["delivery_points"].ids.tolist() == ["A", "C"] and saifi(found) == pytest.approx(0.6)
    with pytest.raises(CaseError, match='no node "E"'):
        review(bare, source="E")


def test_a_mapping_carries_the_reviews_answers():
    mapping = FileMapping(assumptions={"snap_m": 5, "sector": "residential"}, fixes={"open_loops": True}, source="S")
    assert mapping_from_json(mapping.to_json()) == mapping
    options = import_options_for(mapping)
    assert (options.assumed.snap_m, options.fixes, options.source) == (5, {"open_loops": True}, "S")
    assert '"open_loops" is not used' in " ".join(map(str, reviewed(draft("SA:1", "A"), options).case.warnings))
    for faulty in ({"assumptions": {"snap": 5}}, {"assumptions": {"snap_m": "5"}}, {"fixes": {"source": "yes"}}):
        with pytest.raises(CaseError, match="mapping"):
            import_options_for(mapping_from_json(faulty))
