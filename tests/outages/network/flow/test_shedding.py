"""Who is shed, for how long and how often, by hand."""

import pickle

import numpy as np
import pytest
from pytest import approx

from engine.cache import Cache
from engine.case.demand.profiles import Ongoing
from engine.outages.network.flow import mesh
from engine.outages.network.flow.flow_outages import flow_key, flow_outages
from tests.outages.network.flow.systems import BASE, line, shed, shed_kwh, six_bus, three_bus
from tests.support.builders import build, damage, point, profile, switch

EVENING = profile("evening", "hour", [0.5] * 17 + [1] + [0.5] * 6)
FAILING = {"rate_per_year": 0.876, "repair_h": 10}  # odds of 0.001
ONE_OUT_H = 8760 * 0.001 / 1.001**2


def case(branches, points, study=None, **tables):
    prices = {each["sector"]: {"home": 1, "shop": 10}[each["sector"]] for each in points}
    tables["damage_functions"] = [row for name, price in prices.items() for row in damage(name, (1, price))]
    return build({"meshed": True} | (study or {}), branches=branches, delivery_points=points, **tables)


def twins(rating_kw=100, **more):
    return [line(name, "S", "A", rating_kw, **FAILING | more) for name in ("T1", "T2")]


def at(node, id, kw, sector="shop", **more):
    return point(id, sector, node=node, peak_kw=kw, **more)


def outages(case, scenario=BASE):
    return flow_outages(case, Cache(), scenario)


def test_the_lowest_order_goes_first_then_the_cheapest_and_equal_points_share():
    points = [
        at("A", "First", 10, shed_order=1),
        at("A", "H1", 20, "home"),
        at("A", "H2", 60, "home"),
        at("A", "Shop", 50),
    ]
    found = shed_kwh(case([line("L", "S", "A", 110)], points))
    assert found == approx({"First": 10 * 8760, "H1": 5 * 8760, "H2": 15 * 8760, "Shop": 0})


def test_the_rows_of_one_point_take_their_turns_among_the_others():
    points = [at("A", "P", 10, "home", shed_order=1), at("A", "P", 50), at("A", "Q", 40, shed_order=2)]
    assert shed_kwh(case([line("L", "S", "A", 75)], points)) == approx({"P": 10 * 8760, "Q": 15 * 8760})


def test_a_mixed_point_counts_as_the_sector_with_most_of_its_cost():
    points = [at("A", "Mixed", 80, "home"), at("A", "Mixed", 20), at("A", "Home", 50, "home")]
    assert shed_kwh(case([line("L", "S", "A", 120)], points)) == approx({"Mixed": 0, "Home": 30 * 8760})


@pytest.mark.parametrize(("spur_kw", "lost_kw"), [(90, (30, 30)), (50, (10, 50)), (20, (0, 80))])
def test_limits_in_series_level_the_shares_and_interrupt_once(spur_kw, lost_kw):
    found = shed(case([line("L", "S", "A", 140), line("M", "A", "B", spur_kw)], [at("A", "P", 100), at("B", "Q", 100)]))
    for name, kw in zip("PQ", lost_kw, strict=True):
        assert found[name] == approx([1, 8760, kw * 8760] if kw else [0, 0, 0])


def test_a_mesh_above_an_overloaded_spur_sheds_only_the_rest():
    lines = [*twins(60, rate_per_year=0), line("M", "A", "B", 150)]
    assert shed(case(lines, [at("B", "P", 200)]))["P"] == approx([1, 8760, 80 * 8760])


def test_a_limited_source_above_a_station_is_not_shed_twice():
    found = shed_kwh(case(twins(), [at("A", "P", 150)], sources=[{"node": "S", "capacity_kw": 130}]))
    assert found["P"] == approx(20 * 8760 * (1 - 0.001**2 / 1.001**2) + 30 * 2 * ONE_OUT_H)


def test_equal_points_share_where_two_limits_bind_in_a_dc_flow():
    """Of A's load ⅔ comes over SA, and of B's ⅓. The source allows 150 kW, and SA then 60 kW for A, 90 kW for B."""
    lines = [line("SA", "S", "A", 70), line("SB", "S", "B"), line("AB", "A", "B")]
    tables = {"sources": [{"node": "S", "capacity_kw": 150}, {"node": "B", "capacity_kw": 0}]}
    points = [at("A", "P", 100), at("B", "Q", 60), at("B", "R", 40)]
    found = shed_kwh(case([each | {"reactance": 1} for each in lines], points, **tables))
    assert found == approx({"P": 40 * 8760, "Q": 6 * 8760, "R": 4 * 8760})

    # With one source, its limit lies above the mesh, and sheds from what the mesh has left.
    found = shed_kwh(case([each | {"reactance": 1} for each in lines], points, sources=tables["sources"][:1]))
    assert found == approx({"P": 45 * 8760, "Q": 3 * 8760, "R": 2 * 8760})


