"""What do we build in which year, for the money we have?"""

from functools import partial

import streamlit as st

from engine.appraisal.plan.search import plan, suggested_measures
from engine.case.problems import CaseError
from engine.views.change.sentences import plan_change
from engine.views.plan import sentences
from pages.common import controls, frame, session, show
from pages.sections.plan import asking, assets, budget, programme, scenarios, where

QUESTION = "What do we build in which year, for the money we have?"

frame.enter()
study, solver = session.study(), session.solver()
has_network = len(study.case["branches"]) > 0

left, right = st.columns([4, 1])
with right:
    controls.method()
suggesting = asking.draw(solver)  # before the plan is made, so that a refused one can be put right

try:
    measures = suggested_measures(solver) if suggesting else []
    found = plan(solver, study.method, measures)
except CaseError as error:
    with left:
        show.answer(QUESTION, "No plan can be made.")
    show.problems(error, "Change the settings above, or the case.")
    if solver.ageing():
        assets.draw(None)
else:
    with left:
        if found.candidates:
            effect = sentences.effect(found) or sentences.doing_nothing(found)
            show.answer(QUESTION, sentences.headline(found), effect)
        else:
            suggestion = "Or switch on “Also try suggested measures”." if has_network and not suggesting else ""
            show.answer(QUESTION, sentences.headline(found), sentences.HOW_TO_ADD_CANDIDATES, suggestion)
    changes = st.container()  # under the sliders, which would otherwise move away from the pointer
    with st.container():
        if sentences.misses_targets(found):
            show.notice("The targets are not met.", [sentences.targets_outcome(found)])
        elif found.targets:
            show.text(sentences.targets_outcome(found))
    sections = {"Programme": partial(programme.draw, found)}
    if found.candidates:
        sections |= {"Map": partial(where.draw, found)} if has_network else {}
        sections["Budget"] = partial(budget.draw, measures)
        sections["Scenarios"] = partial(scenarios.draw, measures)
    controls.tabs("plan tab", sections | {"Assets": partial(assets.draw, found)})
    show.warnings(found.warnings)
    # Last, as the saved scenario's plan may not have been made yet.
    saved = session.before(lambda own: plan(own, study.method, suggested_measures(own) if suggesting else []))
    if change := plan_change(found, saved, study.scenario_name):
        with changes:
            show.changed(change)
