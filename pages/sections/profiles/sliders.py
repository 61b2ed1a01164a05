"""The time profiles, with their strength, shift, swap and single values."""

from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Any

import pandas as pd
import streamlit as st

from engine.case import library
from engine.case.demand.profiles import LABELS, Profile, Role, read_profiles
from engine.case.profile_roles import profiles_by_role, with_all
from engine.case.schema import AXES
from engine.methods.solver import Solver
from engine.views.common.labels import kind_names
from engine.views.profiles.charts import VARIABLE_COLOURS, all_profiles_chart, profile_change_chart
from engine.views.profiles.roles import SETTINGS, role_notes
from engine.workspace.study import Study
from pages.common import controls, session, show
from pages.sections.methods import results

_TITLES = {"failure": "Failures", "duration": "Duration", "load": "Load", "cost": "Cost"}
_SLIDERS = {  # span, unit and meaning
    "profile_strength": ((0, 300, 5), "%", "0 % is flat, 100 % is as in the case, and more exaggerates the swings."),
    "profile_shift": ((-12, 12, 1), "h", "Moves the day's curve later."),
}


@dataclass
class _Edits:
    count: int = 0


def _write_values(key: str, name: str, axis: str) -> None:
    def edit(study: Study) -> Study:
        sliders = study.sliders
        for row, cells in st.session_state[key]["edited_rows"].items():
            sliders = sliders.set("profile_value", cells.get("Value"), f"{name}:{axis}:{int(row) + 1}")
        return study.with_sliders(sliders)

    session.change(edit)
    session.kept(_Edits).count += 1


def _values(name: str, profile: Profile) -> None:
    show.note("Values before strength and shift. Clear a cell to get the case's value back.")
    for column, axis in zip(st.columns(3), AXES, strict=True):
        key = f"values {name} {axis} {session.kept(_Edits).count}"
        column.data_editor(
            pd.DataFrame({axis.capitalize(): LABELS[axis], "Value": profile.axis(axis)}),
            key=key,
            on_change=partial(_write_values, key, name, axis),
            disabled=[axis.capitalize()],
            column_config={"Value": st.column_config.NumberColumn(min_value=0.0, format="%g")},
            hide_index=True,
            height=285,
        )


def _swap(name: str, known: dict[str, Profile]) -> None:
    names = kind_names([name, *known, *library.profiles()])
    st.selectbox(
        "Swap for",
        list(names),
        format_func=names.__getitem__,
        help="Another profile of the case, or one from the built-in library.",
        **controls.bound(
            f"swap {name}",
            session.study().sliders.get("profile_swap", name) or name,
            lambda new: session.move("profile_swap", None if new == name else new, name),
        ),
    )


def _move_all(parameter: str, names: list[str], value: float) -> None:
    session.change(lambda study: study.with_sliders(with_all(study.sliders, parameter, value, names)))


def _by_role(by_role: dict[Role, list[str]]) -> None:
    sliders = session.study().sliders
    with st.container(gap=None):
        for role, names in by_role.items():
            if not names:
                continue
            for column, (parameter, (span, unit, _)) in zip(st.columns(2), _SLIDERS.items(), strict=True):
                label, key = f"{role.capitalize()} {SETTINGS[parameter]}", f"{role} {parameter}"
                value = round(fmean(sliders.get(parameter, name) for name in names), 4)
                with column:
                    controls.slider(label, key, value, partial(_move_all, parameter, names), span, unit)
        span, unit, meaning = _SLIDERS["profile_strength"]
        meaning += " It multiplies with the strengths above."
        controls.setting("Strength of all together", "profile_strength", span, unit, "", meaning)
    if notes := list(role_notes(by_role, sliders)):
        show.note(*notes)


def _one(name: str, known: dict[str, Profile], by_role: dict[Role, list[str]]) -> None:
    for parameter, (span, unit, meaning) in _SLIDERS.items():
        controls.setting(SETTINGS[parameter].capitalize(), parameter, span, unit, name, meaning)
    _swap(name, known)
    if notes := list(role_notes({role: [name] for role in by_role if name in by_role[role]}, session.study().sliders)):
        show.note(*notes)


def draw() -> None:
    study = session.study()
    by_role, known = profiles_by_role(study.case), read_profiles(study.case["profiles"])
    used = [(name, role) for role, names in by_role.items() for name in names if name in known]
    if not used:
        show.text("This case names no time profile, so failures, load and cost are the same in every hour.")
        return
    options: dict[tuple[str, Any], str] = {("", ""): "All profiles (or pick one to swap or edit)"}
    options |= {(name, role): f"{_TITLES[role]}: {kind_names(known)[name]}" for name, role in used}
    left, right = st.columns([1, 1.75], gap="medium")
    with left:
        name, role = controls.select("Profile", options, "profile", label_visibility="collapsed")
        if name:
            _one(name, known, by_role)
        else:
            _by_role(by_role)
    with right, st.container(gap="xsmall"):
        with st.container(border=True, gap="xsmall"):
            if name:
                now, colour = study.sliders.profile(known, name, role), VARIABLE_COLOURS[_TITLES[role].lower()]
                show.chart(profile_change_chart(known[name], now, colour), "profile")
                show.note("An hour's value is its month × its weekday × its hour.")
            else:
                show.chart(all_profiles_chart(session.solver().model(), session.before(Solver.model)), "together")
                show.note("Cost rises where curves peak together. Strength 0 % is flat; a shift moves the hours.")
        results.draw()
    if name:
        controls.folded("Edit value by value", lambda: _values(name, study.sliders.edited_profile(known, name)))
