"""What a report is made of, whatever its format."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from engine.case.case import Case
from engine.views.common.formats import digits
from engine.views.common.tables import labelled
from engine.views.common.terms import Term

if TYPE_CHECKING:  # the terminal reads tables without loading Plotly
    import plotly.graph_objects as go


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A chart or a table. A table's title also names its sheet in the workbook, so it is short."""

    title: str
    content: "go.Figure | pd.DataFrame"
    slide: bool = False  # whether it is on the section's slide, which holds two at most
    page: bool = True  # whether it is in the web page


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    answer: str
    details: list[str]
    exhibits: list[Exhibit]
    figures: dict[Term, tuple[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # small print, which a slide keeps in its speaker's notes
    warnings: list[str] = field(default_factory=list)  # these join the report's own


@dataclass(frozen=True, eq=False)
class Report:
    """`case` holds the sliders as a saved scenario, so that it reproduces the report."""

    title: str
    subtitle: str
    sections: list[Section]
    facts: dict[str, str]
    sliders: pd.DataFrame
    warnings: list[str]
    case: Case


def cells(frame: pd.DataFrame) -> list[list[str]]:
    """A table's rows as they are read, at three digits."""
    frame = labelled(frame).astype(object).where(frame.notna(), None)
    columns = (frame.iloc[:, place].tolist() for place in range(frame.shape[1]))
    shown = (
        [digits(each) if each is None or isinstance(each, float) else str(each) for each in column]
        for column in columns
    )
    return [list(row) for row in zip(*shown, strict=True)]


def numeric(frame: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
