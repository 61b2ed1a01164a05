"""What do we take to the meeting?"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from engine.methods.simulation.run import unwatched
from engine.reports.content import report_of
from engine.reports.formats import report_bytes
from engine.views.investments.sentences import decision
from engine.views.investments.trust import trust
from pages.common import controls, frame, keeping, session, show
from pages.sections.case import files

PAPERS = {
    "pptx": ("Slides", "A PowerPoint deck with one answer on each slide, and charts that you can edit."),
    "html": ("Report", "One web page that works offline and prints on A4, with the whole case inside it."),
    "xlsx": ("Workbook", "Every result at full precision, and the inputs. Gridworth opens it as a case."),
}

frame.enter()
study, solver = session.study(), session.solver()
left, right = st.columns([4, 1])
with right:
    controls.method()
with left:
    show.answer("What do we take to the meeting?", decision(solver, study.method), *trust(study, solver))


def paper(ending: str) -> bytes:
    return report_bytes(report_of(study, replace(solver, progress=unwatched)), ending)


def prepared(title: str, ending: str) -> Callable[[], bytes] | None:
    """On a shared server a paper is made by the page, where it waits its turn and can be cancelled."""
    views, slot, place = session.state().views, f"paper {ending}", st.empty()
    made_for, content = views.get(slot, (None, b""))
    if made_for != study:
        if not place.button(f"Prepare the {title.lower()}", type="primary", width="stretch", on_click=session.resume):
            return None
        content = report_bytes(report_of(study, solver), ending)
        views[slot] = study, content
        place.empty()
    return lambda: content


for column, (ending, (title, explanation)) in zip(st.columns(3), PAPERS.items(), strict=True):
    with column, show.card(title, explanation):
        name = show.file_name(f"{study.case.name} report", ending)
        make = prepared(title, ending) if session.settings().hosting else partial(paper, ending)
        if make:
            show.file(f"Download the {title.lower()}", make, name, type="primary", width="stretch")
show.note(f"Each is for “{study.label}”, and gives the inputs, sliders, random seed, version and warnings.")
left, right = st.columns(2)
with left:
    files.download_card()
with right:
    keeping.share_card()
