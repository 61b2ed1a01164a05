"""The search against hand calculations, the published case, plain solves and exhaustive search."""

import itertools
import math

import numpy as np
import pytest

from engine import CaseError, Scenario, load_case
from engine.appraisal.suggest.options import Options
from engine.appraisal.suggest.search import suggest
from engine.appraisal.suggest.trials import Trials
from engine.appraisal.suggest.unit_costs import UnitCosts
from engine.cache import Cache
from engine.case.alternatives.combining import with_rows
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.methods.tally import COST
from tests.support.builders import branch, build, damage, event, point, profile, switch
from tests.support.networks import feeders


def price(kind, investment, lifetime_years=10, **more):
    return {"kind": kind, "investment": investment, "lifetime_years": lifetime_years, **more}


def plain_eic(case, measures, scenario=None):
    built = validated(with_rows(case, [row for each in measures for row in each.rows])) if measures else case
    return Solver(built, scenario or Scenario()).expectation().total[COST]


def places(plan):
    return {(each.kind, each.branch, each.node) for each in plan.measures}


def small_network(seed):
    """(case, budget) with 4-6 lines, a random part of a full price list, and at most 3,000 possible sets."""
    random = np.random.default_rng(seed)
    count = int(random.integers(4, 7))
    nodes = ["S", *(f"N{place}" for place in range(count))]
    above = [nodes[max(place - int(random.integers(3)) // 2, 0)] for place in range(count)]
    lines = [branch(f"B{i}", above[i], nodes[i + 1], length_km=random.uniform(0.5, 4)) for i in range(count)]
    switches = [switch("B0", "S", "breaker")]
    switches += [switch(f"B{i}", above[i], switching_h=random.choice([0.5, 2])) for i in range(1, count) if i % 3 == 2]
    if seed % 3 == 0:
        lines.append(branch("Reserve", nodes[-2], "T"))
        switches.append(switch("Reserve", nodes[-2], open=True, switching_h=2))
    points = [point(name, peak_kw=random.uniform(20, 300), backfeed=bool(random.random() < 0.85)) for name in nodes[1:]]
    tables = {
        "branches": lines,
        "switches": switches,
        "sources": [{"node": "S"}, {"node": "T"}],
        "delivery_points": points,
        "events": [event(delivery_point="N1", capacity_kw=30)],
        "damage_functions": damage("shop", (0, 3), (1, 12), (10, 70)),
        "sectors": [{"id": "shop", "load_profile": "day"}],
        "profiles": [profile("day", "hour", np.linspace(0.4, 1, 24).tolist())],
        "component_types": [
            {"id": "line", "rate_per_km_year": 0.1, "repair_h": 4, "failure_profile": "day", "duration_profile": "day"},
            {"id": "cable", "rate_per_km_year": 0.02, "repair_h": 8},
        ],
    }
    offers = [
        price("disconnector", 3000, 30),
        price("fuse", 9000, 15),
        price("breaker", 12000, 30, switching_h=0.2),
        price("remote_control", 2500, annual_cost=40),
        price("cable", 2000, 40, type="cable", investment_per_km=8000),
        price("tie", 15000, 40, from_node=nodes[-1], to_node="T", type="cable", length_km=1),
        price("tie", 9000, 40, from_node=nodes[-1], to_node="N0"),
        price("local_generation", 25000, 20, capacity_kw=80, delivery_point="N1"),
    ]
    case, measures = build(**tables), []
    for place in random.permutation(len(offers)):
        offer = offers[place] | {"investment": offers[place]["investment"] * random.uniform(0.4, 2)}
        trial = case.replaced(Table.from_records("measures", [*measures, offer]))
        if math.prod(len(each) for each in alternatives_by_place(Options(trial, Scenario()))) <= 3000:
            measures.append(offer)
    return build(**tables, measures=measures), (random.uniform(5000, 40000) if seed % 2 else None)


def alternatives_by_place(options):
    return [
        [(), *zip(np.flatnonzero(options.position == position).tolist())] for position in np.unique(options.position)
    ]


@pytest.mark.parametrize("seed", range(50))
def test_small_networks_are_within_one_percent_of_exhaustive_search(seed):
    case, budget = small_network(seed)
    options = Options(case, Scenario())
    sets = [list(itertools.chain(*parts)) for parts in itertools.product(*alternatives_by_place(options))]
    sets = [each for each in sets if options.investment[each].sum() <= (budget or math.inf)]
    sets = [each for each in sets if options.fitting(each) == each]
    eic = Trials(options, UnitCosts(options, Scenario())).costs([frozenset(each) for each in sets])
    benefit = eic[0] - eic - [options.yearly[each].sum() for each in sets]
    found = suggest(Solver(case), budget)
    assert found.net_benefit == pytest.approx(benefit.max(), rel=0.01, abs=1e-6)
    assert found.best.eic == pytest.approx(plain_eic(case, found.best.measures), rel=1e-9)
    assert all(plan.investment <= (budget or math.inf) for plan in found.frontier)
    anywhere = int(np.random.default_rng(seed).integers(len(sets)))
    assert eic[anywhere] == pytest.approx(plain_eic(case, options.measures(sets[anywhere]).values()), rel=1e-9)


def test_trondheim_gets_the_published_breaker():
    case = load_case("trondheim")
    found = suggest(Solver(case.replaced(Table.from_records("measures", [price("breaker", 171_000, 15)]))))
    assert places(found.best) == {("breaker", "L18", "N2")}
    assert found.best.eic == pytest.approx(Solver(case).expectation("breaker").total[COST])


def two_lines(*measures):
    """Each line fails 0.1 times a year for 4 h and stops 100 kW at B, which costs 400 a year."""
    return build(
        {"discount_rate": 0},
        branches=[branch("SA", "S", "A"), branch("AB", "A", "B")],
        sources=[{"node": "S"}, {"node": "T"}],
        delivery_points=[point("B")],
        measures=measures,
    )


def test_a_tie_and_a_disconnector_that_pay_only_together():
    tie, disconnector = price("tie", 2000, from_node="B", to_node="T"), price("disconnector", 1000)
    assert not suggest(Solver(two_lines(tie))).best.measures
    assert not suggest(Solver(two_lines(disconnector))).best.measures
    found = suggest(Solver(two_lines(tie, disconnector)))
    assert places(found.best) == {("tie", "", "B"), ("disconnector", "AB", "B")}
    assert (found.existing_eic, found.best.eic, found.best.yearly) == pytest.approx((800, 200, 300))
    assert not suggest(Solver(two_lines(tie, disconnector)), budget=2999).best.measures


def test_the_scenario_sets_costs_prices_and_the_rate():
    case = two_lines(price("local_generation", 1000, 1, capacity_kw=50, annual_cost=7))
    scenario = Scenario().set("investment", 0.5).set("discount_rate", 0.1).set("failure_rate", 2).set("duration", 1.5)
    assert not suggest(Solver(case)).best.measures
    best = suggest(Solver(case, scenario)).best
    assert (best.investment, best.yearly, best.eic) == pytest.approx((500, 557, 1200))


@pytest.mark.parametrize("budget", [None, 400_000])
def test_the_frontier_of_a_larger_network_is_exact_and_ordered(budget):
    case, shares = validated(feeders(220)), []

    class Unused(Cache):
        def get(self, key, compute, size=0):
            raise AssertionError("A trial reached the shared cache")

    found = suggest(Solver(case, cache=Unused(), progress=lambda _, share: shares.append(share)), budget)
    investment, eic = np.array([(plan.investment, plan.eic) for plan in found.frontier]).T
    assert (np.diff(investment) > 0).all() and (np.diff(eic) < 0).all()
    assert not found.frontier[0].measures and found.best in found.frontier
    assert investment[-1] <= budget if budget else investment[-1] > found.best.investment
    assert found.net_benefit == pytest.approx(max(map(found.net_benefit_of, found.frontier)))
    for plan in (found.frontier[0], found.best, found.frontier[-1]):
        assert plan.eic == pytest.approx(plain_eic(case, plan.measures), rel=1e-9)
    assert shares == sorted(shares) and shares[-1] == 1 and len(set(shares)) > 5


def test_a_price_list_with_no_place_to_go_suggests_nothing():
    found = suggest(Solver(two_lines(price("remote_control", 1))))
    assert found.frontier == (found.best,) and found.best.eic == pytest.approx(800)


def test_refusals():
    with pytest.raises(CaseError, match="no branches"):
        suggest(Solver(build()))
    for budget in (-1, math.nan):
        with pytest.raises(CaseError, match="budget"):
            suggest(Solver(two_lines()), budget)
