"""Taking a file of records: its upload, its columns, and the questions that it leaves open."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import streamlit as st

from engine.case.case import Case
from engine.case.problems import CaseError
from engine.case.validate import validated
from engine.files.sheets.containers import ENDINGS, File
from engine.records.record_reader import Answers
from engine.records.record_table import RecordTable, read_record_tables
from engine.records.stamps import zones
from pages.common import controls, session, show

T = TypeVar("T")

_QUESTIONS = {
    "order": ("Dates", {"day": "Day first (31/12)", "month": "Month first (12/31)"}),
    "decimal": ("Decimal mark", {"point": "Point (1,250 is 1250)", "comma": "Comma (1,250 is 1.25)"}),
    "stamp": ("A reading's time is the", {"start": "Start of its interval", "end": "End of its interval"}),
}


@dataclass(frozen=True)
class RecordKind:
    """One kind of record."""

    name: str
    explanation: str
    example: Callable[[], File]
    roles: Mapping[str, str]  # the label of each
    guess: Callable[[RecordTable], Mapping[str, str]]
    units: tuple[str, ...]
    topics: tuple[str, ...]


@dataclass
class _Held:
    key: str = ""
    file: File | None = None


def _hold(source: RecordKind, file: File | None) -> None:
    """Keep a file under a new key, so that no answer about the last one carries over."""
    held = session.kept(_Held, source.name)
    held.key, held.file = secrets.token_hex(8), file


def _take(source: RecordKind, key: str) -> None:
    if upload := st.session_state[key]:
        _hold(source, (upload.name, upload.getvalue()))


def _ask_for_file(source: RecordKind) -> None:
    key, limits = f"records upload {source.name}", session.settings().limits
    with show.card(f"Upload your {source.name}", source.explanation):
        st.file_uploader(
            "Records",
            list(ENDINGS),
            key=key,
            on_change=_take,
            args=(source, key),
            max_upload_size=limits.upload_mb,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Try an illustrative example", on_click=lambda: _hold(source, source.example()))
            show.file("Download the example", lambda: source.example()[1], "illustrative.csv", type="tertiary")


def _choices(source: RecordKind, table: RecordTable, key: str) -> tuple[dict[str, str], dict[str, str]]:
    guessed, headers, columns = source.guess(table), ["", *table.columns], {}
    for cell, (role, label) in zip(st.columns(len(source.roles)), source.roles.items(), strict=True):
        memory = controls.remembered(f"{key} {role}", guessed.get(role, ""), headers)
        columns[role] = cell.selectbox(label, headers, format_func=lambda header: header or "None", **memory)
    questions = _QUESTIONS | {
        "unit": ("Unit", {unit: unit for unit in source.units}),
        "zone": ("Time zone", {zone: zone for zone in session.cache().get("time zones", zones)}),
    }
    answers = {}
    for cell, topic in zip(st.columns(len(source.topics)), source.topics, strict=True):
        with cell:
            label, options = questions[topic]
            answers[topic] = controls.select(label, {"": "From the file"} | options, f"{key} {topic}")
    return columns, answers


def read(source: RecordKind, reader: Callable[[RecordTable, Mapping[str, str], Answers], T]) -> tuple[T, str] | None:
    """The records as read, and a key that changes with them; None while something is missing or open."""
    held = session.kept(_Held, source.name)
    key, file = held.key, held.file
    if not file:
        _ask_for_file(source)
        return None
    size, box = 10 * len(file[1]), st.container(border=True, gap="xsmall")
    with box, st.container(horizontal=True, vertical_alignment="center"):
        show.heading(file[0], "Check which column holds what.")
        st.button("Use another file", on_click=_hold, args=(source, None), type="tertiary", icon=":material/close:")
    try:
        tables = session.cache().get(key, lambda: read_record_tables(file, session.settings().limits), size)
        with box:
            names = {place: table.name for place, table in enumerate(tables)}
            place = controls.select("Sheet", names, f"{key} sheet") if len(tables) > 1 else 0
            key = f"{key} {place}"
            columns, said = _choices(source, tables[place], key)
        key = f"{key} {columns} {said}"
        answers = Answers(**said, skip_bad=True)
        records = session.cache().get(key, lambda: reader(tables[place], columns, answers), size)
    except CaseError as error:
        asked = any(problem.question for problem in error.problems)
        show.notice("One question first; answer it above." if asked else "This cannot be read.", error.problems, asked)
        return None
    if left_out := getattr(records, "left_out", ()):
        accepted = session.Choice(key, False).get()
        show.notice("Some rows cannot be read. Correct them, or go on without them.", left_out, accepted)
        if not st.checkbox("Go on without these rows", **controls.remembered(key, False)):
            return None
    return records, key


def put_button(edit: Callable[[Case], Case], disabled: bool = False) -> None:
    def put() -> None:
        session.change(lambda study: study.with_case(validated(edit(study.case))))
        if not session.state().refused:
            st.toast("The case now uses the fit. Undo is in the sidebar.")

    st.button("Put it in the case", type="primary", on_click=put, disabled=disabled)