def test_an_overload_in_an_outage_ends_with_the_repair_or_the_peak():
    tables = {"sectors": [{"id": "shop", "load_profile": "evening"}], "profiles": [EVENING]}
    hours = 2 * ONE_OUT_H / 24
    assert shed(case(twins(), [at("A", "P", 150)], **tables))["P"] == approx([hours * 1.1, hours, 50 * hours])


def test_an_outage_that_changes_nothing_does_not_chop_a_shortage_up():
    lines = [
        line("T1", "S", "A", 100, **FAILING),
        line("T2", "S", "A", 100),
        line("L1", "S", "B"),
        line("L2", "B", "A", 1e-9),
    ]
    lines[3] |= {"rate_per_year": 100, "repair_h": 1}
    found = outages(case(lines, [at("A", "P", 150)]))
    assert found.hits.duration_h == approx(10)


def test_each_circuit_keeps_its_own_duration_and_profiles():
    types = [
        {"id": name, "rate_per_year": 1, "repair_h": hours, "failure_profile": name, "duration_profile": name}
        for name, hours in (("a", 10), ("b", 30))
    ]
    lines = [line("A", "S", "N", 100, type="a"), line("B", "S", "N", 100, type="b"), line("C", "S", "N", 100)]
    tables = {"component_types": types, "profiles": [EVENING | {"profile": name} for name in "ab"]}
    up = 1 / (1 + 10 / 8760) / (1 + 30 / 8760)

    def listed(kw):
        found = outages(case(lines, [at("N", "P", kw)], **tables))
        profiles = [each.name for each in found.failures.failure_profile]
        assert found.hits.duration_profile.tolist() == profiles
        rows = zip(found.causes.name, found.causes.failure, found.causes.rate, strict=True)
        return {(name, profiles[f]): (rate, found.hits.duration_h[f]) for name, f, rate in rows}

    both = listed(150)
    assert both["A + B (shortage)", "a"] == approx((up * 30 / 8760, 7.5))
    assert both["A + B (shortage)", "b"] == approx((up * 10 / 8760, 7.5))
    alone = listed(250)
    assert [alone["A (shortage)", "a"][1], alone["B (shortage)", "b"][1]] == approx([10, 30], rel=3e-3)


def test_planned_work_has_its_profile_and_notice_and_never_starts_in_an_outage():
    work = {"planned_per_year": 1, "planned_h": 30, "planned_profile": "evening", "planned_cost_factor": 0.6}
    tables = {"component_types": [{"id": "worked", "rate_per_year": 0, "repair_h": 1} | work], "profiles": [EVENING]}
    lines = [line("W", "S", "A", 100, type="worked"), line("F", "S", "A", 100, **FAILING), line("N", "S", "A", 100)]
    found = outages(case(lines, [at("A", "P", 150)], **tables))
    assert found.causes.name.tolist() == ["F + W (maintenance) (shortage)"]
    assert (found.causes.rate, found.hits.duration_h) == (approx(0.876 * 30 / 8760, rel=1e-3), approx(7.5))
    assert (found.failures.planned.tolist(), found.failures.cost_factor.tolist()) == ([False], [1])

    found = outages(case(lines[::2], [at("A", "P", 150)], **tables))
    assert (found.causes.rate, found.hits.duration_h) == (approx(1), approx(30))
    assert (found.failures.planned, found.failures.cost_factor, found.failures.failure_profile) == (
        True,
        0.6,
        Ongoing("evening", 30),
    )


def test_planned_work_elsewhere_leaves_a_fault_its_hours():
    work = [{"id": "worked", "rate_per_year": 0, "repair_h": 1, "planned_per_year": 10, "planned_h": 200}]
    lines = [line("F", "S", "A", 100, **FAILING), line("N", "S", "A", 100), line("W", "S", "A", 1e-9, type="worked")]
    found = shed_kwh(case(lines, [at("A", "P", 150)], component_types=work))
    assert found["P"] == approx(50 * 8760 * 0.001 / 1.001)


def test_an_outage_takes_its_whole_segment():
    """The busbar B, and the spur with no switch on it, each take T2 and Q out."""
    lines = [
        line("T1", "S", "A", 100),
        line("T2", "S", "B", 100),
        line("C", "A", "B"),
        line("Spur", "B", "D", **FAILING),
    ]
    switches = [switch("T1", "S", "breaker"), switch("T2", "S", "breaker"), switch("C", "A", "breaker")]
    tables = {"busbars": [{"node": "B", "type": "bus"}], "component_types": [{"id": "bus"} | FAILING]}
    built = case(lines, [at("A", "P", 130), at("D", "Q", 50)], switches=switches, **tables)
    assert shed_kwh(built) == approx({"P": 30 * 8760 * 0.002 / 1.002, "Q": 0})
    assert sorted(outages(built).members.component) == ["B", "Spur"]


