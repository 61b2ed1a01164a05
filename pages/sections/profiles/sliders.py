"""The time profiles, with their strength, shift, swap and single values."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine.case import library
from engine.case.demand.profiles import LABELS, Profile, profiles_in_use, read_profiles
from engine.case.schema import AXES
from engine.views.common.labels import kind_names
from engine.views.profiles.charts import VARIABLE_COLOURS, all_profiles_chart, profile_change_chart
from engine.workspace.study import Study
from pages.common import controls, session, show

_TITLES = {"failure": "Failures", "duration": "Duration", "load": "Load", "cost": "Cost"}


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


def draw() -> None:
    study = session.study()
    used = [(name, role) for role, names in profiles_in_use(study.case).items() for name in names]
    if not used:
        show.text("This case names no time profile, so failures, load and cost are the same in every hour.")
        return
    known = read_profiles(study.case["profiles"])
    left, right = st.columns([1, 3])
    with left:
        options: dict[tuple[str, Any], str] = {("", ""): "All together"}
        options |= {(name, role): f"{_TITLES[role]}: {kind_names(known)[name]}" for name, role in used}
        chosen = controls.select("Profile", options, "profile")
        name, role = chosen
        meaning = "0 % is flat, 100 % is as in the case, and more exaggerates the swings."
        controls.setting("Strength", "profile_strength", (0, 300, 5), "%", name, meaning)
        if name:
            controls.setting("Shift", "profile_shift", (-12, 12, 1), "h", name, "Moves the day's curve later.")
            _swap(name, known)
        else:
            show.note("Pick one profile to shift it, swap it, or edit its values.")
    if not name:
        with right, show.card("Failures, duration, load and cost", "Where curves peak together, the cost rises."):
            show.chart(all_profiles_chart(session.solver().model()), "together")
        return
    with right, show.card(options[chosen], "An hour's value is its month × its weekday × its hour."):
        colour = VARIABLE_COLOURS[_TITLES[role].lower()]
        show.chart(profile_change_chart(known[name], study.sliders.profile(known, name, role), colour), "profile")
    controls.folded("Edit value by value", lambda: _values(name, study.sliders.edited_profile(known, name)))
