"""Putting answers, charts and tables on a page. Whatever comes from a user's file stays text."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine.case.problems import CaseError
from engine.files.spreadsheets import csv_bytes
from engine.methods.solver import Solver
from engine.views.change.charts import Look, against, look_of
from engine.views.change.figures import change_of
from engine.views.common.formats import UNDEFINED, counted, digits
from engine.views.common.outline import Section
from engine.views.common.terms import APPRAISAL_TERMS, INDEX_TERMS, Term
from pages.common import session

MOST_ROWS = 200
_MEANINGS = dict((*INDEX_TERMS.values(), *APPRAISAL_TERMS.values()))


def literal(text: object) -> str:
    """Text for a label, which Streamlit reads as Markdown. The word joiner stops links, emoji and arrows."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"\\{mark[0]}\u2060", " ".join(str(text).split()))


def answer(question: str, sentence: str, *details: str) -> None:
    """A page's question and its computed answer."""
    detail = f'<p class="detail">{escape(" ".join(filter(None, details)))}</p>' if any(details) else ""
    st.html(f'<p class="question">{escape(question)}</p><h1 class="answer">{escape(sentence)}</h1>{detail}')


def note(*sentences: str) -> None:
    st.html(f'<p class="note">{escape(" ".join(sentences))}</p>')


def text(*sentences: str) -> None:
    st.html(f'<p class="detail">{escape(" ".join(sentences))}</p>')


def notice(title: str, lines: Iterable[object], mild: bool = False) -> None:
    items = "".join(f"<li>{escape(str(line))}</li>" for line in lines)
    classes = "problems mild" if mild else "problems"
    st.html(f'<div class="{classes}" role="alert"><b>{escape(title)}</b><ul>{items}</ul></div>')


def problems(error: CaseError, title: str) -> None:
    notice(title, error.problems)


def warnings(found: Iterable[object]) -> None:
    if lines := list(dict.fromkeys(map(str, found))):
        notice(f"{counted(len(lines), 'thing')} to know", lines, mild=True)


def heading(title: str, explanation: str = "") -> None:
    below = f'<p class="note">{escape(explanation)}</p>' if explanation else ""
    st.html(f'<p class="card-title">{escape(title)}</p>{below}')


@contextmanager
def card(title: str, explanation: str = "") -> Iterator[None]:
    with st.container(border=True, height="stretch", gap="xsmall"):
        heading(title, explanation)
        yield


def _held(figure: go.Figure, saved: go.Figure, key: str) -> go.Figure:
    state = session.state()
    place, anchor = f"{state.page} {key}", sha256(saved.to_json().encode()).hexdigest()
    known, ranges = state.axes.get(place, (anchor, {}))
    figure, ranges = against(figure, saved, ranges if known == anchor else None)
    state.axes[place] = anchor, ranges
    return figure


def chart(figure: go.Figure, key: str, zoom: bool = False, saved: go.Figure | None = None) -> None:
    """The key keeps the chart in place while its data change. `saved` is the same chart before the sliders moved."""
    if saved is not None:
        figure = _held(figure, saved, key)
    config = {"displayModeBar": "hover" if zoom else False, "displaylogo": False}
    st.plotly_chart(figure, key=f"chart {key}", config=config)


def moving_chart(draw: Callable[[Solver, Look], go.Figure], key: str) -> None:
    """A chart with what the sliders changed. `draw` keeps to the look's unit and rows, where it has any."""
    saved = session.before(lambda solver: draw(solver, Look()))
    chart(draw(session.solver(), look_of(saved)), key, saved=saved)


def _delta(now: tuple[str, str], saved: tuple[str, str]) -> dict[str, Any]:
    """Up is not good or bad in itself, so a change has one colour."""
    sign, size, before = change_of(now, saved)
    return {
        "delta": literal(size),
        "delta_arrow": {1: "up", -1: "down", 0: "off"}[sign],
        "delta_color": "orange" if sign else "gray",
        "delta_description": literal(before) or None,
    }


def figures(values: Mapping[Term, tuple[str, str]], saved: Mapping[Term, tuple[str, str]] | None = None) -> None:
    """A row of key figures, each given as (number, unit) or a `Reading`, with its change from the `saved` one."""
    for column, (term, (number, unit)) in zip(st.columns(len(values)), values.items(), strict=True):
        shown = f"{literal(number)} :small[{literal(unit)}]" if unit else literal(number)
        delta = _delta(values[term], saved[term]) if saved and term in saved else {}
        column.metric(literal(term.name), shown, help=literal(term.meaning), border=True, height="stretch", **delta)


def file(label: str, make: Callable[[], bytes], name: str, **more: Any) -> None:
    """A download that is made only when it is asked for, outside the run of the page."""
    icon = ":material/download:"
    st.download_button(label, make, name, key=f"download {name}", on_click="ignore", icon=icon, **more)


def download(frame: pd.DataFrame | Callable[[], pd.DataFrame], name: str) -> None:
    file("Download table", lambda: csv_bytes(frame() if callable(frame) else frame), f"{name}.csv", type="tertiary")


def _column(header: str, first: bool) -> Any:
    meaning = _MEANINGS.get(header.rpartition(", ")[0])
    return st.column_config.Column(help=meaning and literal(meaning), pinned=first)


def table(frame: pd.DataFrame, name: str, exact: bool = False) -> None:
    """A table at three digits, unless `exact`, with its download at full precision. A long one can be searched."""
    shown = frame
    if len(frame) > MOST_ROWS:
        if wanted := st.text_input("Find", key=f"find {name}", placeholder=f"Part of a name in {frame.columns[0]}"):
            shown = frame[frame.iloc[:, 0].astype(str).str.contains(wanted, case=False, regex=False)]
        note(f"Showing {min(len(shown), MOST_ROWS):,} of {len(frame):,} rows. The download holds them all.")
    shown = shown.head(MOST_ROWS)
    numbers = list(shown.select_dtypes("floating"))
    st.dataframe(
        shown if exact else shown.style.format(digits, subset=numbers),
        hide_index=True,
        placeholder="" if exact else UNDEFINED,
        column_config={header: _column(header, place == 0) for place, header in enumerate(frame.columns)},
    )
    download(frame, name)


def file_name(name: str, ending: str) -> str:
    stem = "-".join(re.findall(r"\w+", name.lower()))
    return f"{stem[:60] or 'case'}.{ending}"


def glossary(terms: Iterable[Term]) -> None:
    st.html("".join(f'<p class="note"><b>{escape(name)}.</b> {escape(meaning)}</p>' for name, meaning in terms))


def section(content: Section, saved: Section | None = None) -> None:
    """A section of a report, on a page. `saved` is the same section before the sliders moved."""
    heading(content.answer, " ".join(content.details))
    if content.figures:
        figures(content.figures, saved.figures if saved else None)
    charts = [each for each in content.exhibits if isinstance(each.content, go.Figure)]
    old = {each.title: each.content for each in saved.exhibits if isinstance(each.content, go.Figure)} if saved else {}
    for start in range(0, len(charts), 2):
        pair = charts[start : start + 2]
        for column, each in zip(st.columns(len(pair)), pair, strict=True):
            with column, card(each.title):
                chart(each.content, each.title, saved=old.get(each.title))
    for each in content.exhibits:
        if isinstance(each.content, pd.DataFrame):
            heading(each.title)
            table(each.content, each.title.lower())
