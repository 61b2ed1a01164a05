"""The samples' main sentences and bars, read for figures that nobody would say. test_tabs.py reads every tab's."""

import pytest

from engine import load_case, sample_names
from engine.appraisal.cost_benefit import compare
from engine.methods.expectation.diagnostics import bridge
from engine.methods.solver import Solver
from engine.views.common.terms import MAIN_METHODS
from engine.views.investments.sentences import decision, safety_margin, worth_in_brief
from engine.views.lifetime.sentences import lifetime_summary
from engine.views.methods.charts import waterfall_chart
from engine.views.methods.sentences import against_traditional, agreement, fuzzy_range
from tests.support.prose import stumbles


@pytest.mark.parametrize("text", ["−0.0355 million", "one in 8.66", "2.90 times", "2.97 times the", "methods agree."])
def test_the_known_faults_are_seen(text):
    assert stumbles(text)


@pytest.mark.parametrize("sample", [name for name in sample_names() if name != "utility"])
def test_a_sample_speaks_plainly(sample):
    solver = Solver(load_case(sample))
    results = {method: solver.run(method) for method in MAIN_METHODS}
    compared = {method: compare(solver, method) for method in MAIN_METHODS}
    timed = compared["time-correlated"]
    said = [
        *(decision(solver, method) for method in MAIN_METHODS),
        against_traditional(results),
        fuzzy_range(results["fuzzy"]),
        agreement({method: each.best for method, each in compared.items()}),
        safety_margin(timed, compared["fuzzy"]),
        *(lifetime_summary(timed, each.id) for each in timed.alternatives),
        *(text for each in timed.alternatives[1:] for text in worth_in_brief(timed, each.id)),
        *waterfall_chart(bridge(solver.model()), solver.case.currency).to_dict()["data"][0]["hovertext"],
    ]
    assert not stumbles(" ".join(said))
