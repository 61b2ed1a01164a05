"""The main sliders, each with the value at which the recommendation would flip."""

from collections.abc import Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.appraisal.flips import SLIDERS, Flips, FlipSearch
from engine.case.problems import CaseError
from engine.methods.names import expected_method
from engine.views.change.sentences import flips_in_brief, flips_in_full, stand_in
from engine.views.common.terms import INPUT_TERMS, Term
from pages.common import controls, session, show

_TERMS = INPUT_TERMS | {"discount_rate": Term("Discount rate", "The real rate at which future money is discounted.")}
_FLIPS = "Under the slider is the value at which another alternative would be recommended."

# The places under the sliders, from `draw` to `fill_in`. They belong to one run, so they are not session state.
_places: ContextVar[dict[str, DeltaGenerator]] = ContextVar("places")


@dataclass
class _Searches:
    """The slow ones. What was found lasts while only its own slider moves, and not past a flip."""

    asked: str = ""
    found: dict[str, tuple[Hashable, Flips]] = field(default_factory=dict)

    def ask(self, parameter: str) -> None:
        self.asked = parameter


def draw(place: str) -> None:
    study, places = session.study(), {}
    has_choice = len(study.case.alternatives) > 1
    with st.container(gap=None, key="main-sliders"):
        if has_choice and (other_method := stand_in(expected_method(study.method), study.method)):
            show.note(other_method)
        for parameter, (most, step) in SLIDERS.items():
            if has_choice or parameter not in ("investment", "discount_rate"):
                name, meaning = _TERMS[parameter]
                span, meaning = (0, round(100 * most), 100 * step), f"{meaning} {_FLIPS}" if has_choice else meaning
                controls.setting(name, parameter, span, help=meaning, place=place)
            if has_choice:
                places[parameter] = st.empty()
    _places.set(places)


def _flips(search: FlipSearch, parameter: str, asked: bool) -> Flips | None:
    case, scenario = search.solver.case, search.solver.scenario
    found, others = session.kept(_Searches).found, (case.results_digest, scenario.set(parameter, None), search.method)
    then, flips = found.get(parameter, (None, None))
    if flips and then == others and flips.hold_at(scenario.value(case, parameter)):
        return flips
    if not asked and not search.is_quick(parameter):
        return None
    found[parameter] = others, search.along(parameter)
    return found[parameter][1]


def fill_in() -> None:
    """Write the flips under the sliders, once the page is drawn. A slow one waits for a click."""
    places, searches, study = _places.get({}), session.kept(_Searches), session.study()
    _places.set({})
    asked, searches.asked = searches.asked, ""
    search = FlipSearch(session.solver(), study.method)
    for parameter in sorted(places, key=lambda each: each == asked):
        if parameter == asked:
            places[parameter].html('<p class="flip">Searching…</p>')
        try:
            flips = _flips(search, parameter, parameter == asked)
        except CaseError:
            places[parameter].html('<p class="flip">The flip cannot be computed</p>')
            continue
        if flips:
            more = escape(flips_in_full(flips, study.case.alternatives))
            classes = "flip found" if flips.below or flips.above else "flip"
            places[parameter].html(f'<p class="{classes}" title="{more}">{escape(flips_in_brief(flips))}</p>')
        else:
            label, key = "Find where the decision flips", f"flip-{parameter}"
            places[parameter].button(label, key, type="tertiary", on_click=searches.ask, args=(parameter,))
