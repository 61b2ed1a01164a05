import numpy as np
import pytest

import engine
from engine import CaseError, Scenario
from engine.case.scenario import saved_scenario
from engine.methods.simulation.distributions import SURVEY_BINS, Distribution, Variability, distribution_of
from tests.methods.simulation.oracle import law
from tests.support.builders import build, problems

KINDS = ["exponential", "normal", "lognormal", "gamma", "weibull"]
BINS = [{"variable": "cost", "up_to": edge, "share": share} for edge, share in ((300, 10), (0, 20), (100, 10))]
SCENARIO = (
    Scenario()
    .set("distribution", "weibull", "duration")
    .set("spread", 0.7, "duration")
    .set("distribution", "histogram", "cost")
    .set("zero_share", 0.8, "cost")
    .set("load_during_outage", "followed")
)


@pytest.mark.parametrize(
    "distribution",
    [Distribution(kind, spread) for kind in KINDS for spread in (0, 1e-4, 0.2, 1, 10)]
    + [Distribution("histogram", bins=SURVEY_BINS), Distribution("histogram", bins=((1, 0), (2, 3), (3, 0), (9, 1)))],
    ids=lambda each: f"{each.kind} {each.spread}",
)
def test_draws_rise_with_their_number_and_have_a_mean_of_1(distribution):
    """One draw from each cell, and the last cell's far tail by quadrature."""
    cells = distribution.draw(np.arange(2**14 - 1, dtype=np.uint64) << np.uint64(50))
    left = np.geomspace(2.0**50, 2.0**12, 2000)
    far = distribution.draw(~(left - 1).astype(np.uint64))
    assert (np.diff(np.concatenate([[0], cells, far])) >= -1e-12).all()
    tail = (far[1:] + far[:-1]) / 2 @ -np.diff(left) / 2.0**64
    assert cells.sum() / 2**14 + tail == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("spread", [0.2, 1.5])
@pytest.mark.parametrize("kind", KINDS)
def test_quantiles_and_tails_equal_scipys(kind, spread):
    shares, own, found = np.array([0.01, 0.5, 0.9, 0.9999]), law(kind, spread), Distribution(kind, spread)
    wanted = own.ppf(shares) / own.mean()
    assert found.quantile(shares) == pytest.approx(wanted)
    assert found.tail(wanted)[0] == pytest.approx(1 - shares)


def test_a_histogram_is_scaled_to_a_mean_of_1():
    """Its mean is (10·50 + 10·200)/40 = 62.5, and 25 when 80 % are zero."""
    case = build(histograms=BINS, uncertainty=[{"variable": "cost", "distribution": "histogram"}])
    found = distribution_of(case, Scenario(), "cost").quantile([0.49, 0.625, 0.875])
    assert found == pytest.approx([0, 50 / 62.5, 200 / 62.5])
    assert distribution_of(case, SCENARIO, "cost").quantile([0.79, 0.85, 0.95]) == pytest.approx([0, 2, 8])


@pytest.mark.parametrize("form", ["folder", "case.zip", "case.xlsx"])
def test_histograms_and_settings_survive_saving(form, tmp_path):
    case = build(histograms=BINS, scenarios=SCENARIO.records("Wide"))
    engine.save_case(case, tmp_path / form)
    again = engine.load_case(tmp_path / form)
    assert again["histograms"].records() == BINS
    assert saved_scenario(again, "Wide") == SCENARIO
    assert Variability.of(again, SCENARIO) == Variability.of(case, SCENARIO)


@pytest.mark.parametrize(
    ("row", "column"),
    [("cost,-1,1", "up_to"), ("cost,4,-1", "share"), ("investment,4,1", "variable"), ("cost,100,2", "variable")],
)
def test_a_bad_or_repeated_bin_is_named(row, column, tmp_path):
    engine.save_case(build(), tmp_path)
    (tmp_path / "histograms.csv").write_text(f"variable,up_to,share\ncost,100,1\n{row}\n")
    with pytest.raises(CaseError) as refused:
        engine.load_case(tmp_path)
    assert [(each.table, each.row, each.column) for each in refused.value.problems] == [("histograms", 3, column)]


def test_a_histogram_needs_something_above_zero():
    assert "nothing above zero" in problems(histograms=[BINS[1]])[0].message


@pytest.mark.parametrize(
    ("parameter", "value", "target", "column"),
    [
        ("distribution", "cauchy", "cost", "value"),
        ("distribution", "gamma", "", "target"),
        ("distribution", "gamma", "investment", "target"),
        ("spread", -0.1, "load", "value"),
        ("spread", 11, "load", "value"),
        ("zero_share", 1, "cost", "value"),
        ("load_during_outage", "sometimes", "", "value"),
        ("load_during_outage", "followed", "cost", "target"),
    ],
)
def test_a_bad_setting_is_refused_in_a_table_and_in_a_call(parameter, value, target, column, tmp_path):
    engine.save_case(build(), tmp_path)
    (tmp_path / "scenarios.csv").write_text(f"scenario,parameter,value,target\nS,{parameter},{value},{target}\n")
    with pytest.raises(CaseError) as refused:
        engine.load_case(tmp_path)
    assert [(each.table, each.row, each.column) for each in refused.value.problems] == [("scenarios", 2, column)]
    with pytest.raises(CaseError):
        engine.run(build(), "monte-carlo", scenario=Scenario().set(parameter, value, target), years=2)
