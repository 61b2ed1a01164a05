"""The indices against EPRI EL-1773, and against sums by hand for what it does not tabulate."""

import numpy as np
import pytest
from pytest import approx

from engine.case.scenario import Scenario
from engine.outages.adequacy.bus_risk import BusRisk
from engine.outages.adequacy.sizing import effective_capacity, estimated_need
from tests.outages.adequacy.systems import B_LOAD, B_UNITS, C_LOAD, C_STEP, C_UNITS, MW, adequacy, numbers, unit
from tests.support.builders import damage, point, profile


def four(risk, margin_mw=0):
    lole, hours, kwh, times = (
        each(margin_mw * MW) for each in (risk.lole_days, risk.lole_h, risk.energy_short_kwh, risk.frequency_one_peak)
    )
    return [lole, hours, kwh / MW, times]


def printed(text):
    """Within one in the last digit."""
    return [approx(float(each), abs=1.001 * 10.0 ** -len(each.split(".")[1])) for each in text.split()]


@pytest.mark.parametrize(
    ("day", "b", "c"),
    [
        (0, ".049400 .731986 34.08158 .062566", ".030062 .204325 26.35159 .036731"),
        (1, ".058906 1.010788 80.52168 .077184", ".082845 .665565 105.21234 .100280"),
        (2, ".058906 .914552 63.30018 .075495", ".059043 .484538 72.41592 .072330"),
        (3, ".049400 .731986 34.08158 .062566", ".046983 .338190 49.23121 .057012"),
        (4, ".030194 .374414 13.89716 .036746", ".038994 .247647 32.89164 .046471"),
        (5, ".001088 .022902 1.77767 .001953", ".000713 .002673 .25008 .000869"),
        (6, ".000894 .017334 .75254 .001543", ".000479 .001653 .13387 .000578"),
    ],
)
def test_each_day(day, b, c):
    hours = slice(24 * day, 24 * day + 24)
    assert four(adequacy(B_UNITS, B_LOAD[hours]).risk) == printed(b)
    assert four(adequacy(C_UNITS, C_LOAD[hours], C_STEP).risk) == printed(c)


def test_week_of_appendix_b():
    study = adequacy(B_UNITS, B_LOAD)
    found = study.indices
    keys = ("lole_days", "lole_h", "eens_kwh", "frequency_one_peak", "duration_one_peak_h", "frequency")
    assert [found[key] for key in keys] == printed(".248788 3.803962 228412.4 .318052 11.9602 .342182")
    keys = ("mean_shortfall_kw", "energy_share_lost", "reserve_margin", "period_h")
    assert [found[key] for key in keys] == printed("60045.9 .005359 .125 168.0")
    assert found["ecost"] == approx(10 * found["eens_kwh"])
    assert four(study.risk, 50) == printed(".316306 5.944846 472.7474 .424120")
    assert four(study.risk, -50) == printed(".161770 1.946332 84.5105 .197548")
    forecast = numbers(".95 1 1.05"), numbers(".25 .5 .25")
    uncertain = BusRisk(study.risk.fleet, study.risk.timeline, forecast, study.cache)
    assert four(uncertain) == printed(".265619 3.801517 230.3686 .334832")


def test_52_weeks_of_appendix_b():
    assert four(adequacy(B_UNITS, np.tile(B_LOAD, 52)).risk) == printed("12.9370 197.8060 11877.4 16.5387")


def test_week_of_appendix_c():
    study = adequacy(C_UNITS, C_LOAD, C_STEP)
    keys = ("duration_one_peak_h", "mean_shortfall_kw", "frequency")
    assert four(study.risk) == printed(".259120 1.944592 286.4867 .314272")
    assert [study.indices[key] for key in keys] == printed("6.187602 147324.8 .376091")
    assert study.indices["system_minutes"] == approx(60 * 286.4867 / 2850)
    assert "never fail: U12" in next(study.warnings()).replace('"', "")
    assert four(adequacy(C_UNITS, C_LOAD).risk) == printed(".262053 1.963021 285.7392 .317627")


def test_sizing_of_appendix_c():
    assert [estimated_need(0.314, 0.2, 147.3), effective_capacity(80, 0.1, 147.3)] == printed("66.4 69.7")
    assert four(adequacy([*C_UNITS, unit(80, 0.1)], C_LOAD, C_STEP).risk) == printed(".179 1.271 171.74 .219")


