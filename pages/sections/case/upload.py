"""Uploading a case, with questions about whatever its files leave open."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.case.library import surveys
from engine.case.problems import CaseError, Problem
from engine.case.schema import TABLES
from engine.files.answers import unit_of_header
from engine.files.mapping import FileMapping, mapping_from_bytes
from engine.files.tables.columns import likely_columns
from engine.files.template import template_bytes
from engine.files.units import units_offered
from engine.views.case.upload import (
    SECTORS_UNPRICED,
    TABLES_NEEDED,
    about_survey,
    column_label,
    table_label,
    unit_label,
)
from engine.workspace.upload import Topic, Upload, header_answer
from pages.common import controls, keeping, session, show
from pages.sections.case import import_review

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
    used: FileMapping = field(default_factory=FileMapping)  # by the case that was opened last
    decided: dict[Topic, Any] = field(default_factory=dict)  # in the review of a network


def _key(*parts: str) -> str:
    """Widgets get new keys after each case that is opened, which empties them."""
    return repr((session.kept(_Uploading).opened, *parts))


def _open(upload: Upload) -> None:
    uploading = session.kept(_Uploading)
    if upload.case:
        session.open_case(upload.case)
        uploading.used = upload.mapping(_answers(upload))
        uploading.upload, uploading.opened = None, uploading.opened + 1


def _read(upload: Upload) -> None:
    session.kept(_Uploading).upload = upload = upload.answered(_answers(upload))
    if upload.settled:
        _open(upload)


def _bind(topic: Topic, value: Any) -> dict[str, Any]:
    uploading = session.kept(_Uploading)

    def write(answer: Any) -> None:
        uploading.decided[topic] = answer
        if uploading.upload:
            _read(uploading.upload)

    return controls.bound(_key(*topic), value, write)


def _answer(topic: Topic) -> Any:
    answer = st.session_state.get(_key(*topic))
    if topic.kind == "header":
        return header_answer(topic.table, answer, st.session_state.get(_key(*topic, str(answer))))
    return answer


def _answers(upload: Upload) -> dict[Topic, Any]:
    return {topic: _answer(topic) for topic in (*upload.questions, Topic("encoding"))} | session.kept(
        _Uploading
    ).decided


def _take_files() -> None:
    uploading, limits = session.kept(_Uploading), session.settings().limits
    uploading.upload, uploading.used, uploading.decided = None, FileMapping(), {}
    if files := tuple((file.name, file.getvalue()) for file in st.session_state[_key("files")] or ()):
        saved = st.session_state.get(_key("mapping"))
        try:
            supplied = mapping_from_bytes(saved.getvalue()) if saved else FileMapping()
        except CaseError as error:
            uploading.upload = Upload(files, limits, error=error)
        else:
            _read(Upload(files, limits, supplied, may_run_scripts=keeping.is_owner()))


def _ask_header(topic: Topic, problem: Problem) -> None:
    """Nothing is chosen for the planner but a unit that the header itself states, and leaving out what is unknown."""
    columns = TABLES[topic.table].by_name
    likely = [column.name for column in likely_columns(topic.table, topic.subject)]
    left, right = st.columns([3, 2])
    name = left.selectbox(
        f"In {show.literal(table_label(topic.table).lower())}, “{show.literal(topic.subject)}” is",
        list(dict.fromkeys(["", *columns] if problem.warning else [*likely, "", *columns])),
        0 if problem.warning else None,
        lambda each: column_label(columns[each]) if each else "Leave it out",
        key=_key(*topic),
        help=show.literal(problem.message),
        placeholder="Choose what it is",
    )
    if name and (units := units_offered(columns[name].unit)):
        stated = unit_of_header(topic.subject, columns[name])
        right.selectbox(
            f"Unit of “{show.literal(topic.subject)}”",
            units,
            units.index(stated) if stated else None,
            unit_label,
            key=_key(*topic, name),
            placeholder="Choose the unit of its values",
        )


def _ask(topic: Topic, problem: Problem) -> None:
    key, name = _key(*topic), f"“{show.literal(topic.subject)}”"
    if topic.kind == "header":
        _ask_header(topic, problem)
    elif topic.kind == "decimal":
        st.radio("Which decimal mark do the files use?", list(_MARKS), None, _MARKS.__getitem__, key=key)
    elif topic.kind == "price_factor":
        st.number_input(
            f"Price factor for {name}", 1e-9, value=None, format="%g", key=key, help=show.literal(problem.message)
        )
    else:
        likely = [problem.question.suggestion] if problem.question and problem.question.suggestion else []
        st.selectbox(
            f"The sheet or file {name} is",
            list(dict.fromkeys([*likely, "", *TABLES])),
            0 if problem.warning else None,
            lambda each: table_label(each) if each else "Leave it out",
            key=key,
            help=show.literal(problem.message),
            placeholder="Choose a table",
        )


def _ask_sectors(topics: list[Topic]) -> None:
    """All from one country's survey, so that they are in the same money."""

    def start_again() -> None:
        kinds = surveys.sectors_of(st.session_state[_key("country")])
        for topic in topics:
            st.session_state[_key(*topic)] = kinds[0] if len(kinds) == 1 else None
            st.session_state[_key(*Topic("price_factor", subject=topic.subject))] = None

    show.text(SECTORS_UNPRICED)
    country = st.selectbox(
        "Published costs from",
        list(surveys.SURVEYS),
        None,
        key=_key("country"),
        on_change=start_again,
        help="It sets the currency and the price year too, unless your files name them.",
        placeholder="Choose a country",
    )
    if not country:
        return
    kinds = surveys.sectors_of(country)
    for row in range(0, len(topics), 4):
        for column, topic in zip(st.columns(4), topics[row : row + 4], strict=False):
            name = f"“{show.literal(topic.subject)}” is priced as"
            column.selectbox(name, kinds, None, surveys.label, key=_key(*topic), placeholder="Choose a kind")
    show.note(about_survey(country))


