"""The form in which a visitor answers for a file of records: its sheets, columns, units, rows and period."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from engine.records.answers import EVERY_COLUMN, Condition
from engine.records.lives.fates import EVERY_REMOVAL
from engine.records.lives.rows import FROM_NEW
from engine.records.record_table import RecordTable
from engine.records.times import YEARS
from engine.records.zones import zones
from pages.common import controls, show

if TYPE_CHECKING:
    from pages.sections.case.records.source import Held, RecordKind

_QUESTIONS = {
    "dates": ("Dates", {"day": "Day first (31/12)", "month": "Month first (12/31)"}),
    "decimal": ("Decimal mark", {"point": "Point (1,250 is 1250)", "comma": "Comma (1,250 is 1.25)"}),
    "stamp": ("A reading's time is the", {"start": "Start of its interval", "end": "End of its interval"}),
    "readings": ("A reading is", {"interval": "Its interval's use", "register": "A running total"}),
}
_DAYS = {"first_day": "Log kept from", "last_day": "Log kept until"}
_YEARS = {
    "records_from": ("Failures recorded since", f"A year, or {FROM_NEW}"),
    "records_until": ("Records complete up to", "A year, or 2024-06-30"),
}
_RELATIONS = {"=": "is", "!=": "is not", ">": "is above", ">=": "is at least", "<": "is below", "<=": "is at most"}
_PER_ROW = 4


def _cells(count: int) -> list[Any]:
    return [cell for _ in range(0, count, _PER_ROW) for cell in st.columns(_PER_ROW)][:count]


@dataclass
class Form:
    held: "Held"
    kind: "RecordKind"
    sheets: list[str]
    table: RecordTable
    open: Collection[str] = ()  # the roles that several columns fit

    def answer(self, topic: str, value: Any) -> None:
        self.held.answers = replace(self.held.answers, **{topic: value})

    def _bound(self, name: str, value: Any, write: Any) -> dict[str, Any]:
        return controls.bound(f"{self.held.key} answer {name}", value, write)

    def _choose_sheets(self, names: list[str]) -> None:
        self.held.answers = replace(self.held.answers, sheets=tuple(names), columns=(), where=())

    def _choose_column(self, role: str, header: str | None) -> None:
        self.answer("columns", tuple((dict(self.held.answers.columns) | {role: header or ""}).items()))

    def _columns(self, found: Mapping[str, str]) -> None:
        said = dict(self.held.answers.columns)
        for cell, (role, label) in zip(_cells(len(self.kind.roles)), self.kind.roles.items(), strict=True):
            names = {"": "None"} | ({EVERY_COLUMN: "Each column is a meter"} if role == "load" else {})
            names = {
                header: header for header in (*found.values(), *self.table.columns) if header not in ("", EVERY_COLUMN)
            } | names
            value = found.get(role) or ("" if role in said else None)
            bound = self._bound(role, value, partial(self._choose_column, role))
            cell.selectbox(
                label,
                list(names),
                None,
                names.__getitem__,
                placeholder="Choose one" if role in self.open else "Not found",
                **bound,
            )

    def _day(self, cell: Any, topic: str) -> None:
        text, span = getattr(self.held.answers, topic), (dt.date(YEARS[0], 1, 1), dt.date(YEARS[1] + 1, 12, 31))
        meaning = "Days without faults count too. Blank is the period that the log's rows show."
        bound = self._bound(
            topic, dt.date.fromisoformat(text) if text else None, lambda day: self.answer(topic, str(day or ""))
        )
        cell.date_input(_DAYS[topic], None, *span, help=meaning, format="YYYY-MM-DD", **bound)

    def _year(self, cell: Any, topic: str) -> None:
        label, example = _YEARS[topic]
        bound = self._bound(topic, getattr(self.held.answers, topic), partial(self.answer, topic))
        cell.text_input(label, placeholder=example, **bound)

    def _failed(self, cell: Any, found: Mapping[str, str]) -> None:
        said = self.held.answers.failed
        headers = [found[role] for role in ("status", "reason") if found.get(role) in self.table.columns]
        words = [text for header in headers for text in self.table.coded(header)[1][: controls.MOST_OPTIONS] if text]
        names = {word: word for word in (*words, *said)} | {EVERY_REMOVAL: "All that left service"}
        bound = self._bound("chosen failures", list(said), lambda chosen: self.answer("failed", tuple(chosen)))
        cell.multiselect(
            "Count as failures", list(names), None, names.__getitem__, placeholder="From the file", **bound
        )

    def _topics(self, found: Mapping[str, str]) -> None:
        questions = _QUESTIONS | {
            "unit": ("Unit", {unit: unit for unit in self.kind.units}),
            "zone": ("The network's time zone", {zone: zone for zone in zones()}),
        }
        for cell, topic in zip(_cells(len(self.kind.topics)), self.kind.topics, strict=True):
            if topic in _DAYS:
                self._day(cell, topic)
            elif topic in _YEARS:
                self._year(cell, topic)
            elif topic == "failed":
                self._failed(cell, found)
            else:
                label, options = questions[topic]
                names = {"": "From the file"} | options
                bound = self._bound(topic, getattr(self.held.answers, topic), partial(self.answer, topic))
                cell.selectbox(label, list(names), format_func=names.__getitem__, **bound)

    def _conditions(self) -> None:
        where = self.held.answers.where
        with st.container(horizontal=True, vertical_alignment="bottom"):
            header = controls.select(
                "Keep only rows where", list(self.table.columns), f"{self.held.key} where", width=220
            )
            relation = controls.select(
                "Relation", _RELATIONS, f"{self.held.key} relation", width=130, label_visibility="collapsed"
            )
            key = f"{self.held.key} {header} {relation} {len(where)}"
            if relation in ("=", "!="):
                options = self.table.coded(header)[1][: controls.MOST_OPTIONS]
                values = st.multiselect(
                    "Values",
                    options,
                    format_func=lambda text: text or "(blank)",
                    key=key,
                    width=280,
                    accept_new_options=True,
                    label_visibility="collapsed",
                )
            else:
                limit = st.number_input(
                    "Limit", value=None, format="%g", key=key, width=280, label_visibility="collapsed"
                )
                values = [] if limit is None else [f"{limit:.12g}"]
            added = (*where, Condition(header, relation, tuple(values)))
            st.button("Add the condition", on_click=self.answer, args=("where", added), disabled=not values)
        for place, condition in enumerate(where):
            with st.container(horizontal=True, vertical_alignment="center"):
                show.note(f"Only rows with {condition}")
                rest = where[:place] + where[place + 1 :]
                st.button(
                    "Remove",
                    key=f"remove condition {place}",
                    type="tertiary",
                    on_click=self.answer,
                    args=("where", rest),
                )

    def draw(self, found: Mapping[str, str]) -> None:
        """`found` has the header for each role that has one."""
        if len(self.sheets) > 1:
            st.multiselect(
                "Sheets and files to read as one",
                self.sheets,
                **self._bound("sheets", list(self.table.sheets), self._choose_sheets),
            )
        parts = [self._columns, self._topics]
        for draw in reversed(parts) if _YEARS.keys() & set(self.kind.topics) else parts:  # years are always asked
            draw(found)
        self._conditions()
