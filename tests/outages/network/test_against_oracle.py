"""The engine against the slow oracle, on seeded networks that mix every feature."""

from functools import cache

import pytest

from tests.outages.network.solving import TOLERANCE, by_point
from tests.support.network_oracle.grid import PlainNetwork
from tests.support.network_oracle.pricing import bounds, interruptions_of
from tests.support.network_oracle.random_networks import mixed_network

SEEDS = [*range(110), 240]  # few networks have overlaps of the third order that matter


@cache
def expected(seed):
    return bounds(mixed_network(seed))


def is_exact(seed):
    return all(least == pytest.approx(most, **TOLERANCE) for least, most in expected(seed).values())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_agrees_with_the_oracle(seed):
    found = by_point(mixed_network(seed))
    nearest = {key: min(max(found[key], least), most) for key, (least, most) in expected(seed).items()}
    assert found == pytest.approx(nearest, **TOLERANCE)


def test_most_networks_are_compared_exactly_and_some_have_parts_that_compete():
    assert 0.8 * len(SEEDS) < sum(map(is_exact, SEEDS)) < len(SEEDS)


def without(table, *columns, only=lambda row, grid: True):
    """Blanks the columns in some rows of a table, or with no columns drops those rows."""

    def edit(tables):
        grid = PlainNetwork(tables)
        rows = [
            {key: value for key, value in row.items() if key not in columns} if only(row, grid) else row
            for row in tables[table]
            if columns or not only(row, grid)
        ]
        return tables | {table: rows}

    return edit


def with_study(**keys):
    return lambda tables: tables | {"study": tables["study"] | keys}


def in_mesh(row, grid):
    return any(row["id"] in edge for mesh in grid.meshes for edge in mesh)


def source_is_joined(row, grid):
    return any(row["node"] in edge for mesh in grid.meshes for edge in mesh & grid.feeds)


def within_one_feeder(row, grid):
    ends = [grid.upstream(grid.branches[row["branch"]][end]) for end in ("from_node", "to_node")]
    return row["open"] and any(len(block) == 1 and block <= ends[0] & ends[1] - grid.feeds for block in grid.blocks)


def to_a_dead_branch(row, grid):
    return row["open"] and row["branch"] not in grid.energised


FEATURES = {
    "assumed breakers": with_study(assume_breakers=False),
    "second order": with_study(cut_order=1),
    "third order": with_study(cut_order=2),
    "joined sources": without("sources", only=source_is_joined),
    "busbars": without("busbars"),
    "common modes": without("common_modes"),
    "active faults": without("switches", "active_per_year"),
    "stuck breakers": without("switches", "clearing_failure", only=lambda row, _: row["kind"] == "breaker"),
    "stuck fuses": without("switches", "clearing_failure", only=lambda row, _: row["kind"] == "fuse"),
    "temporary faults": without("component_types", "temporary_per_km_year", "temporary_per_year"),
    "reclosing": without("switches", "reclosing_h"),
    "remote control": without("switches", "remote_h"),
    "remote control that fails": without("switches", "remote_failure"),
    "transfers that fail": without("switches", "transfer_failure"),
    "planned work": without("component_types", "planned_per_km_year", "planned_per_year"),
    "planned profiles": without("component_types", "planned_profile"),
    "failure profiles": without("component_types", "failure_profile"),
    "duration profiles": without("component_types", "duration_profile"),
    "own rates": without("branches", "rate_per_year", "rate_per_km_year"),
    "own repair times": without("branches", "repair_h"),
    "no backfeed": without("delivery_points", "backfeed"),
    "standby supply": without("delivery_points", "standby_kw"),
    "standby that runs out": without("delivery_points", "standby_kwh"),
    "local generation": without("delivery_points", "local_generation_kw"),
    "tie capacities": without("switches", "capacity_kw"),
    "limited ties within one feeder": without("switches", "capacity_kw", only=within_one_feeder),
    "limited ties in series": without("switches", "capacity_kw", only=to_a_dead_branch),
    "radial ratings": without("branches", "rating_kw", only=lambda row, grid: not in_mesh(row, grid)),
    "ratings in a mesh": without("branches", "rating_kw", only=in_mesh),
    "source capacities": without("sources", "capacity_kw"),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_the_feature_decides_a_result_that_is_compared_exactly(feature):
    def decides(seed):
        tables = mixed_network(seed)
        edited = FEATURES[feature](tables)
        if edited == tables or not is_exact(seed) or (feature == "third order" and tables["study"]["cut_order"] < 3):
            return False
        return any(
            least != pytest.approx(expected(seed)[key][0], rel=1e-7) for key, (least, _) in bounds(edited).items()
        )

    assert any(map(decides, SEEDS))


@pytest.mark.parametrize(
    "words",
    [
        ("(lasting) + ", "(lasting)"),
        ("(lasting) + ", "(planned)"),
        ("(lasting, passing) + ", "(lasting)"),
        ("(lasting, passing) + ", "(planned)"),
        ("(temporary, passing) + ", "(lasting)"),
        ("(active, passing) + ", "(lasting)"),
    ],
)
def test_each_kind_of_overlap_occurs(words):
    names = (each.name for seed in SEEDS for each in interruptions_of(mixed_network(seed)))
    assert any(words[0] in name and name.endswith(words[1]) for name in names)


def test_points_that_draw_nothing_are_interrupted():
    def unloaded(seed):
        rows = mixed_network(seed)["delivery_points"]
        return {row["id"] for row in rows} - {row["id"] for row in rows if row["peak_kw"]}

    assert any(expected(seed)[point, "interruptions"][0] > 0 for seed in SEEDS for point in unloaded(seed))