def _offer(mapping: FileMapping, label: str) -> None:
    tip = "Supply it with your next upload, or to a command with `--mapping`."
    show.file(label, mapping.to_bytes, "gridworth-mapping.json", type="tertiary", help=tip)


def _questions(upload: Upload) -> None:
    with st.container(border=True):
        show.heading("A few questions about your files")
        if upload.error and not upload.review and any(topic.kind == "table" for topic in upload.questions):
            show.note(TABLES_NEEDED)
        for topic, problem in upload.questions.items():
            if topic.kind != "sector":
                _ask(topic, problem)
        if sectors := [topic for topic in upload.questions if topic.kind == "sector"]:
            _ask_sectors(sectors)
        lacks_unit = any(st.session_state.get(_key(*each)) and not _answer(each) for each in upload.questions)
        with st.container(horizontal=True):
            label, kind = ("Use these answers", "secondary") if upload.review else ("Open the case", "primary")
            st.button(label, type=kind, disabled=lacks_unit, on_click=_read, args=(upload,))  # type: ignore[arg-type]
            if not upload.review:
                _offer(upload.mapping(_answers(upload)), "Save these answers as a mapping")


def _review(upload: Upload) -> None:
    assert upload.review
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.heading(f"Review of {upload.review.draft.name}", f"{upload.review.draft.origin}.")
            _offer(upload.mapping(_answers(upload)), "Save these answers as a mapping")
            # Not by a callback, which could run before that of a number typed just before the click.
            if st.button("Accept and open", type="primary", disabled=not upload.case):
                session.kept(_Uploading).upload = upload.answered(_answers(upload))
                _open(session.kept(_Uploading).upload or upload)
                st.rerun()
        import_review.draw(upload.review, _bind)


def draw() -> None:
    limits = session.settings().limits
    explanation = (
        "A case as a workbook, a zip or CSV files; or a network as GIS layers (GeoJSON, GeoPackage, shapefiles), "
        f"OpenDSS, pandapower, CGMES or MATPOWER. Drop several files together: up to {limits.upload_mb:,} MB, "
        f"{limits.unpacked_mb:,} MB unpacked, and {limits.rows:,} rows in a table."
    )
    with show.card("Upload your own case or network", f"{explanation} {keeping.period()}".strip()):
        st.file_uploader(
            "Files",
            None,  # any ending, so that a format which is not read is told its way in
            True,
            key=_key("files"),
            on_change=_take_files,
            max_upload_size=limits.upload_mb,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            show.file("Excel template to fill in", template_bytes, "gridworth-template.xlsx")
            with st.popover("Use a saved mapping", type="tertiary"):
                st.file_uploader(
                    "Answers saved from an earlier upload",
                    ["json"],
                    key=_key("mapping"),
                    on_change=_take_files,
                    max_upload_size=1,
                )
            with st.popover("Letters come out wrong?", type="tertiary"):
                key = _key(*Topic("encoding"))
                names = list(_CODE_PAGES.values())
                chosen = st.selectbox("Code page of the CSV files, chosen before you upload them", names)
                st.session_state[key] = list(_CODE_PAGES)[names.index(chosen)]
        if (used := session.kept(_Uploading).used) != FileMapping():
            _offer(used, "Save the last upload's answers as a mapping")
    upload = session.kept(_Uploading).upload
    if upload and st.session_state[_key("files")]:
        if upload.review:
            _review(upload)
        if upload.questions:
            _questions(upload)
        if upload.error:
            with st.expander("What is missing until these are answered") if upload.early else st.container():
                show.problems(upload.error, "These files cannot be used yet. The open case is unchanged.")
