"""Editing the tables of the case."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.arrays import Array
from engine.case.problems import CaseError
from engine.case.schema import TABLES
from engine.case.schema.columns import Column
from engine.case.table import Table
from engine.files.write import export_frame
from engine.views.common import labels
from engine.views.common.formats import counted
from engine.workspace import drafts
from pages.common import controls, session, show, sidebar

_MOST_ROWS = 1000


@dataclass
class _Editor:
    """An editor reports its edits against the rows that it was first given, so those are kept while it is in use."""

    number: int
    view: tuple[Any, ...]
    first: Table
    shown: Array
    columns: list[str]
    latest: str  # the digest of the table after its edits

    @property
    def key(self) -> str:
        return f"grid {self.number}"


@dataclass
class _Editing:
    editor: _Editor | None = None


def _matching(table: Table, wanted: str) -> Array:
    rows = np.arange(len(table))
    return rows[pd.Series(table[table.schema.key]).str.contains(wanted, case=False, regex=False)] if wanted else rows


def _editor(table: Table, wanted: str, every_column: bool) -> _Editor:
    editing, view = session.kept(_Editing), (session.state().current, table.name, wanted, every_column)
    editor = editing.editor
    if not editor or editor.view != view or editor.latest != table.digest or editor.key not in st.session_state:
        shown = _matching(table, wanted)
        columns = list(table.schema.by_name) if every_column or not len(table) else table.used_columns
        number = editor.number + 1 if editor else 0
        editing.editor = editor = _Editor(number, view, table, shown[:_MOST_ROWS], columns, table.digest)
    return editor


def _write(editor: _Editor) -> None:
    table = drafts.edited_table(editor.first, editor.shown, st.session_state[editor.key])
    session.change(lambda study: drafts.with_draft(study, table))
    now = drafts.shown_table(session.study(), table.name)
    editor.latest = now.digest if len(now) == len(table) else ""  # rows from the library were added: draw it anew


def _column(table: str, column: Column) -> Any:
    currency = session.study().case.currency
    header, meaning = labels.column_header(column, currency, table), show.literal(labels.column_help(column))
    if column.kind in ("flag", "choice"):
        names = labels.choice_labels(table, column, currency)
        return st.column_config.SelectboxColumn(
            header, help=meaning, options=names, format_func=lambda each: names[str(each)]
        )
    if column.numeric:
        return st.column_config.NumberColumn(header, help=meaning, format="%.12g")
    return st.column_config.TextColumn(header, help=meaning, max_chars=10_000)


def _unfinished() -> None:
    study = session.study()
    try:
        drafts.checked(study.case, study.drafts)
    except CaseError as error:
        lines = [labels.problem_in_editor(problem, study.case.currency) for problem in error.problems]
        show.notice("Your edits are kept, but results leave them out until this is mended:", lines)
    st.button("Discard the unfinished edits", on_click=session.change, args=(lambda now: replace(now, drafts=()),))


def edit(table: Table, wanted: str = "", every_column: bool = False) -> None:
    """A grid of the rows whose id holds `wanted`. Its edits go to the case's table of that name. One to a page."""
    editor = _editor(table, wanted, every_column)
    rows = editor.first.take(editor.shown)
    frame = rows.frame(editor.columns)
    frame.insert(0, "Row", rows.rows)
    st.data_editor(
        frame,
        key=editor.key,
        on_change=_write,
        args=(editor,),
        num_rows="dynamic",
        hide_index=True,
        disabled=["Row"],
        placeholder="",
        height=min(340, 35 * (len(frame) + 4)),
        column_config={column: _column(table.name, table.schema.by_name[column]) for column in editor.columns},
    )
    if session.study().drafts:
        _unfinished()


def draw() -> None:
    study = session.study()
    names = sorted(TABLES, key=lambda name: (not len(study.case[name]), name == "study"))
    with st.container(horizontal=True, vertical_alignment="center"):
        name = controls.select(
            "Table", {each: labels.words(each) for each in names}, "table", width=220, label_visibility="collapsed"
        )
        table, wanted = drafts.shown_table(study, name), ""
        if len(table) > _MOST_ROWS:
            wanted = st.text_input(
                "Find", placeholder=f"Find by {table.schema.key}", label_visibility="collapsed", width=200
            )
        every_column = st.toggle("Show every column", **controls.remembered("every column", False))
        sidebar.undo_buttons("table")
    cut = f" The first {_MOST_ROWS:,} that match are shown." if len(_matching(table, wanted)) > _MOST_ROWS else ""
    hint = f"Files call it {name}. Point at a header for its meaning and its name in files."
    show.note(TABLES[name].description, f"{counted(len(table), 'row')}.{cut}", hint)
    edit(table, wanted, every_column)
    saved = study.case[name]
    show.download(lambda: export_frame(saved), name)
