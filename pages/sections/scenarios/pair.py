"""Two scenarios side by side, with a waterfall of what makes the difference."""

from html import escape

import pandas as pd
import streamlit as st

from engine.appraisal.robustness import Sweep
from engine.appraisal.scenario_steps import cost_steps, npv_steps
from engine.case.case import EXISTING
from engine.views.scenarios.charts import steps_chart
from engine.views.scenarios.pair import how_to_read, largest_step, named_changes, pair_table
from engine.views.scenarios.sentences import settings_not_applied
from engine.views.scenarios.tables import settings_table
from pages.common import controls, session, show


def _figures(frame: pd.DataFrame) -> None:
    """A table whose long names wrap."""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in frame.columns)
    rows = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in frame.to_numpy())
    st.html(f'<table class="lines pair"><tr>{head}</tr>{rows}</table>')


def draw(found: Sweep) -> None:
    study, solver = session.study(), session.solver()
    case, scenarios, method = study.case, study.scenarios, study.method
    explained = {key: f"Net present value of {name}" for key, name in case.alternatives.items()}
    explained[EXISTING] = "Yearly interruption cost"
    first, second, third = st.columns([1, 1, 2])
    with first:
        one = controls.select("Compare", list(scenarios), "one scenario")
    with second:
        other = controls.select("with", list(scenarios)[::-1], "other scenario")
    with third:
        alternative = controls.select("Explain the difference in", explained, "explained figure")
    pair = {name: scenarios[name] for name in (one, other)}
    results = {name: solver.in_scenario(each).run(method) for name, each in pair.items()}
    left, right = st.columns(2)
    with left, st.container(border=True, height="stretch", gap="xsmall"):
        _figures(table := pair_table(results, found.comparisons))
        show.download(table, "two scenarios")
    ends = solver, scenarios[one], scenarios[other], method
    steps = cost_steps(*ends) if alternative == EXISTING else npv_steps(*ends, alternative)
    if not steps.settings:
        with right, show.card("Their sliders stand in the same places"):
            show.text("Pick another scenario, or move a slider and pick “Current sliders”.")
        return
    with right, show.card(largest_step(case, steps)):
        changes, yearly = named_changes(case, steps), alternative == EXISTING
        show.chart(steps_chart((one, other), steps, changes, case.currency, yearly), "steps")
        show.note(how_to_read(case, steps))
    if idle := settings_not_applied(solver, pair, [method]):
        show.note(idle)
    show.heading("The settings that differ")
    show.table(settings_table(case, pair, differing=True), "differences")
