"""Importing a pandapower network, with the assumptions that it needs."""

from dataclasses import dataclass

import streamlit as st

from engine.case import library
from engine.case.case import Case
from engine.case.library import catalogue
from engine.case.problems import CaseError
from engine.files.importers.assumptions import LARGEST, NUMBERS, Assumptions
from engine.files.importers.pandapower.convert import read_network, to_case
from engine.files.importers.pandapower.saved import Saved
from engine.views.case.sentences import contents
from pages.common import controls, session, show


@dataclass
class _Importing:
    network: Saved | CaseError | None = None
    imports: int = 0

    @property
    def file_key(self) -> str:
        """The uploader gets a new key after each import, which empties it."""
        return f"pandapower file {self.imports}"


def _take_file() -> None:
    importing = session.kept(_Importing)
    file = st.session_state[importing.file_key]
    try:
        importing.network = file and read_network(file.name, file.getvalue(), session.settings().limits)
    except CaseError as error:
        importing.network = error


def _open(case: Case) -> None:
    importing = session.kept(_Importing)
    importing.network, importing.imports = None, importing.imports + 1
    session.open_case(case)


def _assumptions() -> Assumptions:
    show.heading("Illustrative assumptions", "The file holds no failure or cost data. Put in your own if you can.")
    usual, numbers = Assumptions(), {}
    with st.container(horizontal=True):
        for name, (label, unit) in list(NUMBERS.items())[:9]:
            kept = controls.remembered(f"pandapower {name}", getattr(usual, name))
            step = 0.01 if name.endswith("rate") else 1.0 if name == "customers" else 0.25
            numbers[name] = st.number_input(f"{label}, {unit}", 0.0, LARGEST, step=step, format="%g", width=270, **kept)
        names = list(dict.fromkeys([usual.sector, *library.table("sectors").ids]))
        sector = controls.select("Sector of every load", names, "pandapower sector", width=270)
    show.note(f"The case takes this sector's currency and prices. Source: {catalogue.sector(sector)['source']}.")
    return Assumptions(**numbers, sector=sector)


def draw() -> None:
    explanation = "A radially operated network, saved with pandapower.to_json. You check the assumptions first."
    importing = session.kept(_Importing)
    with show.card("Import a pandapower network", explanation):
        file = st.file_uploader(
            "pandapower file",
            ["json"],
            key=importing.file_key,
            on_change=_take_file,
            max_upload_size=session.settings().limits.upload_mb,
            label_visibility="collapsed",
        )
        saved, refused = importing.network, "This cannot be imported. The open case is unchanged."
        if not file or saved is None:
            return
        if isinstance(saved, CaseError):
            show.problems(saved, refused)
            return
        try:
            imported = to_case(saved, _assumptions())
        except CaseError as error:
            show.problems(error, refused)
            return
        show.notice(contents(imported.case), imported.notes, mild=True)
        if st.button("Import the network", type="primary"):  # a callback would miss a number typed just before
            _open(imported.case)
            st.rerun()
