"""The yearly cost by each method, for a tab whose sliders move it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.case.case import EXISTING
from engine.views.common.terms import MAIN_METHODS
from engine.views.methods.figures import method_figures
from pages.common import session, show


def draw(methods: Sequence[str] = MAIN_METHODS, alternative: str = EXISTING) -> None:
    figures = partial(method_figures, methods=methods, alternative=alternative)
    with st.container(key="method-results"):
        show.figures(figures(session.solver()), session.before(figures))
