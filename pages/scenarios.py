"""Does the choice survive other assumptions?"""

import streamlit as st

from engine.appraisal.robustness import sweep
from engine.views import sentences, tables
from engine.views.charts import scenarios as charts
from engine.views.terms import MAIN_METHODS
from pages.common import controls, frame, session, show
from pages.sections.scenarios import saved

frame.enter()
study, solver = session.study(), session.solver()
scenarios, currency = study.scenarios, study.case.currency
found = sweep(solver, scenarios, study.method)
has_alternatives = len(found.alternatives) > 1

left, right = st.columns([4, 1])
with right:
    controls.method()
with left:
    costs = sentences.cost_across(
        {name: solver.in_scenario(each).run(study.method) for name, each in scenarios.items()}
    )
    idle = sentences.not_applied(solver, scenarios, [study.method])
    answer = (
        [*sentences.robustness(found), sentences.least_regret(found, currency)] if has_alternatives else [costs, idle]
    )
    if len(scenarios) == 1:
        answer[1:] = ["Move the sliders and save them as a scenario to compare it here."]
    show.answer("Does the choice survive other assumptions?", *answer)


def matrix() -> None:
    explanation = "★ marks the winner. Regret is the net present value given up against it: the redder, the more."
    with show.card("Alternatives in each scenario", explanation):
        show.chart(charts.matrix(found, controls.switch("Show", charts.MEASURES, "measure"), currency), "matrix")
    controls.folded("All figures", lambda: show.table(tables.across_scenarios(found), "scenarios"))


def by_method() -> None:
    results = {
        method: {name: solver.in_scenario(each).run(method) for name, each in scenarios.items()}
        for method in MAIN_METHODS
    }
    with show.card("The three methods in each scenario", sentences.not_applied(solver, scenarios, MAIN_METHODS)):
        show.chart(charts.methods_across(results, currency), "methods")
    show.table(tables.methods_across(results), "methods by scenario")


def differences() -> None:
    with st.container(horizontal=True):
        one = controls.select("Compare", list(scenarios), "one scenario", width=300)
        other = controls.select("with", list(scenarios)[::-1], "other scenario", width=300)
    pair = {name: scenarios[name] for name in (one, other)}
    results = {name: solver.in_scenario(each).run(study.method) for name, each in pair.items()}
    show.text(sentences.cost_across(results), sentences.not_applied(solver, pair, [study.method]))
    differing = tables.settings(study.case, pair, differing=True)
    if len(differing):
        show.table(differing, "differences")
    else:
        show.note("Their sliders stand in the same places.")


sections = {"Winners": matrix} if has_alternatives else {}
sections |= {"Methods": by_method, "What differs": differences, "Rename, copy or delete": saved.draw}
controls.tabs("scenarios tab", sections)
show.warnings(found.warnings())
