"""Does the choice survive other assumptions?"""

from functools import partial

import streamlit as st

from engine.appraisal.robustness import sweep
from engine.views.common.terms import MAIN_METHODS
from engine.views.scenarios.charts import MATRIX_MEASURES, scenario_costs_chart, scenario_matrix_chart
from engine.views.scenarios.sentences import cost_across, least_regret, robustness, settings_not_applied
from engine.views.scenarios.tables import scenario_appraisals_table, scenario_costs_table
from pages.common import controls, frame, session, show
from pages.sections.scenarios import pair, saved

frame.enter()
study, solver = session.study(), session.solver()
scenarios, currency = study.scenarios, study.case.currency
found = sweep(solver, scenarios, study.method)
has_alternatives = len(found.alternatives) > 1

left, right = st.columns([4, 1])
with right:
    controls.method()
with left:
    if has_alternatives:
        answer = [*robustness(found), least_regret(found, currency)]
    else:
        costs = cost_across({name: solver.in_scenario(each).run(study.method) for name, each in scenarios.items()})
        answer = [costs, settings_not_applied(solver, scenarios, [study.method])]
    if len(scenarios) == 1:
        answer[1:] = ["Move the sliders and save them as a scenario to compare it here."]
    show.answer("Does the choice survive other assumptions?", *answer)


def matrix() -> None:
    explanation = "★ marks the winner. Regret is the net present value given up against it: the redder, the more."
    with show.card("Alternatives in each scenario", explanation):
        show.chart(
            scenario_matrix_chart(found, controls.switch("Show", MATRIX_MEASURES, "measure"), currency), "matrix"
        )
    controls.folded("All figures", lambda: show.table(scenario_appraisals_table(found), "scenarios"))


def by_method() -> None:
    results = {
        method: {name: solver.in_scenario(each).run(method) for name, each in scenarios.items()}
        for method in MAIN_METHODS
    }
    with show.card("The three methods in each scenario", settings_not_applied(solver, scenarios, MAIN_METHODS)):
        show.chart(scenario_costs_chart(results, currency), "methods")
    show.table(scenario_costs_table(results), "methods by scenario")


sections = {"Winners": matrix} if has_alternatives else {}
sections |= {"Side by side": partial(pair.draw, found), "Methods": by_method, "Rename, copy or delete": saved.draw}
controls.tabs("scenarios tab", sections)
show.warnings(found.warnings())
