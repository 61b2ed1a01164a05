"""The generated utility, and the sample that is its default size."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.utility import plain, utility
from benchmarks.utility.ages import with_ages
from benchmarks.utility.coordinates import with_coordinates
from benchmarks.utility.equipment import GROWN
from benchmarks.utility.history import with_history
from engine import Scenario, load_case
from engine.arrays import lookup
from engine.case.demand.loads import slot_loads
from engine.case.validate import validated

FILLED = {
    "delivery_points": "standby_kw standby_start_h standby_kwh local_generation_kw shed_order backfeed",
    "component_types": "temporary_per_km_year planned_per_km_year planned_per_year planned_cost_factor planned_profile "
    "failure_profile duration_profile wind_share lightning_share repair_cost",
    "branches": "rate_per_km_year rate_per_year repair_h rating_kw",
    "switches": "open remote_h remote_failure reclosing_h transfer_failure capacity_kw "
    "clearing_failure active_per_year",
    "sources": "capacity_kw",
    "busbars": "type",
    "common_modes": "branch",
    "units": "node",
    "measures": "kind",
}


@pytest.fixture(scope="module")
def sample():
    return load_case("utility")


def loads_below(case):
    """The load in each slot at and below each node, when every station has one line and one transformer."""
    loads, points, radial = slot_loads(case, Scenario()), case["delivery_points"], plain(case)
    ties = set(radial["switches"]["branch"][radial["switches"]["open"]])
    above = {row["to_node"]: row["from_node"] for row in radial["branches"].records() if row["id"] not in ties}
    below = {}
    for name, kw in zip(points.ids, loads.scale_kw, strict=True):
        node = points["node"][points["id"] == name][0]
        while node:
            below[node] = below.get(node, 0) + kw
            node = above.get(node)
    return {node: kw @ loads.shapes for node, kw in below.items()}


def test_the_sample_is_what_the_generator_makes(sample):
    """`python -m benchmarks.utility` writes it again."""
    assert sample == validated(with_coordinates(with_history(with_ages(utility()))))
    assert not sample.warnings


@pytest.mark.parametrize(("table", "column"), [(table, each) for table in FILLED for each in FILLED[table].split()])
def test_the_sample_has_every_detail(sample, table, column):
    assert sample[table].given(column).any()


def test_the_sample_is_a_whole_illustrative_utility(sample):
    points, types = sample["delivery_points"], Counter(sample["branches"]["type"])
    assert "illustrative" in sample.setting("description") and "Illustrative" in sample.setting("source")
    assert sample.setting("meshed") and sample.setting("load_growth") > 0
    assert len(sample["branches"]) == 1000 and types["power_transformer"] == types["hv_line"] == 6
    assert 450 <= len(points.ids) <= 500 and len(points) > len(points.ids)
    assert set(sample["switches"]["kind"]) == {"breaker", "fuse", "disconnector"}
    assert sample["branches"].given("rating_kw").all()
    assert (len(sample["alternatives"]), len(sample.scenarios)) == (5, 3)


def test_each_feeder_is_named_and_has_one_or_two_ties(sample):
    branches, switches = sample["branches"], sample["switches"]
    feeders = [name for name in branches["id"] if " " not in name]
    ties = lookup(switches["branch"][switches["open"]], branches["id"])
    ends = Counter(node.split()[0] for end in ("from_node", "to_node") for node in branches[end][ties])
    assert len(feeders) == 12 and set(ends) == set(feeders) and set(ends.values()) == {1, 2}


@pytest.mark.parametrize(("size", "seed"), [(1000, 0), (150, 1), (2000, 2)])
def test_nothing_is_overloaded_at_the_end_of_the_study(size, seed):
    case = validated(utility(size, seed))
    below, switches = loads_below(case), case["switches"]
    ties, room = set(switches["branch"][switches["open"]]), Counter()
    for row in case["branches"].records():
        if row["id"] not in ties:
            room[row["to_node"]] += row["rating_kw"]
    room.update({row["node"]: row.get("capacity_kw", np.inf) for row in case["sources"].records()})
    assert not [node for node, load in below.items() if load.max() * GROWN > room[node]]


def test_one_station_needs_both_transformers_in_winter_only(sample):
    below = loads_below(sample)
    first = [row for row in sample["branches"].records() if row["id"].endswith("transformer 1")]
    short = [(below[row["to_node"]] > row["rating_kw"]).mean() for row in first]
    assert short[0] == short[2] == 0 and 0 < short[1] < 0.4


@pytest.mark.parametrize(("size", "seed"), [(150, 3), (1400, 1), (5000, 2)])
def test_any_size_is_valid_and_keeps_the_investments_and_scenarios(sample, size, seed):
    case = validated(utility(size, seed))
    assert not case.warnings and not validated(plain(case)).warnings
    assert len(case["branches"]) == size
    assert list(case.alternatives) == list(sample.alternatives)
    assert with_ages(case)["scenarios"].digest == sample["scenarios"].digest


def test_a_seed_decides_everything():
    assert utility(400, 1) == utility(400, 1) != utility(400, 2)
