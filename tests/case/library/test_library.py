import pytest

import engine
from engine.case import library
from engine.case.library import catalogue
from engine.case.validate import validated
from tests.support.builders import build, event, point, problems, profile, sample


def test_reldists_own_example():
    """A household of 0.8 kW, out for 1.5 h from midnight on a Friday in October."""
    axes = (("month", 12, 9), ("weekday", 7, 4), ("hour", 24, 0))
    case = build(
        delivery_points=[point(sector="norway_2017_residential", peak_kw=5, reference_kw=0.8)],
        events=[event(duration_h=1.5, failure_profile="then")],
        profiles=[profile("then", axis, [float(each == at) for each in range(size)]) for axis, size, at in axes],
    )
    assert engine.run(case).eic == pytest.approx(14.4378, abs=1e-9)
    assert (case.currency, case.setting("price_year"), case.warnings) == ("NOK", 2017, ())


# (hours, cost just before, cost at), by hand from the published pieces
JOINTS = {
    "residential": [(1 / 60, 8.8, 9.045), (2, 38.2, 38.4), (6, 126, 126), (24, 445.2, 445.5), (72, 1083.9, 1081.5)],
    "agriculture": [(0.01, 5.761, 5.761), (1, 21.7, 21.4), (4, 73.9, 74.2), (104, 1684.2, 1684.2)],
    "industry": [(1 / 60, 38.2, 39.78667), (1, 133.4, 132.6), (4, 410.1, 410.3), (8, 660.3, 660.9)],
    "commercial": [(1 / 60, 18, 34.65333), (1, 220.7, 220.3), (4, 527.5, 527.2), (8, 1162.4, 1162.2)],
    "public": [(1 / 60, 7.9, 69.52), (1, 194.6, 194.5), (4, 288.7, 288.9), (8, 521.7, 521.5), (108, 2501.5, 2501.5)],
}


@pytest.mark.parametrize("name", JOINTS)
def test_the_norwegian_jumps(name):
    damage = catalogue.damage(f"norway_2017_{name}")
    for hours, before, at in JOINTS[name]:
        assert (damage(hours - 1e-9), damage(hours)) == pytest.approx((before, at), abs=1e-5)
    assert "not checked against the regulation in force" in catalogue.sector(f"norway_2017_{name}")["source"]


def test_an_hour_band_excludes_its_end():
    hours = library.profiles()["cost_norway_2017_commercial"].axis("hour")
    assert hours[[5, 6, 17, 18, 19, 20, 23]].tolist() == [0.11, 1, 1, 0.3, 0.3, 0.29, 0.29]


def test_alexandria_prices_the_peak():
    case = build(delivery_points=[point(sector="alexandria_industrial", peak_kw=100, average_kw=40)])
    assert engine.run(case).eic == pytest.approx(100 * (37.48 + (96.87 - 37.48) / 3))


@pytest.mark.parametrize("name", library.table("sectors").ids)
def test_every_sector_is_sound(name):
    assert not build(delivery_points=[point(sector=name, reference_kw=1, peak_kw=100, average_kw=100)]).warnings


def test_undated_prices_need_a_factor_in_a_dated_study():
    study, points = {"currency": "EGP", "price_year": 2020}, [point(sector="alexandria_commercial")]
    (problem,) = problems(study, delivery_points=points)
    assert (problem.question.topic, problem.question.subject) == ("price_factor", "alexandria_commercial")
    converted = [{"id": "alexandria_commercial", "from_library": True, "price_factor": 3}]
    assert not problems(study, delivery_points=points, sectors=converted)


@pytest.mark.parametrize(
    ("study", "name"),
    [
        ({"currency": "NOK", "price_year": 1995}, "norway_2017_public"),
        ({"currency": "NOK"}, "residential"),
        ({"currency": "EGP"}, "alexandria_commercial"),
        ({}, "residential"),
    ],
)
def test_adding_a_sector_in_other_money_takes_a_factor(study, name):
    case = build(study)
    with pytest.raises(engine.CaseError, match="Give a price factor"):
        catalogue.with_sector(case, name)
    added = validated(catalogue.with_sector(case, name, 2))
    assert name in added["damage_functions"].ids
    assert (added.currency, added.setting("price_year")) == (case.currency, case.setting("price_year"))
    assert engine.run(added).eic == pytest.approx(2000)


def test_the_same_money_takes_no_factor():
    assert "agriculture" in catalogue.with_sector(sample("trondheim"), "agriculture")["sectors"].ids
    case = build(delivery_points=[point(sector="alexandria_commercial")])
    assert catalogue.conversion(case, "alexandria_industrial") is None
    with pytest.raises(engine.CaseError, match="already has"):
        catalogue.with_sector(case, "alexandria_commercial")
