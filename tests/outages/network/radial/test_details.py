import itertools
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.appraisal.suggest.search import suggest
from engine.appraisal.suggest.suggestion import add_plan
from engine.case.table import Table
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from tests.outages.network.solving import outages_of
from tests.support import oracles
from tests.support.builders import branch, build, damage, event, point, problems, profile, sample, switch
from tests.support.strategies import networks


def waits(case):
    """{(branch, point, hours): times a year}."""
    outages, points, found = outages_of(case), case["delivery_points"].ids, Counter()
    causes, hits = outages.causes, outages.hits
    for name, failure, rate in zip(causes.name, causes.failure, causes.rate, strict=True):
        for hit in range(outages.first_hit[failure], outages.first_hit[failure + 1]):
            for each in points[outages.order[hits.start[hit] : hits.stop[hit]]]:
                found[name, each, hits.duration_h[hit]] += rate * (hits.luck_to[hit] - hits.luck_from[hit])
    return dict(found)


@pytest.mark.parametrize(
    ("alternative", "column", "chance", "hours", "eic"),
    [
        ("disconnectors", "clearing_failure", 0.1, [1.56, 2.69, 3.35, 3.66], 402487),
        ("reserve", "transfer_failure", 0.4, [1.5, 2.23, 2.67, 2.34], 330375),
    ],
)
def test_textbook_cases_5_and_6(alternative, column, chance, hours, eic):
    case = Solver(sample("four_load_feeder")).built(alternative)
    switches = case["switches"]
    which = switches["open"] if alternative == "reserve" else switches["kind"] == "fuse"
    case = case.replaced(switches.assigned(which, column, chance))
    unrounded = zip((1 / 60, 1 / 3, 1, 4, 8), (1.6921, 4.5112, 13.6322, 42.5365, 102.9522), strict=True)
    case = case.replaced(Table.from_records("damage_functions", damage("alexandria_mix", *unrounded)))
    found = waits(case).items()
    rates = [1, 1.4, 1.2, 1] if alternative == "reserve" else [1.12, 1.48, 1.3, 1.12]
    assert [sum(rate for (_, at, _), rate in found if at == each) for each in "ABCD"] == pytest.approx(rates)
    assert [sum(rate * h for (_, at, h), rate in found if at == each) for each in "ABCD"] == pytest.approx(hours)
    assert Solver(case).run().eic == pytest.approx(eic, abs=0.5)


@given(networks(most_nodes=7), st.data())
def test_outcomes_equal_every_combination_of_failures_read_literally(tables, data):
    rows, ways = tables["switches"], []
    for place in data.draw(st.permutations(range(len(rows))))[:4]:
        row, plain = rows[place], dict(rows[place])
        if row["open"] and data.draw(st.booleans()):
            row["transfer_failure"], failed = 0.25, plain | {"switching_h": 99}
        elif not row["open"] and row["kind"] != "disconnector" and data.draw(st.booleans()):
            row["clearing_failure"], failed = 0.25, plain | {"kind": "disconnector"}
        else:
            failed = plain | {"switching_h": row["switching_h"] + 0.75}
            row |= failed | {"remote_h": plain["switching_h"], "remote_failure": 0.25}
        ways.append([(place, plain, 0.75), (place, failed, 0.25)])
    expected = Counter()
    for state in itertools.product(*ways):
        switches, chance = list(rows), 1
        for place, row, share in state:
            switches[place], chance = row, chance * share
        for each in oracles.radial_events(tables | {"switches": switches}):
            expected[each["id"], each["delivery_point"], each["duration_h"]] += chance * each["rate_per_year"]
    assert waits(build(**tables)) == pytest.approx(dict(expected))


def chain(line=None, breaker=None, tie=None, **tables):
    """S - A - B - C with a tie beyond C. Only the first line fails."""
    return {
        "sources": [{"node": "S"}, {"node": "R"}],
        "component_types": [{"id": "line", "rate_per_year": 0, "repair_h": 4} | (line or {"rate_per_year": 1})],
        "branches": [branch("1", "S", "A"), *(branch(a + b, a, b, None) for a, b in ("AB", "BC", "CR"))],
        "switches": [
            switch("1", "S", "breaker", 2, **(breaker or {})),
            switch("AB", "A"),
            switch("BC", "B"),
            switch("CR", "C", open=True, **(tie or {})),
        ],
        "delivery_points": [point(each) for each in "ABC"],
    } | tables


