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
from engine.views.change.charts import Look, against, for_projector, look_of
from engine.views.change.figures import change_of
from engine.views.change.sentences import Verdict
from engine.views.common.formats import counted, joined
from engine.views.common.html_table import html_table, left_out
from engine.views.common.margins import with_fixed_margins
from engine.views.common.outline import Section
from engine.views.common.tables import matching
from engine.views.common.terms import Term
from pages.common import session

MOST_ROWS = 200
_ROWS_IN_VIEW = 12


def literal(text: object) -> str:
    """Text for a label, which Streamlit reads as Markdown. The word joiner stops links, emoji and arrows."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"\\{mark[0]}\u2060", " ".join(str(text).split()))


def _verdict(change: Verdict) -> str:
    classes = "change flipped" if change.flipped else "change"
    return f'<p class="{classes}" role="status">{escape(change.sentence)}</p>'


def changed(change: Verdict) -> None:
    st.html(_verdict(change))


def answer(question: str, sentence: str, *details: str, change: Verdict | None = None) -> None:
    """A page's question and its computed answer, with how the sliders changed it."""
    detail = f'<p class="detail">{escape(" ".join(filter(None, details)))}</p>' if any(details) else ""
    if change:
        detail = _verdict(change) + detail
    st.html(f'<p class="question">{escape(question)}</p><h1 class="answer">{escape(sentence)}</h1>{detail}')


def note(*sentences: str) -> None:
    st.html(f'<p class="note">{escape(" ".join(sentences))}</p>')


def text(*sentences: str) -> None:
    st.html(f'<p class="detail">{escape(" ".join(sentences))}</p>')


def notice(title: str, lines: Iterable[object], mild: bool = False) -> None:
    items = "".join(f"<li>{escape(str(line))}</li>" for line in lines)
    classes = "problems mild" if mild else "problems"
    st.html(f'<div class="{classes}" role="alert"><b>{escape(title)}</b><ul tabindex="0">{items}</ul></div>')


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
    st.plotly_chart(with_fixed_margins(figure), key=f"chart {key}", config=config)


def moving_chart(draw: Callable[[Solver, Look], go.Figure], key: str, large: bool = False) -> None:
    """A chart with what the sliders changed. `draw` keeps to the look's unit and rows, where it has any."""
    saved = session.before(lambda solver: draw(solver, Look()))
    figure = draw(session.solver(), look_of(saved))
    chart(for_projector(figure) if large else figure, key, saved=saved)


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


def _sorted(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    orders = {"": "Sort by…"} | {
        f"{way}{place}": f"{header}: {words}"
        for place, header in enumerate(frame.columns)
        for way, words in (("-", "highest first"), ("+", "lowest first"))
    }
    order = st.selectbox(
        "Sort",
        list(orders),
        format_func=orders.__getitem__,
        key=f"sort {name}",
        label_visibility="collapsed",
        width=320,
    )
    if not order:
        return frame
    values = frame.iloc[:, int(order[1:])].reset_index(drop=True)
    values = values if values.dtype.kind in "iuf" else values.astype(str)
    return frame.iloc[values.sort_values(ascending=order[0] == "+", kind="stable").index]


def table(frame: pd.DataFrame, name: str, exact: bool = False) -> None:
    """A table at three digits, unless `exact`, with its download at full precision. A long one sorts and searches."""
    hidden = left_out(frame)
    shown = frame.drop(columns=hidden)
    if len(frame) > _ROWS_IN_VIEW:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            shown = _sorted(shown, name)
            hint = f"Part of a name in {frame.columns[0]}"
            if len(frame) > MOST_ROWS and (wanted := st.text_input("Find", key=f"find {name}", placeholder=hint)):
                shown = matching(shown, wanted)
    if len(frame) > MOST_ROWS:
        note(f"Showing {min(len(shown), MOST_ROWS):,} of {len(frame):,} rows. The download holds them all.")
    st.html(html_table(shown.head(MOST_ROWS), name, exact))
    if hidden:
        kinds = dict.fromkeys(re.split("[,:]", header)[0].lower() for header in hidden)
        note(f"Only in the download: {joined(kinds)}.")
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
