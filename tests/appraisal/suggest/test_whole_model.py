"""Suggestions on networks with details: one valuation with `compare`, and only what could be built."""

import itertools

import pytest

import engine
from engine import Scenario
from engine.appraisal.suggest.open_points import OpenPoints
from engine.appraisal.suggest.options import Options
from engine.appraisal.suggest.search import suggest
from engine.appraisal.suggest.suggestion import add_plan
from engine.appraisal.suggest.valuation import Valuation
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.views.suggest.sentences import measure_name
from tests.appraisal.suggest.test_search import places, price
from tests.support.builders import branch, build, damage, point, switch
from tests.support.network_oracle.random_networks import mixed_network

PRICES = damage("shop", (0, 10), (1, 20), (10_000, 100_010))
FREE = {"discount_rate": 0}


def assert_compare_agrees(case, found, scenario=None, plans=None):
    for plan in plans or [found.best]:
        added = add_plan(case, plan, scenario)
        appraisal = engine.compare(added, scenario=scenario).alternatives[-1]
        own = plan.eic, found.net_benefit_of(plan), plan.npv, plan.feasible
        assert own == pytest.approx((appraisal.eic, appraisal.net_benefit, appraisal.npv, appraisal.feasible))


def test_a_cable_that_pays_by_its_repairs():
    kinds = [("line", 1), ("cable", 0.1)]
    case = build(
        FREE,
        branches=[branch("L", "S", "A")],
        component_types=[
            {"id": name, "rate_per_km_year": rate, "repair_h": 4, "repair_cost": 20_000} for name, rate in kinds
        ],
        switches=[switch("L", "S", "breaker")],
        delivery_points=[point("A")],
        damage_functions=damage("shop", (1, 20), (10, 200)),
        measures=[price("cable", 400_000, 40, type="cable")],
    )
    found = suggest(Solver(case))
    assert found.net_benefit == pytest.approx(7200 + 18_000 - 10_000)
    assert_compare_agrees(case, found)


def line(*loads_kw, study=FREE, kind=None, **tables):
    """A main line behind a breaker, with a load after each section. Each fails once a year for 4 h."""
    nodes = ["S", *"ABCDE"[: len(loads_kw)]]
    return build(
        study,
        **{
            "branches": [branch(f"M{at}", *ends) for at, ends in enumerate(itertools.pairwise(nodes), 1)],
            "component_types": [{"id": "line", "rate_per_year": 1, "repair_h": 4} | (kind or {})],
            "switches": [switch("M1", "S", "breaker")],
            "delivery_points": [point(name, peak_kw=kw) for name, kw in zip(nodes[1:], loads_kw, strict=True)],
            "damage_functions": PRICES,
        }
        | tables,
    )


@pytest.mark.parametrize(
    ("study", "pays"),
    [({}, False), ({"load_growth": 0.05}, True), ({"cost_escalation": 0.05}, True), ({"lost_sales_per_kwh": 5}, True)],
)
def test_growth_escalation_and_lost_sales_count(study, pays):
    # A breaker on M2 saves A 5,000 and 400 kWh a year, for 6,000 a year.
    case = line(100, 1, study=FREE | study, measures=[price("breaker", 60_000)])
    found = suggest(Solver(case))
    assert places(found.best) == ({("breaker", "M2", "A")} if pays else set())
    assert_compare_agrees(case, found, plans=found.frontier[1:])


def test_no_fuse_on_a_main_line():
    assert "fuse" not in {
        each.kind for plan in suggest(Solver(line(3000, 3000, 3000))).frontier for each in plan.measures
    }


def test_no_fuse_in_series_with_a_new_or_an_old_one():
    fuse = [price("fuse", 10, capacity_kw=10_000)]
    assert all(len(plan.measures) <= 1 for plan in suggest(Solver(line(100, 100, 100, 100, measures=fuse))).frontier)
    old = [switch("M1", "S", "breaker"), switch("M3", "B", "fuse")]
    assert not len(Options(line(100, 100, 100, 100, switches=old, measures=fuse), Scenario()))


@pytest.mark.parametrize(
    ("scenario", "first"),
    [(Scenario(), "M2"), (Scenario().set("load", 1.01), "M3"), (Scenario().set("load_growth", 0.01), "M3")],
)
def test_a_fuse_keeps_its_limit_at_the_highest_load(scenario, first):
    options = Options(line(100, 100, 100, measures=[price("fuse", 10, capacity_kw=200)]), scenario)
    fed = [
        each.branch
        for each in options.measures(range(len(options))).values()
        if (each.branch, each.node) != ("M1", "A") and (each.branch, each.node) != ("M2", "B")
    ]
    assert min(fed) == first


def test_a_blank_limit_is_named():
    assert "at most 1,000 kW" in suggest(Solver(line(100, measures=[price("fuse", 10)]))).warnings[0]


def test_a_recloser_in_place_of_the_feeders_breaker():
    # Five temporary faults a year last 0.01 h in place of 1 h: 5 × 100 kW × 9.9.
    offer = [price("recloser", 10_000, reclosing_h=0.01)]
    case = line(100, kind={"temporary_per_year": 5}, measures=offer)
    found = suggest(Solver(case))
    assert places(found.best) == {("recloser", "M1", "S")}
    assert found.net_benefit == pytest.approx(4950 - 1000)
    assert_compare_agrees(case, found)


def ring(tie=None, rating_kw=None, head="breaker", **tables):
    """S–A–B–C–D–T, open between D and T's breaker. Each section has a disconnector at its start."""
    ends = list(itertools.pairwise("SABCD"))
    lines = [branch(one + other, one, other) for one, other in ends] + [
        branch("TD", "T", "D") | {"rating_kw": rating_kw}
    ]
    switches = [switch(one + other, one, "breaker" if one == "S" else "disconnector") for one, other in ends]
    switches += [switch("TD", "T", head), switch("TD", "D", open=True, **(tie or {}))]
    tables = {"measures": [price("open_point", 10)]} | tables
    return line(*[100] * 4, branches=lines, switches=switches, sources=[{"node": "S"}, {"node": "T"}], **tables)


