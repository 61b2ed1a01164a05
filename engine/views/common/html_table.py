"""A table for a page. Its headers and cells wrap, which those of Streamlit's grid cannot."""

from html import escape

import pandas as pd

from engine.views.common.formats import UNDEFINED, digits
from engine.views.common.tables import labelled
from engine.views.common.terms import APPRAISAL_TERMS, INDEX_TERMS

MOST_COLUMNS = 10  # of figures that fit beside the sidebar at 1280 px
_LONG_WORD = 24
_MEANINGS = dict((*INDEX_TERMS.values(), *APPRAISAL_TERMS.values()))
# How the headers begin that a wide table does without, the least missed first.
_DISPENSABLE = (("Standard error: ",), ("Economic life",), ("Annuity", "Running cost", "Other costs"), ("Total cost",))


def left_out(frame: pd.DataFrame) -> list[str]:
    """The columns that only the download has room for."""
    found: list[str] = []
    for starts in _DISPENSABLE:
        if len(frame.columns) - len(found) > MOST_COLUMNS:
            found += [header for header in frame.columns[1:] if header.startswith(starts)]
    return found


def _header(header: str, numeric: bool) -> str:
    name, _, unit = header.rpartition(", ")
    meaning = f' title="{escape(_MEANINGS[name])}"' if name in _MEANINGS else ""
    text = f"{escape(name)}<small>{escape(unit)}</small>" if name and numeric else escape(header)
    return f'<th scope="col" class="{"number" if numeric else "words"}"{meaning}>{text}</th>'


def _cell(value: object, raw: object, numeric: bool, exact: bool) -> str:
    if pd.isna(value):
        text = "" if exact else UNDEFINED
    elif isinstance(value, float):
        text = f"{value:.12g}" if exact else digits(value)
    else:
        text = str(value)
    kind = "number" if numeric else "long" if max(map(len, text.split()), default=0) > _LONG_WORD else "words"
    title = f' title="{escape(raw)}"' if isinstance(raw, str) and raw != value else ""
    return f'<td class="{kind}"{title}>{escape(text)}</td>'


def html_table(frame: pd.DataFrame, name: str, exact: bool = False) -> str:
    """At three digits, unless `exact`. A reworded id has its raw name as a tooltip."""
    numeric = [dtype.kind in "iuf" for dtype in frame.dtypes]
    head = "".join(map(_header, map(str, frame.columns), numeric))
    rows = zip(labelled(frame).itertuples(False, None), frame.itertuples(False, None), strict=True)
    body = "".join(
        f"<tr>{''.join(_cell(*each, exact) for each in zip(shown, raw, numeric, strict=True))}</tr>"
        for shown, raw in rows
    )
    return (
        f'<div class="sheet" role="region" tabindex="0" aria-label="Table: {escape(name)}">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