@pytest.mark.parametrize(("also", "lost_kw"), [("T2", (45, 15)), ("Out", (0, 0)), ("In", (0, 0)), ("Side", (0, 0))])
def test_a_common_mode_sheds_only_what_it_leaves_connected(also, lost_kw):
    lines = [line(name, "H", "A", 70) for name in ("T1", "T2", "T3")]
    lines += [line("In", "S", "H"), line("Out", "A", "B"), line("Side", "A", "C")]
    switches = [switch(each["id"], each[end], "breaker") for each in lines for end in ("from_node", "to_node")]
    modes = [{"id": "Fire", "branch": name} | FAILING for name in {"T1", "T2", also}]
    found = shed_kwh(case(lines, [at("B", "P", 97.5), at("C", "Q", 32.5)], switches=switches, common_modes=modes))
    lost_kw = (27.5, 0) if also == "Side" else lost_kw
    assert list(found.values()) == approx(np.array(lost_kw) * 8760 * 0.001 / 1.001)


def test_radial_ratings_have_no_size_limit():
    lines = [line(f"L{n}", f"N{n}" if n else "S", f"N{n + 1}", 4990 if n == 0 else 1e4) for n in range(5000)]
    found = outages(case(lines, [at(f"N{n + 1}", f"P{n}", 1) for n in range(5000)]))
    assert (found.hits.stop - found.hits.start).tolist() == [5000]
    assert (found.shares[found.hits.shape].mean(), found.warnings) == (approx(10 / 5000), ())


@pytest.mark.parametrize(("most", "said"), [(50, "mesh at B1 stops at order 1"), (10, "mesh at B1 covers no outage")])
def test_too_many_states_lower_the_order(monkeypatch, most, said):
    monkeypatch.setattr(mesh, "MOST_WORK", most)
    assert said in outages(three_bus()).warnings[0]


def test_a_mesh_that_is_too_large_is_named(monkeypatch):
    monkeypatch.setattr(mesh, "MOST_PARTS", 3)
    found = outages(three_bus())
    assert "in the mesh at B1 shed no load" in found.warnings[0]
    assert found.details["bulk"]["meshes"] == 0


def test_likely_states_that_are_left_out_are_named():
    assert "Raise outage_order" in outages(six_bus(1)).warnings[0]


def test_reactances_are_all_or_none_within_a_mesh():
    spur, points = [line("M", "A", "B", 500)], [at("B", "P", 150)]
    lines = [line("T1", "S", "A", 100, reactance=1), line("T2", "S", "A", 100, reactance=3)]
    assert shed_kwh(case(lines + spur, points))["P"] == approx((150 - 400 / 3) * 8760)
    assert not outages(case(lines + spur, points)).warnings
    partly = outages(case([lines[0], line("T2", "S", "A", 100), *spur], points))
    assert not len(partly.causes.name) and "Only some branches of the mesh at A" in partly.warnings[0]
    assert "change nothing" in outages(case([*twins(), spur[0] | {"reactance": 1}], points)).warnings[0]


def test_the_key_holds_only_what_matters():
    tables = {"sectors": [{"id": "shop", "load_profile": "evening"}], "profiles": [EVENING, EVENING | {"profile": "x"}]}

    def station(hours=1, **more):
        switches = [switch(name, node, "breaker", hours) for name in ("T1", "T2") for node in "SA"]
        return case(twins(**more), [at("A", "P", 150)], switches=switches, **tables)

    key = flow_key(station(), BASE)
    idle = BASE.set("cost", 2).set("profile_shift", 3, "x").set("forecast_spread", 0.1).set("discount_rate", 0.1)
    assert flow_key(station(hours=2).with_setting("name", "Other"), idle) == key
    sliders = [
        ("load", 2),
        ("cost", 2, "shop"),
        ("duration", 2),
        ("profile_shift", 3),
        ("profile_value", 2, "evening:hour:1"),
    ]
    assert key not in [flow_key(station(repair_h=3), BASE), *(flow_key(station(), BASE.set(*each)) for each in sliders)]


def test_sliders_need_no_new_load_flow(monkeypatch):
    built, cache = three_bus(), Cache()
    before = flow_outages(built, cache, BASE)
    monkeypatch.delattr(mesh, "_shared_routing")
    after = flow_outages(built, cache, BASE.set("failure_rate", 0, "G1").set("duration", 0, "G2").set("load", 1.1))
    assert "G1 (shortage)" in before.causes.name and not any("G" in name for name in after.causes.name)
    assert pickle.loads(pickle.dumps(before.findings)).args[0] == built


def test_cases_that_share_a_load_flow_keep_their_own_settings():
    cache, changed = Cache(), three_bus(study={"forecast_spread": 0.2, "risk_target": 50})
    flow_outages(three_bus(), cache, BASE)
    assert flow_outages(changed, cache, BASE).details == outages(changed).details
