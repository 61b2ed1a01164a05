from dataclasses import replace

import pytest
from pytest import approx

from engine import CaseError
from engine.appraisal.cost_benefit import compare
from engine.appraisal.pointing import measures, prices
from engine.appraisal.pointing.measures import Wish
from engine.appraisal.pointing.proposal import propose, worth
from engine.appraisal.pointing.selection import Selection, nodes_of, search
from engine.case.scenario import Scenario
from engine.methods.solver import Solver
from engine.views.pointing.sentences import wish_name
from tests.support.builders import alternative, branch, change, point, sample, switch
from tests.support.pointing import feeder

FREE_MONEY = Scenario().set("discount_rate", 0)
TODAY = 1400 + 1500 + 1500  # L1: 400 + 400 + 600. L2: 100 + 800 + 600. L3: 100 + 200 + 1200


def tried(case, wish, scenario=FREE_MONEY, on="existing"):
    solver = Solver(case, scenario)
    proposal = propose(solver, wish, prices.price_of(solver.built(on), wish), wish_name(wish), on)
    return proposal, worth(solver, proposal).alternatives[-1]


@pytest.mark.parametrize(
    ("wish", "saved", "yearly"),
    [
        (Wish("recloser", "L3", "B"), 300, 220_000 / 15),  # PA and PB no longer feel L3
        (Wish("breaker", "L2", "A"), 200, 170_000 / 15),
        (Wish("fuse", "L3", "B"), 300, 25_000 / 25),
        (Wish("disconnector", "L2", "B"), 400, 40_000 / 30),  # PB is back-fed after 2 h
        (Wish("remote_control", "L3", "B"), 270, 60_000 / 15),
        (Wish("cable", "L3", "B", type="cable", length_km=1), 1500 - 0.02 * (3000 + 30_000), 750_000 / 40),
        # L3 and PC go to N. PB is back-fed after 1 h, and PC waits only for L3.
        (Wish("open_point", "L3", "B", closes="Tie"), TODAY - (600 + 900 + 1200), 5000 / 30),
        # After a fault on L1 or L2, PC and for L1 PB are back in 1 h. The new line hangs on N, and harms nobody.
        (Wish("tie", "L3", "C", "N", length_km=2), 800, 1000 / 40),
    ],
)
def test_the_net_benefit_by_hand(wish, saved, yearly):
    tie = {"kind": "tie", "investment": 0, "investment_per_km": 500, "lifetime_years": 40, "switching_h": 1}
    case = feeder(measures=[tie | {"from_node": "A", "to_node": "N", "length_km": 9}])
    assert tried(case, wish)[1].net_benefit == approx(saved - yearly)


def test_a_parallel_line_has_two_breakers_and_the_failure_data_of_the_branch():
    case = feeder(
        branches=[
            branch("L1", "S", "A", None) | {"rate_per_km_year": 0.3, "repair_h": 5},
            *feeder()["branches"].records()[1:],
        ]
    )
    proposal, _ = tried(case, Wish("parallel", "L1", "S", "A", length_km=1))
    assert proposal.investment == 750_000 + 2 * 170_000
    built = Solver(kept := proposal.added_to(case)).built(list(kept.alternatives)[-1])
    assert built["branches"].record(4).items() >= {"rate_per_km_year": 0.3, "repair_h": 5}.items()
    assert built["switches"]["kind"][-2:].tolist() == ["breaker"] * 2


@pytest.mark.parametrize("name", ["protected_feeder", "rural_feeder"])
def test_what_is_kept_compares_as_it_was_shown(name):
    case, scenario = sample(name), Scenario().set("investment", 0.6).set("failure_rate", 1.3).set("load_growth", 0.02)
    ends = nodes_of(case, Selection("branch", "M3"))
    for kind in measures.kinds_at(case, "M3", ends[0]):
        wish = Wish(kind, "M3", *ends, next(iter(measures.ties_round(case, "M3", ends[0])), ""), length_km=2)
        wish = replace(wish, type=prices.types_for(case, wish)[-1])
        if (name, kind) == ("protected_feeder", "open_point"):
            continue
        proposal, shown = tried(case, wish, scenario)
        assert compare(Solver(proposal.added_to(case), scenario)).alternatives[-1] == shown