@pytest.mark.parametrize(
    ("index", "target"), [("lole_days", 0.1), ("lole_h", 1), ("eens_kwh", 5e4), ("frequency", 0.2)]
)
def test_the_capacity_needed_is_just_enough(index, target):
    scenario = Scenario().set("risk_target", target).set("risk_index", index)
    need = adequacy(C_UNITS, C_LOAD, {"risk_target": 1e9}, scenario).indices["capacity_needed"]
    enough, less = (adequacy(C_UNITS, C_LOAD - (need["firm_kw"] - kw) / MW).indices[index] for kw in (0, 20))
    assert enough == approx(need["achieved"])
    assert enough <= target < less


def test_a_target_that_is_met_needs_nothing():
    assert adequacy(B_UNITS, B_LOAD, {"risk_target": 1}).indices["capacity_needed"]["firm_kw"] == 0


def test_emergency_steps_of_section_2_5_4():
    reliefs = {"reserve": 350, "voltage": 85, "appeals": 200, "spinning": 400}
    steps = [{"id": name, "relief_kw": mw * MW, "cost_per_kwh": mw / 100} for name, mw in reliefs.items()]
    found = adequacy(C_UNITS, C_LOAD, {"operating_reserve_kw": 750 * MW}, emergency_steps=steps).indices
    energy = -np.diff([14172.67, 3156.73, 1983.39, 606.51, 30.65]) * MW
    assert [step["margin_kw"] / MW for step in found["emergency_steps"]] == [750, 400, 315, 115]
    assert [step["energy_kwh"] for step in found["emergency_steps"]] == approx(energy, abs=10)
    assert found["emergency_cost"] == approx(energy @ [3.5, 0.85, 2, 4], rel=1e-5)
    assert found["eens_kwh"] == approx(30650, abs=5)


def test_mean_shortfall_of_section_5_6_4():
    half = [{"unit": "U1000", "lost_kw": 500 * MW, "probability": 0.0005}]
    found = adequacy([unit(1000, 0.0005)], [1000], derated_states=half).indices
    assert [found["eens_kwh"], found["mean_shortfall_kw"]] == approx([750, 750 * MW])


def test_forecast_spread_weights_seven_loads():
    each = [four(adequacy(B_UNITS, B_LOAD * (1 + 0.05 * level)).risk) for level in range(-3, 4)]
    weighted = numbers(".006 .061 .242 .382 .242 .061 .006") @ each
    assert four(adequacy(B_UNITS, B_LOAD, {"forecast_spread": 0.05}).risk) == approx(weighted)


def test_maintenance_splits_the_period():
    found = adequacy(B_UNITS, B_LOAD, maintenance=[{"unit": "U100", "first_day": 6, "last_day": 7}])
    parts = np.add(four(adequacy(B_UNITS, B_LOAD[:120]).risk), four(adequacy(B_UNITS[1:], B_LOAD[120:]).risk))
    assert four(found.risk) == approx(parts)


def test_a_profile_covers_a_year_with_maintenance_by_the_day():
    away = [{"unit": "U10", "first_day": 20, "last_day": 92}]
    found = adequacy([unit(10, 0.1, count=2)], [], delivery_points=[point(peak_kw=8 * MW)], maintenance=away).indices
    days = 73 * 0.1 + 292 * 0.01
    assert [found["lole_days"], found["lole_h"], found["period_h"]] == approx([days, 24 * days, 8760])


def test_cost_follows_the_hour_and_the_length_of_a_shortage():
    # Short with probability 0.1 at noon alone, when the cost is 3 times the survey's.
    found = adequacy(
        [unit(10, 0.1), unit(5, 0)],
        [4] * 12 + [7] + [4] * 11,
        sectors=[{"id": "shop", "cost_profile": "noon"}],
        profiles=[profile("noon", "hour", [1] * 12 + [3] + [1] * 11)],
        damage_functions=damage("shop", (0, 20), (2, 30)),
    ).indices
    times = 0.1 + 0.1 / 48
    assert found["ecost"] == approx(times * 2 * MW * 3 * (20 + 5 * 0.1 / times))
