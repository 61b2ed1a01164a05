"""The short form that builds a one-point case."""

from typing import Any

import streamlit as st

from engine.case.library.surveys import SURVEYS, label, sectors_of
from engine.case.problems import CaseError
from engine.case.starter import LOADS, Starter, library_sector, loads_needed, prices_differ
from engine.views.costs.sources import about_sector
from pages.common import controls, session, show

_LENGTHS = {0.0: "A moment", 1.0: "1 hour", 4.0: "4 hours", 8.0: "8 hours"}
_LOAD_HELP = {
    "average_kw": "The year's energy in kWh, divided by 8,760 hours.",
    "peak_kw": "This sector's costs are per kW of the year's highest load.",
    "reference_kw": "This sector's costs are per kW of the load at its survey's reference time.",
}


def _number(title: str, key: str, **more: Any) -> Any:
    more.setdefault("min_value", 0.0)
    more.setdefault("format", "%.12g")
    return st.number_input(title, value=None, **controls.remembered(f"starter {key}", None), **more)


def _text(title: str, key: str, **more: Any) -> str:
    return st.text_input(title, **controls.remembered(f"starter {key}", ""), **more) or ""


def _prices(sector: str) -> tuple[str, int | None, float | None]:
    record = library_sector(sector) if sector else {}
    own_currency = record.get("currency", "")
    own_year = f"{record['price_year']:.0f}" if "price_year" in record else ""
    unstated = "Not stated by the source" if sector else ""
    columns, factor = st.columns(3), None
    with columns[0]:
        currency = _text("Currency", "currency", placeholder=own_currency or "Such as EUR", max_chars=12)
    with columns[1]:
        year = _number(
            "Price year", "year", min_value=1900, max_value=2200, format="%d", placeholder=own_year or unstated
        )
    if prices_differ(sector, currency, year):
        theirs = f"{own_currency} {own_year or 'of an unstated year'}"
        ours = f"{currency.strip() or own_currency} {year or ''}".strip()
        with columns[2]:
            factor = _number("Price factor", f"factor {theirs} {ours}")
        show.note(f"The sector is priced in {theirs}. The factor is what 1 of those is worth in {ours}.")
    return currency, year, factor


def draw() -> None:
    with show.card("Start from a few figures", "One customer and its interruptions. You can add to it afterwards."):
        left, middle, right = st.columns(3)
        with left:
            name = _text("Name of the case", "name", placeholder="Untitled case", max_chars=80)
        with middle:
            meaning = "It sets the kinds of customer, their published costs, the currency and the price year."
            countries = {country: country for country in SURVEYS} | {"": "Another: my own cost figures"}
            country = controls.select("Country", countries, "starter country", help=meaning)
        with right:
            kinds = {each: label(each) for each in sectors_of(country)} | {"": "My own cost figures"}
            sector = controls.select("Kind of customer", kinds, f"starter sector {country}")
        costs = {}
        if sector:
            show.note(*about_sector(sector))
        else:
            show.note("What one interruption costs for each kW lost, by its length. Leave blank those you do not know.")
            for column, (hours, length) in zip(st.columns(len(_LENGTHS)), _LENGTHS.items(), strict=True):
                with column:
                    costs[hours] = _number(f"{length}, per kW", f"cost {hours}")
        loads, needed = {}, loads_needed(sector)
        *places, often, long = st.columns(len(needed) + 2, vertical_alignment="bottom")
        for column, load in zip(places, needed, strict=True):
            with column:
                loads[load] = _number(f"{LOADS[load].capitalize()}, kW", load, help=_LOAD_HELP[load])
        with often:
            rate = _number("Interruptions a year", "rate")
        with long:
            duration = _number("Mean duration, h", "duration")
        currency, year, factor = _prices(sector)
        meaning = (
            "On: failures and repairs follow Norwegian statistics by month, weekday and hour, and load and cost "
            "follow the sector. Off: every hour of the year is alike."
        )
        typical = st.toggle("Typical time profiles", help=meaning, **controls.remembered("starter typical", True))
        if st.button("Build the case", type="primary"):
            try:
                case = Starter(name, loads, rate, duration, sector, costs, typical, currency, year, factor).case()
            except CaseError as error:
                show.problems(error, "The case was not built.")
            else:
                session.open_case(case)
                st.rerun()
