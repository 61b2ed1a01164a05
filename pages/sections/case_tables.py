"""The tables of the case."""

from engine.case.schema import TABLES
from engine.views.formats import counted
from pages.common import controls, session, show


def draw() -> None:
    case = session.study().case
    names = {name: f"{name} ({counted(len(case[name]), 'row')})" for name in TABLES if len(case[name])}
    name = controls.select("Table", names, "table", width=320)
    show.note(TABLES[name].description)
    show.table(case[name].frame(), name, exact=True)
