"""Taking files of records: their upload, their reading, and the fits that the workspace keeps."""

import contextlib
import json
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import streamlit as st

from engine.case.case import Case
from engine.case.problems import CaseError, listed
from engine.case.validate import validated
from engine.files.sheets.containers import ENDINGS, File
from engine.files.sheets.limits import ReadLimits
from engine.records.answers import Answers
from engine.records.fitted import Fitted, KeptFit
from engine.records.picks import Picks
from engine.records.record_reader import Reading
from engine.records.record_table import RECORD_LIMITS, RecordTable, joined_table, read_tables
from pages.common import controls, session, show
from pages.sections.case.records.questions import Form

T = TypeVar("T")


@dataclass(frozen=True)
class RecordKind(Generic[T]):
    key: str  # as in `KeptFit.kind`
    name: str
    explanation: str
    example: Callable[[], File]
    roles: Mapping[str, str]  # the label of each
    units: tuple[str, ...]
    topics: tuple[str, ...]  # the fields of `Answers` that it takes
    picks: Callable[[RecordTable, Answers], Picks]
    read: Callable[[RecordTable, Answers], T]
    reading: Callable[[T], Reading]
    example_answers: Answers = field(default_factory=Answers)


@dataclass
class Held:
    key: str = ""  # new with each upload, so that no widget carries over
    files: list[File] = field(default_factory=list)
    answers: Answers = field(default_factory=Answers)

    @property
    def name(self) -> str:
        return listed((name for name, _ in self.files), 3)


def held(kind: RecordKind) -> Held:
    return session.kept(Held, kind.key)


def limits() -> ReadLimits:
    return session.settings().limits if session.settings().hosting else RECORD_LIMITS


def _hold(kind: RecordKind, files: list[File], answers: Answers | None = None) -> None:
    own = held(kind)
    own.key, own.files, own.answers = secrets.token_hex(8), files, answers or Answers()


def _take(kind: RecordKind, key: str) -> None:
    _hold(kind, [(upload.name, upload.getvalue()) for upload in st.session_state[key]])


def _ask_for_files(kind: RecordKind) -> None:
    key = f"records upload {kind.key}"
    with show.card(f"Upload your {kind.name}", kind.explanation):
        st.file_uploader(
            "Records",
            list(ENDINGS),
            True,
            key=key,
            on_change=_take,
            args=(kind, key),
            max_upload_size=limits().upload_mb,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Try an illustrative example", on_click=lambda: _hold(kind, [kind.example()], kind.example_answers)
            )
            show.file("Download the example", lambda: kind.example()[1], "illustrative.csv", type="tertiary")


def _offer_earlier_answers(kind: RecordKind, own: Held) -> None:
    earlier = next((fit for fit in session.study().fits if (fit.kind, fit.source) == (kind.key, own.name)), None)
    if earlier and own.answers == Answers() != (answers := Answers.from_json(json.loads(earlier.answers))):
        st.button("Use last time's choices", on_click=setattr, args=(own, "answers", answers))


def _refuse(error: CaseError, form: Form | None) -> None:
    topics = {problem.question.topic for problem in error.problems if problem.question}
    if form and topics == {"skip_bad"}:
        show.notice("Some cells cannot be read. Correct them, or go on without them.", error.problems)
        st.button("Go on without these cells", on_click=form.answer, args=("skip_bad", True))
    else:
        asking = (
            "Some questions first; answer them below." if len(topics) > 1 else "One question first; answer it below."
        )
        show.notice(asking if topics else "This cannot be read.", error.problems, bool(topics))


def read(kind: RecordKind[T]) -> tuple[T, str] | None:
    """The records as read, and a key that changes with them; None while something is missing or open."""
    own, cache = held(kind), session.cache()
    if not own.files:
        _ask_for_files(kind)
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(own.name)
        _offer_earlier_answers(kind, own)
        st.button("Use other files", on_click=_hold, args=(kind, []), type="tertiary", icon=":material/close:")
    size, answers, key, form = (
        3 * sum(len(data) for _, data in own.files),
        own.answers,
        f"{own.key} {own.answers}",
        None,
    )
    try:
        tables = cache.get(own.key, lambda: read_tables(own.files, limits()), size)
        table = cache.get(
            (own.key, answers.sheets), lambda: joined_table(tables, answers.sheets), size if len(tables) > 1 else 1
        )
        form = Form(own, kind, [each.name for each in tables], table)
        records = cache.get(key, lambda: kind.read(table, answers), size)
    except CaseError as error:
        _refuse(error, form)
        if form:
            found: Mapping[str, str] = dict(answers.columns)
            with contextlib.suppress(CaseError):
                picks = kind.picks(table, answers)
                found, form.open = picks.found, picks.open
            with st.container(border=True):
                form.draw(found)
        return None
    reading = kind.reading(records)
    controls.folded(
        "Change the columns, units, rows or period"
        if {"first_day", "records_from"} & set(kind.topics)
        else "Change the columns, units or rows",
        lambda: form.draw(reading.columns),
    )
    if reading.left_out:
        controls.folded("Cells that are left out", lambda: show.notice("These cannot be read.", reading.left_out, True))
    return records, key


def keep(kind: RecordKind, lines: list[str], values: Fitted) -> None:
    """Put the fit in the workspace, with its source's name and the choices made."""
    fit = KeptFit.of(held(kind).name, lines, held(kind).answers.to_json(), values)
    if fit not in session.study().fits:
        session.change(lambda study: study.with_fit(fit))


def earlier_fit(kind: RecordKind) -> KeptFit | None:
    """One of the kept fits, shown while no file is open."""
    fits = {fit.source: fit for fit in session.study().fits if fit.kind == kind.key}
    if held(kind).files or not fits:
        return None
    with show.card("Fitted earlier", "The workspace keeps the result and the choices made, but not the file."):
        with st.container(horizontal=True, vertical_alignment="center"):
            fit = fits[controls.select("Source", list(fits), f"earlier {kind.key}", label_visibility="collapsed")]
            st.button("Forget it", on_click=session.change, args=(lambda study: study.without_fit(fit),))
        show.text(fit.lines[0])
        show.note(*fit.lines[1:])
    return fit


def put_button(label: str, edit: Callable[[Case], Case], disabled: bool = False) -> None:
    def put() -> None:
        session.change(lambda study: study.with_case(validated(edit(study.case))))
        if not session.state().refused:
            st.toast("The case is changed. Undo is in the sidebar.")

    st.button(label, type="primary", on_click=put, disabled=disabled)
