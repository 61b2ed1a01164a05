import pytest
from hypothesis import given, settings

from tests.outages.network.solving import outages_of
from tests.support import oracles
from tests.support.builders import branch, build, point, switch
from tests.support.strategies import networks


def traced_durations(case):
    outages, points, found = outages_of(case), case["delivery_points"].ids, {}
    hits = outages.hits
    for name, failure in zip(outages.causes.name, outages.causes.failure, strict=True):
        for hit in range(outages.first_hit[failure], outages.first_hit[failure + 1]):
            for hit_point in points[outages.order[hits.start[hit] : hits.stop[hit]]]:
                assert (name, hit_point) not in found
                found[name, hit_point] = hits.duration_h[hit]
    return found


@settings(max_examples=3 * settings().max_examples)
@given(networks())
def test_tracing_equals_the_rule_read_literally(tables):
    assert traced_durations(build(**tables)) == oracles.radial_durations(tables)


@pytest.mark.parametrize(("backfeed", "far_end_h"), [(True, 2), (False, 4)])
def test_a_chain_with_a_slow_tie_by_hand(backfeed, far_end_h):
    tables = {
        "sources": [{"node": "S"}, {"node": "R"}],
        "component_types": [{"id": "line", "rate_per_km_year": 0.1, "repair_h": 4}],
        "branches": [branch("1", "S", "A"), branch("2", "A", "B"), branch("tie", "B", "R", None)],
        "switches": [
            switch("1", "S", "breaker", 3),
            switch("2", "A", switching_h=0.5),
            switch("tie", "B", switching_h=2, open=True),
        ],
        "delivery_points": [point("a", node="A"), point("b", node="B", backfeed=backfeed)],
    }
    by_hand = {("1", "a"): 4, ("1", "b"): far_end_h, ("2", "a"): 0.5, ("2", "b"): 4}
    assert traced_durations(build(**tables)) == by_hand
    assert oracles.radial_durations(tables) == by_hand


def test_a_fuse_keeps_a_lateral_fault_from_the_others():
    case = build(
        branches=[branch("main", "S", "A"), branch("lateral", "A", "B")],
        switches=[switch("lateral", "A", "fuse")],
        delivery_points=[point("A"), point("B")],
    )
    assert traced_durations(case) == {("main", "A"): 4, ("main", "B"): 4, ("lateral", "B"): 4}