@pytest.mark.parametrize(("breaker", "hours"), [({"reclosing_h": 0.01}, 0.01), ({}, 2)])
def test_a_temporary_fault_lasts_until_the_breaker_is_closed(breaker, hours):
    assert waits(build(**chain({"temporary_per_year": 3}, breaker))) == {("1", each, hours): 3 for each in "ABC"}


@pytest.mark.parametrize(("tie", "points_off"), [({"transfer_failure": 0.5}, 1), ({"capacity_kw": 150}, 2)])
def test_planned_work_hits_only_those_who_cannot_be_supplied(tie, points_off):
    line = {"planned_per_year": 1, "planned_h": 3, "planned_cost_factor": 0.5}
    assert Solver(build(**chain(line, tie=tie))).run().eic == pytest.approx(points_off * 100 * 30 * 0.5)


def test_notice_lowers_the_cost_of_a_planned_event():
    assert Solver(build(events=[event(planned=True, planned_cost_factor=0.25)])).run().eic == pytest.approx(500)


@pytest.mark.parametrize(("capacity", "night_h", "day_h"), [(40, 12, 12), (60, 9, 12), (100, 6, 9), (200, 6, 6)])
def test_the_reach_of_a_tie_follows_the_load(capacity, night_h, day_h):
    shape = {"sectors": [{"id": "shop", "load_profile": "p"}], "profiles": [profile("p", "hour", [0.5, 1] * 12)]}
    result = Solver(build(**chain(tie={"capacity_kw": capacity}, **shape))).run()
    assert result.eens_kwh == pytest.approx((50 * night_h + 100 * day_h) / 2)


def test_simulation_agrees_with_the_expectation():
    fixed = [{"variable": each, "distribution": "fixed"} for each in ("duration", "load", "cost")]
    solver = Solver(
        sample("protected_feeder").replaced(Table.from_records("uncertainty", fixed)), effort=Effort(40_000)
    )
    result = solver.run("monte-carlo")
    assert abs(result.eic - solver.run().eic) < 4 * result.details["standard_error"]["eic"]


def test_suggested_plans_are_priced_with_the_whole_model():
    prices = [{"kind": "remote_control", "investment": 100, "lifetime_years": 20}]
    case = build(**chain(tie={"transfer_failure": 0.3, "capacity_kw": 150}, measures=prices))
    found = suggest(Solver(case))
    built = add_plan(case, found.best)
    assert found.screened
    assert found.existing_eic == pytest.approx(1000 * (4 + 4 + 0.7 + 0.3 * 4))
    assert found.best.eic == pytest.approx(1000 * (4 + 4 + 0.07 + 0.3 * 4))
    assert Solver(built).run(alternative=built["alternatives"]["id"][-1]).eic == pytest.approx(found.best.eic)


def test_the_search_works_below_a_mesh():
    lines = [branch("1", "S", "A", None), branch("2", "S", "A", None), branch("3", "A", "B")]
    prices = [{"kind": "fuse", "investment": 100, "lifetime_years": 20}]
    tables = {"delivery_points": [point("A"), point("B")], "measures": prices}
    found = suggest(Solver(build({"meshed": True}, branches=lines, **tables)))
    assert [(each.branch, each.node) for each in found.best.measures] == [("3", "A")]
    assert (found.existing_eic, found.best.eic) == pytest.approx((2 * 400, 400))


def test_the_search_prices_a_branch_by_its_own_data_until_it_is_cabled():
    line = branch("1", "S", "P", None) | {"rate_per_year": 2, "repair_h": 7}
    prices = [{"kind": "cable", "type": "line", "investment": 100, "lifetime_years": 20}]
    case = build(branches=[line], measures=prices)
    found = suggest(Solver(case))
    built = add_plan(case, found.best)
    assert (found.existing_eic, found.best.eic) == pytest.approx((2 * 7000, 0.1 * 4000))
    assert Solver(built).run(alternative=built["alternatives"]["id"][-1]).eic == pytest.approx(400)


@pytest.mark.parametrize("column", ["reclosing_h", "remote_h"])
def test_impossible_switch_data_are_refused(column):
    assert [each.column for each in problems(**chain(tie={column: 5}))] == [column]
