"""Uploading a case, with questions about whatever its files leave open."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.case.problems import Problem
from engine.case.schema import TABLES
from engine.files.sheets.containers import ENDINGS
from engine.files.tables.typed import accepted_headers
from engine.files.template import template_bytes
from engine.workspace.upload import Topic, Upload
from pages.common import keeping, session, show

_MARKS = {"point": "A decimal point: 1,250 is 1250, and 1.250 is 1¼", "comma": "A decimal comma: 1,250 is 1¼"}
_CODE_PAGES = {
    None: "Find out by itself",
    "cp1252": "Western European and Nordic",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp865": "Nordic DOS",
    "mac_roman": "Old Macintosh",
}


@dataclass
class _Uploading:
    upload: Upload | None = None
    opened: int = 0


def _key(*parts: str) -> str:
    """Widgets get new keys after each case that is opened, which empties them."""
    return repr((session.kept(_Uploading).opened, *parts))


def _read(upload: Upload) -> None:
    uploading = session.kept(_Uploading)
    answers = {topic: st.session_state.get(_key(*topic)) for topic in (*upload.questions, Topic("encoding"))}
    uploading.upload = upload = upload.answered(answers)
    if upload.case and upload.settled:
        session.open_case(upload.case)
        uploading.upload, uploading.opened = None, uploading.opened + 1


def _take_files() -> None:
    session.kept(_Uploading).upload = None
    if files := st.session_state[_key("files")]:
        _read(Upload(tuple((file.name, file.getvalue()) for file in files), session.settings().limits))


def _ask(topic: Topic, problem: Problem) -> None:
    key, name = _key(*topic), f"“{show.literal(topic.subject)}”"
    if topic.kind == "decimal":
        st.radio("Which decimal mark do the files use?", list(_MARKS), None, _MARKS.__getitem__, key=key)
    elif topic.kind == "price_factor":
        st.number_input(
            f"Price factor for {name}", 1e-9, value=None, format="%g", key=key, help=show.literal(problem.message)
        )
    else:
        options = ["", *(TABLES if topic.kind == "table" else accepted_headers(topic.table))]
        suggestion = problem.question.suggestion if problem.question else ""
        shown: Any = {"": "Leave it out"} | {
            each: f"{each} (suggested)" if each == suggestion else each for each in options[1:]
        }
        options.sort(key=lambda each: (each != "", each != suggestion))
        label = (
            f"The sheet or file {name} is" if topic.kind == "table" else f"In {show.literal(topic.table)}, {name} is"
        )
        st.selectbox(label, options, 0 if problem.warning else options.index(suggestion), shown.__getitem__, key=key)


def _questions(upload: Upload) -> None:
    with st.form("questions"):
        show.heading("A few questions about your files")
        columns = st.columns(2)
        for place, (topic, problem) in enumerate(upload.questions.items()):
            with columns[place % 2]:
                _ask(topic, problem)
        st.form_submit_button("Open the case", type="primary", on_click=_read, args=(upload,))


def draw() -> None:
    limits = session.settings().limits
    explanation = (
        f"A workbook, a zip, or several CSV files dropped together: up to {limits.upload_mb:,} MB, "
        f"{limits.unpacked_mb:,} MB unpacked, and {limits.rows:,} rows in a table."
    )
    with show.card("Upload your own case", f"{explanation} {keeping.period()}".strip()):
        st.file_uploader(
            "Files",
            list(ENDINGS),
            True,
            key=_key("files"),
            on_change=_take_files,
            max_upload_size=limits.upload_mb,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            show.file("Excel template to fill in", template_bytes, "gridworth-template.xlsx")
            with st.popover("Letters come out wrong?", type="tertiary"):
                key = _key(*Topic("encoding"))
                names = list(_CODE_PAGES.values())
                chosen = st.selectbox("Code page of the CSV files, chosen before you upload them", names)
                st.session_state[key] = list(_CODE_PAGES)[names.index(chosen)]
    upload = session.kept(_Uploading).upload
    if upload and st.session_state[_key("files")]:
        if upload.questions:
            _questions(upload)
        if upload.error:
            show.problems(upload.error, "These files cannot be used yet. The open case is unchanged.")
