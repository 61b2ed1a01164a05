"""The ways to open a case, and to take one away."""

from datetime import datetime
from functools import partial

import streamlit as st

from engine.case.problems import CaseError
from engine.files.spreadsheets import EXCEL_ROWS
from engine.files.write import case_bytes
from engine.views.case.samples import grouped
from engine.views.common.terms import Term
from engine.workspace.study import Study
from pages.common import controls, keeping, session, show, ways
from pages.sections.case import starter, upload


def _samples() -> None:
    samples = session.samples()
    for title, members in grouped(samples).items():
        with show.card(title):
            for key in members:
                case = samples[key]
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    show.glossary([Term(case.name, case.setting("description").partition(". ")[0].rstrip(".") + ".")])
                    st.button("Open", key=f"sample {key}", on_click=session.show_case, args=(key,))


def _resume(identifier: str) -> None:
    keeping.load(identifier)
    session.CASE_TAB.forget()


def _earlier() -> None:
    receipt = session.state().receipt
    try:
        found = [each for each in keeping.store().recent(30) if not receipt or each[0] != receipt.id]
    except CaseError as error:
        show.problems(error, "Earlier work cannot be listed.")
        return
    show.note("Workspaces saved on this computer." if found else "No other workspace is saved on this computer.")
    for identifier, title, used in found:
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                show.heading(title, f"Last used {datetime.fromtimestamp(used):%d %B %Y, %H:%M}")
            st.button("Open", key=f"earlier {identifier}", on_click=_resume, args=(identifier,))


def opening() -> None:
    starts = {
        "Your files": upload.draw,
        "A short form": starter.draw,
        "A sample": _samples,
    }
    if keeping.is_owner():
        starts["Earlier work"] = _earlier
    with st.container(horizontal=True, vertical_alignment="center"):
        show.answer("What are we studying?", "Open a case, or start a new one.")
        st.button("Back to the open case", icon=":material/arrow_back:", on_click=session.CASE_TAB.forget)
    starts[controls.switch("Start from", list(starts), ways.START_FROM.key)]()


def download_card() -> None:
    case = session.study().case
    with show.card("Download the case", "With its alternatives and saved scenarios."), st.container(horizontal=True):
        if max(map(len, case.tables.values())) <= EXCEL_ROWS:
            show.file("Excel workbook", partial(case_bytes, case, "xlsx"), show.file_name(case.name, "xlsx"))
        show.file("Zip of CSV files", partial(case_bytes, case, "zip"), show.file_name(case.name, "zip"))
        if session.study().moved:
            show.note("The sliders have moved: save them as a scenario to take them along.")


def keeping_and_sharing() -> None:
    download_card()
    keeping.share_card()
    sample = session.samples().get(session.state().current)
    advice = "Bookmark this page's address to come back to it, and keep it to yourself."
    with show.card("Your work saves itself", f"{advice} {keeping.period()}".strip()):
        if sample is None:
            with st.popover("Remove this case"):
                st.button("Remove it for good", type="primary", on_click=session.close_case)
        elif sample != session.study().case:
            st.button("Restore the original sample", on_click=session.change, args=(lambda _: Study(sample),))
