"""The upload of a company's PowerPoint template, which this visitor's slides then use."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from engine.case.problems import CaseError
from pages.common import session, show

if TYPE_CHECKING:  # python-pptx is slow to import
    from engine.reports.template.package import Template


@dataclass
class _Uploaded:
    template: "Template | None" = None
    error: CaseError | None = None
    count: int = 0  # in the upload box's key, so that the box empties


def chosen() -> "Template | None":
    return session.kept(_Uploaded).template


def _take(key: str) -> None:
    from engine.reports.template.package import read_template

    held = session.kept(_Uploaded)
    if file := st.session_state.get(key):
        held.error, held.count = None, held.count + 1
        try:
            held.template = read_template(file.name, file.getvalue(), session.settings().limits)
        except CaseError as error:
            held.error = error


def _forget() -> None:
    session.kept(_Uploaded).template = None


def draw() -> None:
    held = session.kept(_Uploaded)
    if held.template:
        show.note(f"The slides use the template “{held.template.name}”.")
        st.button("Use the plain slides", type="tertiary", on_click=_forget)
        return
    key = f"slide template {held.count}"
    st.file_uploader(
        "Your company's template, if you have one",
        ["potx", "pptx"],
        key=key,
        on_change=_take,
        args=(key,),
        max_upload_size=session.settings().limits.upload_mb,
        help="The slides take its layouts, fonts, colours and size. Its own slides are left out.",
    )
    if held.error:
        show.problems(held.error, "The template is not used.")
