"""The plan in each scenario, and how likely each is."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.appraisal.plan.choices import across_scenarios, probabilities
from engine.appraisal.suggest.suggestion import Measure
from engine.case.scenario import BASE, all_scenarios
from engine.views.common.formats import named, percent
from engine.views.plan.charts import scenarios_chart
from engine.views.plan.sentences import across, across_details
from engine.views.plan.tables import choices_table, scenarios_table
from pages.common import controls, session, show


def _set(name: str, per_cent: float | None) -> None:
    session.change(lambda study: study.with_probability(name, None if per_cent is None else round(per_cent / 100, 11)))


def _probabilities() -> None:
    scenarios = all_scenarios(session.study().case)
    rest = probabilities(scenarios)[BASE]
    left = "what the others leave" if rest is None else f"the {percent(rest)} that the others leave"
    with show.card("How likely each is", f"{named(BASE)} has {left}."):
        for name, scenario in list(scenarios.items())[1:]:
            own = scenario.get("probability")
            st.number_input(
                show.literal(f"{name}, %"),
                0.0,
                100.0,
                None,
                step=5.0,
                format="%g",
                **controls.bound(f"probability {name}", own and round(own * 100, 9), partial(_set, name)),
            )


def draw(measures: Sequence[Measure]) -> None:
    study = session.study()
    if not study.case.scenarios:
        show.text("No scenario is saved yet. Move the sliders, then press Save in the sidebar.")
        return
    top, (left, right) = st.container(), st.columns([1, 2.4])
    with left:
        _probabilities()
    spread = across_scenarios(session.solver(), study.method, measures)
    with top:
        show.heading(across(spread), " ".join(across_details(spread)))
    with right, show.card("This plan in each scenario", "The same projects in the same years, if that one comes true."):
        show.chart(scenarios_chart(spread), "plan by scenario")
    show.table(scenarios_table(spread), "plan by scenario")
    if len(choices := choices_table(spread)):
        show.heading("The year in which each scenario's own best plan builds each project")
        show.table(choices, "years chosen by scenario")
