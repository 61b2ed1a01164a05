"""Widgets that show the session's values and write back to it, so that they survive a change of page."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import streamlit as st

from engine.arrays import Array
from engine.case.schema.columns import Column
from engine.methods.names import METHODS
from engine.views.common.formats import money_name, with_unit
from engine.views.common.labels import column_name
from engine.views.common.terms import INPUT_TERMS, METHOD_TERMS, method_name
from pages.common import session
from pages.common.show import literal, note

T = TypeVar("T")

MOST_OPTIONS = 2000


def bound(key: str, value: Any, write: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show a value and hand each change to `write`."""
    # On another page the same key makes a new widget, which shows its default unless it is told again.
    state = session.state()
    if key not in st.session_state or st.session_state[key] != value or state.drawn_on.get(key) != state.page:
        st.session_state[key], state.drawn_on[key] = value, state.page
    return {"key": key, "on_change": lambda: write(st.session_state[key])}


def remembered(key: str, default: Any, options: Sequence[Any] | None = None) -> dict[str, Any]:
    """The arguments for a widget that only chooses what is shown."""
    choice = session.Choice(key, default)
    return bound(key, choice.get() if options is None or choice.get() in options else default, choice.set)


def select(label: str, options: Mapping[T, str] | Sequence[T], key: str, **more: Any) -> T:
    """A drop-down list of options, or of the names that a mapping gives them."""
    values = list(options)
    shown = options.__getitem__ if isinstance(options, Mapping) else str
    return st.selectbox(label, values, format_func=shown, **remembered(key, values[0], values), **more)


def switch(label: str, options: Mapping[str, str] | Sequence[str], key: str) -> str:
    """A row of buttons of which one is pressed."""
    values = list(options)
    chosen = st.segmented_control(
        label,
        values,
        format_func=lambda value: literal(options[value] if isinstance(options, Mapping) else value),
        required=True,
        label_visibility="collapsed",
        **remembered(key, values[0], values),
    )
    return chosen or values[0]


def tabs(key: str, sections: Mapping[str, Callable[[], None]]) -> None:
    """Tabs of which only the open one is computed."""
    names = list(sections)
    choice = session.Choice(key, names[0])
    # Other names make a new widget, which must be told again which tab is open.
    kept = bound(f"{key} {names}", choice.get() if choice.get() in names else names[0], choice.set)
    for tab, draw in zip(st.tabs(names, **kept), sections.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def folded(label: str, draw: Callable[[], None]) -> None:
    """An expander that is computed only while it is open."""
    box = st.expander(label, **remembered(f"open {label}", False))
    if box.open:
        with box:
            draw()


def slider(
    label: str,
    key: str,
    value: float,
    write: Callable[[float], object],
    span: tuple[float, float, float],
    unit: str = "%",
    help: str | None = None,
) -> None:
    """A slider over (least, most, step), widened if the value lies outside. One in per cent holds a share."""
    scale = 100 if unit == "%" else 1
    shown = round(float(value) * scale, 9)
    low, high = float(min(span[0], math.floor(shown))), float(max(span[1], math.ceil(shown)))
    st.slider(
        literal(label),
        low,
        high,
        shown,  # a browser that misses the bound value, in a run cut short, would else send back `low` as a move
        step=float(span[2]),
        format=f"%g {unit.replace('%', '%%')}".strip(),
        help=help,
        **bound(f"{key} {low:g} {high:g}", shown, lambda new: write(round(new / scale, 11))),
    )


def setting(
    label: str,
    parameter: str,
    span: tuple[float, float, float],
    unit: str = "%",
    target: str = "",
    help: str | None = None,
    place: str = "page",
) -> None:
    """A slider for one parameter of the scenario. `place` tells apart two sliders for the same one."""
    study = session.study()
    value = study.sliders.value(study.case, parameter, target)
    key = f"{place} {parameter} {target}"
    slider(label, key, value, lambda new: session.move(parameter, new, target), span, unit, help)


def multiplier(parameter: str, target: str = "", label: str = "", place: str = "page") -> None:
    term = INPUT_TERMS[parameter]
    span = (0, 200, 1) if parameter == "load" else (0, 400, 5)
    setting(label or term.name, parameter, span, "%", target, term.meaning, place)


def method() -> str:
    """The choice of method, which all pages share."""
    current = session.study().method
    st.selectbox(
        "Method",
        METHODS,
        format_func=method_name,
        help="  \n".join(f"**{name}**: {meaning}" for name, meaning in METHOD_TERMS.values()),
        width=220,
        **bound("method", current, lambda new: session.change(lambda study: replace(study, method=new))),
    )
    return current


def alternative(key: str, label: str = "Show", **more: Any) -> str:
    """A choice among the existing system and the alternatives, if the case has any."""
    options = session.study().case.alternatives
    return select(label, options, key, **more) if len(options) > 1 else next(iter(options))


def point(ids: Array, key: str) -> int | None:
    """The number of a delivery point, or None for the whole system. Among thousands, its name is typed."""
    if len(ids) <= MOST_OPTIONS:
        name = select("Where", {"": "Whole system"} | {each: each for each in ids}, key)
    else:
        name = (
            st.text_input("Where", placeholder="Whole system, or a point's name", **remembered(key, "")) or ""
        ).strip()
    found = np.flatnonzero(ids == name)
    if name and not len(found):
        note(f"There is no point “{name}”, so this is the whole system.")
    return int(found[0]) if len(found) else None


def numbers(columns: Sequence[Column], labels: Mapping[str, str] | None = None, across: int = 3) -> None:
    """A box for each of some numeric parameters of the scenario. One with no label goes by its name."""
    study, places = session.study(), st.columns(across)
    for place, column in enumerate(columns):
        value = study.sliders.value(study.case, column.name)
        unit = column.unit.replace("money", money_name(study.case.currency))
        places[place % across].number_input(
            literal(with_unit((labels or {}).get(column.name, column_name(column)), unit)),
            float(column.minimum),
            float(column.maximum),
            None if column.default is None else "min",  # None lets the box be cleared
            format="%g",
            help=literal(column.description),
            **bound(
                f"number {column.name}", None if value is None else float(value), partial(session.move, column.name)
            ),
        )