def test_the_open_point_moves_to_the_middle():
    # A fault in a section stops its own point for 4 h (5,000), and its feeder's others for 1 h (2,000 each).
    found = suggest(Solver(case := ring()))
    assert found.existing_eic == pytest.approx(4 * (5000 + 3 * 2000))
    assert found.best.eic == pytest.approx(4 * (5000 + 2000) + 2 * 2000)  # the last is TD, which has no point
    assert [measure_name(each) for each in found.best.measures] == ["Open point moved from TD@D to BC@B"]
    assert_compare_agrees(case, found)


@pytest.mark.parametrize(
    ("case", "opened"),
    [
        (ring(), {"CD", "BC", "AB"}),
        (ring(rating_kw=250), {"CD", "BC"}),
        (ring(tie={"capacity_kw": 150}), {"CD"}),
        (ring(head="fuse"), set()),
    ],
)
def test_an_open_point_moves_only_as_far_as_the_new_way_carries(case, opened):
    offer = OpenPoints(case, Scenario(), case["measures"].record(0), ())
    assert {offer.measures(added).popitem()[1].branch for _, added in offer.moves(9)} == opened


def test_the_new_tie_takes_over_what_limits_the_old():
    case = ring(tie={"capacity_kw": 450, "transfer_failure": 0.1})
    added = add_plan(case, suggest(Solver(case)).best)
    built = Solver(added).built("suggested_measures")["switches"]
    (tie,) = built.take(built["open"]).records()
    assert (tie["transfer_failure"], tie["capacity_kw"] % 100, added.warnings) == (0.1, 50, ())


def test_a_plan_that_keeps_a_limit_wins_at_a_loss():
    points = [point("A", max_interruptions=1.5), point("B", peak_kw=1)]
    found = suggest(Solver(line(100, 1, delivery_points=points, measures=[price("breaker", 60_000)])))
    assert found.best.feasible and found.best.npv < 0 and "breaks a point's limit" in found.warnings[-1]


def test_the_climate_reaches_the_search():
    case = line(100, 1, kind={"wind_share": 1}, measures=[price("breaker", 60_000)])
    found = suggest(Solver(case, stormy := Scenario().set("storm_frequency", 2)))
    assert found.net_benefit == pytest.approx(2 * 5000 - 6000)
    assert_compare_agrees(case, found, stormy)


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6, 7])
def test_on_any_network_no_single_change_beats_the_plan_and_compare_agrees(seed):
    tables = mixed_network(seed)
    case = build(**tables | {"study": tables["study"] | {"load_growth": 0.02, "horizon_years": 2}})
    yearly = engine.run(case).eic / 100
    offers = [price("recloser", 25 * yearly), price("fuse", 8 * yearly), price("open_point", yearly)]
    case = validated(case.replaced(Table.from_records("measures", offers)))
    found = suggest(solver := Solver(case))
    options, valuation = Options(case, Scenario()), Valuation(solver)
    singles = [valuation.plan([each]).npv for each in options.measures(range(len(options))).values()]
    assert found.best.npv >= max([0, *singles]) * 0.99
    assert_compare_agrees(
        case, found, plans=[plan for plan in (found.best, found.frontier[-1]) if plan.measures] or None
    )


def test_an_open_point_does_not_use_up_the_budget_of_something_better():
    points = [point("A", peak_kw=5000), *(point(name) for name in "BCD")]
    breaker, move = price("breaker", 4000), price("open_point", 4000)
    with_move, without = (
        suggest(Solver(ring(delivery_points=points, measures=offers)), 4000).best
        for offers in ([breaker, move], [breaker])
    )
    assert with_move.npv >= without.npv > 0
    dear = price("open_point", 100_000)  # it pays alone, but not beside breakers
    assert suggest(Solver(ring(measures=[dear, price("breaker", 10)]))).best.npv == pytest.approx(
        suggest(Solver(ring(measures=[price("breaker", 10)]))).best.npv
    )


def test_no_fuse_has_remote_control():
    offers = [price("fuse", 10), price("remote_control", 10)]
    switches = [switch("M1", "S", "breaker"), switch("M2", "A", switching_h=3)]
    options = Options(line(100, 100, switches=switches, measures=offers), Scenario())
    on_it = [
        option
        for option, each in options.measures(range(len(options))).items()
        if (each.branch, each.node) == ("M2", "A")
    ]
    assert len(on_it) == 2 and [len(options.fitting(each)) for each in (on_it, on_it[::-1])] == [1, 1]
    switches[1] |= {"remote_h": 0.1}
    options = Options(line(100, 100, switches=switches, measures=offers[:1]), Scenario())
    assert ("M2", "A") not in {(each.branch, each.node) for each in options.measures(range(len(options))).values()}


@pytest.mark.parametrize(("rating_kw", "opened"), [(49, set()), (50, {"CD"}), (149, {"CD", "BC"})])
def test_an_open_point_does_not_overload_a_mesh(rating_kw, opened):
    case = ring(study=FREE | {"meshed": True})
    twins = [branch(name, "U", "T") | {"rating_kw": rating_kw} for name in ("T1", "T2")]
    case = validated(case.replaced(case["branches"].extended(twins), case["sources"].assigned(1, "node", "U")))
    offer = OpenPoints(case, Scenario(), case["measures"].record(0), ())
    assert {offer.measures(added).popitem()[1].branch for _, added in offer.moves(9)} == opened
