"""Help from neighbours, against Levi's Example 18 and a listing of every state."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engine import Scenario, compare, run
from engine.methods.names import METHODS
from engine.outages.adequacy import neighbours
from tests.outages.adequacy.systems import C_LOAD, C_UNITS, MW, adequacy, system, tables, unit
from tests.support.builders import alternative, build, change, point, problems, profile

UNITS = [unit(25, 0.02, count=2), unit(50, 0.02)]
PEAKS = np.repeat([57, 52, 46, 41, 34], [12, 83, 107, 116, 47]).repeat(24)


def neighbour(units, loads_mw=(), name="B", **tie):
    return {
        "neighbours": [{"id": name, "tie_kw": 20 * MW, "tie_repair_h": 10} | tie],
        "neighbour_units": [each | {"id": name + each["id"], "neighbour": name} for each in units],
        "neighbour_load": [{"neighbour": name, "hour": at, "load_kw": mw * MW} for at, mw in enumerate(loads_mw, 1)],
    }


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (neighbour(UNITS, peak_kw=57 * MW, tie_kw=0), 2.15108),
        (neighbour(UNITS, peak_kw=57 * MW), 0.201142),
        (neighbour(UNITS, PEAKS, tie_unavailability=0.01), 0.220641),
        (neighbour([unit(20, 0)], peak_kw=0), 0.161288),  # firm
    ],
)
def test_two_areas_of_example_18(more, expected):
    found = adequacy(UNITS, PEAKS, **more).indices
    assert found["lole_days"] == approx(expected, abs=5e-6 if expected > 1 else 5e-7)
    assert found.get("without_help", found)["lole_days"] == approx(2.15108, abs=5e-6)


def listed(own, others, loads_mw, reserve_mw):
    """(hours short, MWh shed, shortages that failures start). `others` are (units, loads, tie MW, tie out)."""
    parts = [(each, None) for each in own]
    for place, (units, _, _, out) in enumerate(others):
        parts += [(each, place) for each in units] + [({"unavailability": out, "repair_h": 10}, ("tie", place))]

    def short_mw(up):
        def mw(owner):
            return sum(each["capacity_kw"] / MW * on for (each, of), on in zip(parts, up, strict=True) if of == owner)

        supply = np.full(len(loads_mw), float(mw(None)))
        for place, (_, loads, tie_mw, _) in enumerate(others):
            tied = up[[of for _, of in parts].index(("tie", place))]
            supply += tied * np.clip(mw(place) - np.array(loads), 0, tie_mw)
        return np.maximum(np.array(loads_mw) + reserve_mw - supply, 0)

    short, totals = {up: short_mw(up) for up in product((0, 1), repeat=len(parts))}, np.zeros(3)
    for up, mw in short.items():
        chance = np.prod([abs(on - each["unavailability"]) for (each, _), on in zip(parts, up, strict=True)])
        ended = sum(
            ((mw > 0) & (short[(*up[:at], 1, *up[at + 1 :])] == 0)).sum() / each["repair_h"]
            for at, (each, _) in enumerate(parts)
        )
        totals += chance * np.array([(mw > 0).sum(), np.minimum(mw, loads_mw).sum(), ended])
    return totals


FLEETS = st.lists(st.integers(5, 60), min_size=1, max_size=2, unique=True).map(
    lambda sizes: [unit(mw, 0.02 + mw / 500, mw / 10) for mw in sizes]
)
LOADS = st.lists(st.integers(1, 70), min_size=4, max_size=4)
OTHERS = st.lists(st.tuples(FLEETS, LOADS, st.integers(1, 50), st.sampled_from([0, 0.1, 1])), min_size=1, max_size=2)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(FLEETS, OTHERS, LOADS, st.sampled_from([0, 7]))
def test_the_indices_are_those_of_every_state_listed(own, others, loads_mw, reserve_mw):
    each = [
        neighbour(units, loads, f"N{place}", tie_kw=tie_mw * MW, tie_unavailability=out)
        for place, (units, loads, tie_mw, out) in enumerate(others)
    ]
    more = {table: [row for one in each for row in one[table]] for table in each[0]}
    found = adequacy(own, loads_mw, {"operating_reserve_kw": reserve_mw * MW}, **more)
    expected = listed(own, [(*one[:2], one[2] * (one[3] < 1), one[3]) for one in others], loads_mw, reserve_mw)
    ours = [found.lole_h, found.indices["eens_kwh"] / MW, found.risk.by_failures(found.margin_kw)]
    assert ours == approx(expected, rel=1e-9, abs=1e-12)


def test_merged_levels_are_close_to_the_exact_ones_and_are_named(monkeypatch):
    more = neighbour(C_UNITS, C_LOAD, tie_kw=300 * MW, tie_unavailability=0.01)
    monkeypatch.setattr(neighbours, "_MOST_CELLS", 10**7)
    exact = adequacy(C_UNITS, C_LOAD, **more)
    assert not list(exact.model_warnings())
    monkeypatch.setattr(neighbours, "_MOST_CELLS", 0)
    merged = adequacy(C_UNITS, C_LOAD, **more)
    assert "merged" in next(merged.model_warnings())
    for index in ("lole_days", "lole_h", "eens_kwh", "frequency", "ecost"):
        assert merged.indices[index] == approx(exact.indices[index], rel=0.005)


def small(study=None, **more):
    """100 kW on a unit that is out a tenth of the time. The neighbour spares 60 kW for four fifths of the time."""
    own = {"id": "G", "capacity_kw": 200, "unavailability": 0.1, "repair_h": 10}
    other = own | {"neighbour": "B", "capacity_kw": 160, "unavailability": 0.2}
    given = {"units": [own], "neighbours": [{"id": "B", "tie_kw": 80, "peak_kw": 100}], "neighbour_units": [other]}
    return build(study, events=[], **given | more)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_prices_what_the_help_leaves(method):
    crisp = [{"variable": name, "a1": 1, "a2": 1, "a3": 1, "a4": 1} for name in ("failure_rate", "duration", "load")]
    found = run(small(uncertainty=crisp), method, years=300)
    errors, kwh = found.details.get("standard_error", {}), 8760 * 0.1 * (0.8 * 40 + 0.2 * 100)
    assert found.eens_kwh == approx(kwh, abs=1e-6 + 4 * errors.get("eens_kwh", 0))
    assert found.eic == approx(10 * kwh, abs=1e-5 + 4 * errors.get("eic", 0))


def test_an_alternative_can_uprate_the_tie_and_both_loads_grow():
    changes = [change("set", "neighbours", "B", "tie_kw", 30)]
    case = small(
        {"load_growth": 0.4, "horizon_years": 2, "discount_rate": 0},
        alternatives=[alternative(investment=0)],
        changes=changes,
    )
    # In year 2 the neighbour spares 20 kW, which either tie carries.
    assert compare(case).alternatives[1].npv == approx(-8760 * 0.1 * 0.8 * (60 - 30) * 10)
    worse = run(case, scenario=Scenario().set("failure_rate", 2).set("failure_rate", 0.5, "G"))
    assert worse.eens_kwh == approx(8760 * 0.1 * (2 / 3 * 40 + 1 / 3 * 100))


def test_a_neighbour_that_peaks_at_another_hour_helps_more():
    day, night = [1] * 12 + [0.5] * 12, [0.5] * 12 + [1] * 12
    more = {
        "profiles": [profile("day", "hour", day), profile("night", "hour", night)],
        "sectors": [{"id": "shop", "load_profile": "day"}],
        "delivery_points": [point()],
    }
    for shape, lost_kw in ((None, (40, 0)), ("day", (40, 0)), ("night", (20, 0))):
        case = small(neighbours=[{"id": "B", "tie_kw": 80, "peak_kw": 100, "load_profile": shape}], **more)
        assert run(case).eens_kwh == approx(8760 * 0.1 * (0.8 * np.mean(lost_kw) + 0.2 * 75))


@pytest.mark.parametrize(
    ("more", "place"),
    [
        (neighbour(UNITS), ("neighbours", 2, "peak_kw")),
        (neighbour([], peak_kw=1), ("neighbours", 2, "id")),
        (neighbour(UNITS, peak_kw=1, tie_unavailability=0.1, tie_repair_h=None), ("neighbours", 2, "tie_repair_h")),
        (neighbour(UNITS, [1, 2]), ("neighbour_load", 3, "hour")),
        (neighbour(UNITS, [1, 2, 3, 4]), ("neighbour_load", 5, "hour")),
    ],
)
def test_a_fault_is_named(more, place):
    (problem,) = problems(**tables(UNITS, [50, 50, 50], **more))
    assert (problem.table, problem.row, problem.column) == place


def test_help_that_is_not_applied_or_never_comes_is_named():
    assert any("not applied" in each for each in run(build(**neighbour(UNITS, peak_kw=1))).warnings)
    case = system(UNITS, [50] * 24, **neighbour(UNITS, peak_kw=500 * MW))
    assert any("never has anything to spare" in each for each in run(case).warnings)
