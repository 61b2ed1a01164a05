"""A household cost profile, built from activities, darkness and cold."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from engine.case.demand.household import ACTIVITIES, Household, is_cost_profile_of, sector_profile, with_household
from engine.case.demand.profiles import LABELS
from engine.case.problems import CaseError
from engine.case.validate import validated
from engine.views.common import style
from engine.views.common.formats import percent
from engine.views.common.labels import kind_names
from engine.views.profiles.charts import three_axes_chart
from engine.views.profiles.maintenance import moment
from pages.common import controls, session, show

_DEFAULT = Household()
_NUMBERS = {
    "latitude": ("Latitude, ° north", -90.0, 90.0, 1.0),
    "noon": ("Sun highest at, h", 0.0, 24.0, 0.5),
    "dark_weight": ("Added cost in the dark (0.4 is 40 %)", 0.0, 100.0, 0.1),
    "heating_below": ("Cold begins below, °C", -50.0, 50.0, 1.0),
    "cold_weight": ("Added cost per degree of cold", 0.0, 100.0, 0.01),
    "temperature_spread": ("Spread of daily temperatures, °C", 0.0, 50.0, 1.0),
}


def _table(key: str, title: str, default: Sequence[Any], rows: Sequence[str], columns: Sequence[str]) -> Any:
    """An editable table of numbers that survives a change of page."""
    key = f"household {key}"
    numbers = session.Choice(key, default)
    frame = pd.DataFrame(list(numbers.get()), list(rows), list(columns), float)

    def keep() -> None:
        for row, cells in st.session_state[key]["edited_rows"].items():
            for column, value in cells.items():
                frame.loc[rows[int(row)], column] = float("nan") if value is None else value
        numbers.set(frame.to_numpy().tolist())

    show.heading(title)
    st.data_editor(frame, key=key, on_change=keep, hide_index=len(rows) == 1)
    return tuple(map(tuple, frame.to_numpy().tolist()))


def _parameters() -> dict[str, Any]:
    found: dict[str, Any] = {}
    places, reference = st.columns(3), []
    for column, (axis, labels), at in zip(places, LABELS.items(), _DEFAULT.reference, strict=True):
        bound = controls.remembered(f"household {axis}", labels[at])
        reference.append(labels.index(column.selectbox(f"Survey's reference {axis}", labels, **bound)))
    for place, (name, (label, low, high, step)) in enumerate(_NUMBERS.items()):
        bound = controls.remembered(f"household {name}", getattr(_DEFAULT, name))
        found[name] = places[place % 3].number_input(label, low, high, step=step, format="%g", **bound)
    for name, title, columns in (
        ("temperatures", "Mean temperature, °C", LABELS["month"]),
        ("scores", "Inconvenience of an interruption during each activity", ACTIVITIES),
    ):
        found[name] = _table(name, title, [getattr(_DEFAULT, name)], [""], columns)[0]
    for name in ("workday", "weekend"):
        title = f"People in each activity by hour, {name}, %"
        found[name] = _table(name, title, getattr(_DEFAULT, name), LABELS["hour"], ACTIVITIES)
    return found | {"reference": tuple(reference)}


def _result(household: Household) -> None:
    case, sectors = session.study().case, session.solver().model().demand.sector_names.tolist()
    choice, action = st.columns([1, 2], vertical_alignment="bottom")
    with choice:
        homes_first = sorted(sectors, key=lambda name: not any(word in name.lower() for word in ("resid", "house")))
        sector = controls.select("Sector", kind_names(homes_first), "household sector")
    own, stored = household.profile(), sector_profile(case, sector, household)

    def use() -> None:
        session.change(lambda study: study.with_case(validated(with_household(study.case, sector, household))))

    in_use = is_cost_profile_of(case, sector, stored)
    action.button(
        "In use for this sector" if in_use else "Use as this sector's cost profile",
        type="primary",
        on_click=use,
        disabled=in_use,
    )
    curves = {"Per interruption": (own.given, style.GREEN, "solid")}
    if (stored.slots() != own.slots()).any():
        curves["Per kW interrupted (this sector)"] = (stored.given, style.BLUE, "dash")
    explanation = (
        f"Relative to {moment(*household.reference)}. The defaults are illustrative. The three curves keep the full "
        f"model's yearly mean, and miss it by {percent(household.misfit())} in an average hour."
    )
    with show.card("What an interruption costs a household, from activities, darkness and cold", explanation):
        show.chart(three_axes_chart(curves, "Times the reference cost"), "household")


def draw() -> None:
    above = st.container()
    with st.expander("Parameters (the defaults are illustrative)"):
        parameters = _parameters()
    with above:
        try:
            _result(Household(**parameters))
        except CaseError as error:
            show.problems(error, "The profile cannot be built")
