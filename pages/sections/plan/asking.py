"""What the plan is asked for: its budget, years, candidates and targets."""

from functools import partial

import streamlit as st

from engine.appraisal.plan.settings import Settings
from engine.appraisal.wear import horizon
from engine.case.schema import PARAMETERS
from engine.case.schema.plan import MOST_PLAN_YEARS
from engine.methods.inputs.demand import has_point_limits
from engine.methods.solver import Solver
from engine.views.plan.budgets import budget_stops
from pages.common import controls, session, show


def _budget(solver: Solver) -> None:
    stops = budget_stops(solver)
    by_name, now = {name: stop for stop, name in stops.items()}, stops.get(solver.scenario.get("budget"), stops[None])
    st.select_slider(
        "Budget a year",
        list(by_name),
        now,
        format_func=show.literal,
        help="What may be invested in each year. Money that is not used is not carried over.",
        **controls.bound(f"plan budget {hash(tuple(by_name))}", now, lambda new: session.move("budget", by_name[new])),
    )


def _targets(solver: Solver) -> None:
    case, scenario, today = solver.case, solver.scenario, solver.run().system
    if today["saifi"] is None:
        show.note("SAIFI and SAIDI are per customer. Give the delivery points their customers to set targets for them.")
    else:
        show.note(f"Today SAIFI is {today['saifi']:.3g} and SAIDI {today['saidi_h']:.3g} h. Blank is as in the case.")
    labels = {"plan_saifi": "Highest SAIFI", "plan_saidi_h": "Highest SAIDI"}
    controls.numbers([PARAMETERS[name] for name in labels], labels, 2)
    first = scenario.setting(case, "plan_targets_from")
    st.number_input(
        "First year that must meet them",
        1,
        MOST_PLAN_YEARS,
        None,
        placeholder="The plan's last",
        help="1 is the plan's first year.",
        **controls.bound("targets from", first and int(first), partial(session.move, "plan_targets_from")),
    )
    if has_point_limits(case["delivery_points"]):

        def keep(wanted: bool) -> None:
            at_rest = wanted == (case.setting("plan_limits") != "ignore")
            session.move("plan_limits", None if at_rest else "keep" if wanted else "ignore")

        kept = scenario.setting(case, "plan_limits") != "ignore"
        st.toggle("Keep the points' limits", **controls.bound("plan limits", kept, keep))


def draw(solver: Solver) -> bool:
    """Returns whether suggested measures are to be tried."""
    money, years, measures, targets = st.columns([3.2, 2, 2.6, 1.5], gap="medium", vertical_alignment="center")
    with money:
        _budget(solver)
    with years:
        span = (1, max(min(horizon(solver), MOST_PLAN_YEARS), 2), 1)
        meaning = "The years in which the plan may build. Its net present value covers the study's whole horizon."
        controls.setting("Years to plan", "plan_years", span, "", help=meaning)
    label = "Targets :blue-badge[on]" if Settings.of(solver).has_targets else "Targets"
    with targets, st.popover(label, width="stretch", key="plan targets"):
        _targets(solver)
    if not len(solver.case["branches"]):
        return False
    return measures.toggle(
        "Also try suggested measures",
        help="Adds what a search finds, at the prices under Case → Add data. The reports leave these out.",
        **controls.remembered(f"plan measures of {session.state().current}", False),
    )