def test_on_a_shown_alternative_it_makes_a_copy_with_both():
    case = tried(feeder(), Wish("fuse", "L3", "B"))[0].added_to(feeder())
    proposal, shown = tried(case, Wish("disconnector", "L2", "B"), on="fuse_on_l3_at_b")
    assert proposal.name == "Fuse on L3 at B + Disconnector on L2 at B"
    assert shown.net_benefit == approx(300 + 400 - 25_000 / 25 - 40_000 / 30)
    assert compare(Solver(proposal.added_to(case), FREE_MONEY)).alternatives[2] == shown


def test_a_price_is_the_cases_own_or_a_marked_placeholder():
    case = feeder(measures=[{"kind": "fuse", "investment": 7, "lifetime_years": 9, "capacity_kw": 250}])
    own, other = (prices.price_of(case, Wish(kind, "L3", "B")) for kind in ("fuse", "breaker"))
    assert (own.investment, own.is_placeholder, other.investment, other.is_placeholder) == (7, False, 170_000, True)
    assert "peaks at 300 kW" in tried(case, Wish("fuse", "L3", "B"))[0].warnings[0]


def test_an_open_point_moves_only_where_the_tie_can_carry_the_load():
    assert tried(feeder(), Wish("open_point", "L2", "B", closes="Tie"))[0].investment == 5000 + 40_000
    with pytest.raises(CaseError, match="peaks at 500 kW"):
        tried(feeder(tie={"capacity_kw": 350}), Wish("open_point", "L2", "A", closes="Tie"))


def test_a_new_line_is_as_long_as_the_crow_flies():
    assert prices.usual_length_km(feeder(), Wish("tie", "", "A", "C")) == 2.224  # 0.02° × 111.195 km
    assert prices.usual_length_km(feeder(nodes=[]), Wish("tie", "", "A", "C")) is None
    assert measures.nodes_near(feeder(), "N", 2) == ["C", "B"]


def test_search_prefers_the_whole_name():
    assert search(feeder(), "A") == [Selection("node", "A")]
    assert search(feeder(), "d") == [Selection("switch", "D2"), Selection("switch", "D3")]
    assert nodes_of(feeder(), Selection("switch", "Tie")) == ["C", "N"]


def test_an_alternatives_own_multiplier_and_start_year_are_not_taken_over_in_silence():
    case = feeder(
        alternatives=[alternative("A", 100_000, 20, start_year=8)],
        changes=[change("set", "switches", "D2", "switching_h", 0.5)],
        scenarios=[{"scenario": "Dear", "parameter": "investment", "target": "A", "value": 2}],
    )
    wish = Wish("disconnector", "L2", "B")
    with pytest.raises(CaseError, match="multiplier of its own"):
        tried(case, wish, FREE_MONEY.set("investment", 2, "A"), "A")
    later, dear = tried(case, wish, on="A")[0].warnings
    assert "year 8" in later and '"Dear"' in dear


def test_a_new_switch_does_not_replace_assumed_breakers():
    with pytest.raises(CaseError, match="ideal breakers are assumed"):
        tried(sample("ring"), Wish("breaker", "L6", "Bus 1"))


@pytest.mark.parametrize("line", ["L1", "L2"])
def test_a_fuse_on_either_of_twin_lines_is_in_doubt(line):
    case = feeder(
        branches=[branch("L1", "S", "A"), branch("L2", "S", "A")],
        switches=[switch("L1", "S", "breaker"), switch("L2", "S", "breaker")],
        sources=[{"node": "S"}],
        delivery_points=[point("PA", node="A")],
        nodes=[],
    )
    assert "in line with this fuse" in tried(case, Wish("fuse", line, "A"))[0].warnings[-1]


def test_a_kept_measure_says_if_its_price_is_a_placeholder():
    listed = {"kind": "breaker", "investment": 1000, "lifetime_years": 10}
    for case, count in ((feeder(), 1), (feeder(measures=[listed]), 0)):
        kept = tried(case, Wish("breaker", "L2", "A"))[0].added_to(case)
        assert sum("placeholder" in each for each in compare(Solver(kept)).warnings) == count
