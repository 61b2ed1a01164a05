"""The library's sectors, and adding one to the case."""

import streamlit as st

from engine.case.library import catalogue
from engine.case.validate import validated
from engine.views.costs.sources import about_sector
from engine.views.profiles.charts import damage_functions_chart
from pages.common import controls, session, show


def _add(name: str) -> None:
    factor = st.session_state.get(_factor_key(name)) if catalogue.conversion(session.study().case, name) else None
    session.change(lambda study: study.with_case(validated(catalogue.with_sector(study.case, name, factor))))


def _factor_key(name: str) -> str:
    return f"price factor {session.state().current} {name}"


def draw() -> None:
    case = session.study().case
    show.table(catalogue.listing(), "library sectors")
    left, right = st.columns([2, 3])
    with left:
        name = controls.select("Library sector", catalogue.labels(), "library sector")
        sector = catalogue.sector(name)
        show.note(*about_sector(name))
        if name in case.names("sectors"):
            show.text("The case has a sector of this name. Give it to delivery points under Edit tables.")
        else:
            if money := catalogue.conversion(case, name):
                show.text(f"This sector is priced in {money[0]}, and the case in {money[1]}.")
                meaning = "Its costs are multiplied by this: the exchange rate times the change in prices."
                st.number_input("Price factor", 1e-9, value=None, format="%g", key=_factor_key(name), help=meaning)
            st.button("Add to the case", type="primary", on_click=_add, args=(name,))
    with right:
        show.chart(
            damage_functions_chart({catalogue.labels()[name]: catalogue.damage(name)}, sector["currency"]),
            "library cdf",
        )
