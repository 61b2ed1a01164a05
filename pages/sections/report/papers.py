"""The slides, the report and the workbook, each as a download."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import streamlit as st

from engine.methods.simulation.run import unwatched
from engine.reports.content import report_of
from engine.reports.formats import report_bytes
from engine.workspace.study import Study
from pages.common import session, show
from pages.sections.report import template

if TYPE_CHECKING:
    from engine.reports.template.package import Template

_PAPERS = {
    "pptx": ("Slides", "A PowerPoint deck with one answer on each slide, and charts that you can edit."),
    "html": ("Report", "One web page that works offline and prints on A4, with the whole case inside it."),
    "xlsx": ("Workbook", "Every result at full precision, and the inputs. Gridworth opens it as a case."),
}


@dataclass
class Prepared:
    made_for: "tuple[Study, Template | None] | None" = None
    content: bytes = b""


def _on_demand(ending: str, own: "Template | None") -> Callable[[], bytes]:
    study, solver = session.study(), replace(session.solver(), progress=unwatched)
    return lambda: report_bytes(report_of(study, solver), ending, own)


def _prepared(title: str, ending: str, own: "Template | None") -> Callable[[], bytes] | None:
    """On a shared server a paper is made by the page, where it waits its turn and can be cancelled."""
    study, paper, place = session.study(), session.kept(Prepared, ending), st.empty()
    if paper.made_for != (study, own):
        if not place.button(f"Prepare the {title.lower()}", type="primary", width="stretch", on_click=session.resume):
            return None
        paper.content, paper.made_for = report_bytes(report_of(study, session.solver()), ending, own), (study, own)
        place.empty()
    content = paper.content
    return lambda: content


def draw() -> None:
    study = session.study()
    for column, (ending, (title, explanation)) in zip(st.columns(3), _PAPERS.items(), strict=True):
        with column, show.card(title, explanation):
            name = show.file_name(f"{study.case.name} report", ending)
            own = template.chosen() if ending == "pptx" else None
            if make := _prepared(title, ending, own) if session.settings().hosting else _on_demand(ending, own):
                show.file(f"Download the {title.lower()}", make, name, type="primary", width="stretch")
            if ending == "pptx":
                template.draw()
    show.note(f"Each is for “{study.label}”, and gives the inputs, sliders, random seed, version and warnings.")
