"""Creating and editing alternatives, with what each is worth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.appraisal.cost_benefit import Comparison
from engine.case.alternatives import edits
from engine.case.alternatives.changes import steps_of
from engine.case.case import Case
from engine.case.table import Record
from engine.views.diagram import diagram
from engine.views.investments.sentences import worth_in_brief
from engine.views.map import has_map, network_map
from pages.common import controls, session, show
from pages.sections.investments import alternative_steps

_CHOSEN = session.Choice("edited alternative", "")


@dataclass
class _Edits:
    accepted: int = 0


def _key(name: str) -> str:
    """A key that lasts until an edit is accepted, so that a refused form keeps what was typed."""
    return f"{name} {session.state().current} {session.kept(_Edits).accepted}"


def _edit(edit: Callable[..., Case], *arguments: Any, **named: Any) -> None:
    state, before = session.state(), session.study().case
    session.change(lambda study: study.with_case(edit(study.case, *arguments, **named)))
    if not state.refused:
        session.kept(_Edits).accepted += 1
        for key in session.study().case.alternatives.keys() - before.alternatives.keys():
            _CHOSEN.set(key)


def _details(key: str, now: Record, button: str, edit: Callable[..., Case], *arguments: str) -> None:
    currency = session.study().case.currency
    unit = show.literal(f", {currency}") if currency else ""
    numbers = {
        "investment": (f"Investment{unit}", "What it costs to build."),
        "lifetime_years": ("Life, years", "The years over which the investment is paid off."),
        "annual_cost": (f"Annual cost{unit}", "What it adds to the yearly running cost; negative is a saving."),
        "start_year": ("Start year", "Its first year in service. Blank or 1 is now."),
        "maintenance_cost": (f"Maintenance{unit}", "The cost of each periodic maintenance."),
        "maintenance_interval_years": ("Every, years", "The years from one maintenance to the next."),
        "losses_kwh": ("Losses, kWh a year", "What it adds to the network's losses; negative is a saving."),
        "loss_price": (f"Loss price{unit}/kWh", "What a kWh of losses costs."),
    }
    keys = {column: _key(f"{key} {column} {now.get(column)}") for column in ("name", *numbers)}
    with st.form(_key(key), border=False):
        st.text_input("Name", now.get("name", ""), key=keys["name"])
        cells = [cell for count in (3, 3, 2) for cell in st.columns(count)]
        for cell, (column, (label, meaning)) in zip(cells, numbers.items(), strict=True):
            cell.number_input(label, value=now.get(column), step=1.0, format="%.12g", help=meaning, key=keys[column])
        st.form_submit_button(
            button,
            type="primary",
            on_click=lambda: _edit(
                edit, *arguments, **{column: st.session_state[each] for column, each in keys.items()}
            ),
        )


def _new() -> None:
    _details("new", {"lifetime_years": 30.0, "annual_cost": 0.0}, "Create", edits.add_alternative)


def _toolbar(case: Case) -> str:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        names = dict(list(case.alternatives.items())[1:])
        chosen = controls.select("Alternative to edit", names, _CHOSEN.key, width=360, label_visibility="collapsed")
        with st.popover("Name and cost", icon=":material/edit:", key=_key("editing")):
            now = edits.details_of(case, chosen)
            _details(f"edit {chosen}", now, "Save the changes", edits.edit_alternative, chosen)
        st.button("Copy", icon=":material/content_copy:", on_click=_edit, args=(edits.copy_alternative, chosen))
        st.button("Delete", icon=":material/delete:", on_click=_edit, args=(edits.delete_alternative, chosen))
        with st.popover("New", icon=":material/add:", key=_key("creating")):
            _new()
    return chosen


def _steps(case: Case, chosen: str) -> None:
    found = session.solver().cache.get(("steps", case.digest, chosen), lambda: steps_of(case, chosen))
    show.heading("Steps", "" if found else "None yet, so it saves nothing.")
    for number, step in enumerate(found):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.note(f"{number + 1}. {step.text}.")
            arguments = (edits.remove_step, chosen, number)
            st.button("Remove", key=f"remove step {number}", type="tertiary", on_click=_edit, args=arguments)


def _add_step(chosen: str) -> None:
    if new := alternative_steps.draw(session.solver().changed(chosen), _key(f"step {chosen}")):
        _edit(edits.add_step, chosen, new)
        state = session.state()
        if not state.refused:
            st.rerun()
        show.problems(state.refused, "The step was not added.")  # here, as the top of the page may be out of sight
        state.refused = None


def _assumptions(chosen: str) -> None:
    investment, horizon, growth = st.columns(3)
    with investment:
        controls.multiplier("investment", chosen, "This investment")
    with horizon:
        controls.setting("Horizon", "horizon_years", (1, 60, 1), "years", help="The years that the NPV covers.")
    with growth:
        controls.setting("Load growth a year", "load_growth", (-3, 6, 0.25))


def draw(comparison: Comparison) -> None:
    case = session.study().case
    if len(case.alternatives) == 1:
        session.INVESTMENTS_TAB.set("Alternatives")  # so that it stays open once there are other tabs
        with st.columns(2)[0], show.card("Create an alternative", "Name and price it; then add what it builds."):
            _new()
        return
    chosen = _toolbar(case)
    left, right = st.columns([2, 3])
    with left, show.card(*worth_in_brief(comparison, chosen)):
        _steps(case, chosen)
    with right, show.card("Add a step"):
        _add_step(chosen)
    solver = session.solver()
    with st.container(border=True):
        built = solver.changed(chosen)
        figure = (network_map if has_map(built) else diagram)(
            case, built, solver.detailed(session.study().method, chosen)
        )
        show.chart(figure, "alternative", zoom=True)
    _assumptions(chosen)
