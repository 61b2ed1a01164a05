"""What are we studying?"""

from engine.methods.curves import average_load_kw
from engine.views import sentences
from engine.views.formats import power
from pages.common import controls, frame, session, show
from pages.sections import case_diagram, case_files, case_tables

frame.enter()
case = session.study().case
show.answer("What are we studying?", sentences.contents(case))


def about() -> None:
    show.text(case.setting("description") or "The case has no description.")
    show.note(f"The average load is {power(average_load_kw(session.solver().model()))}.")
    if source := case.setting("source"):
        show.note(f"Source: {source}")
    if year := case.setting("price_year"):
        show.note(f"Money is in {case.currency or 'prices'} of {year:.0f}.")


controls.tabs(
    "case tab",
    {"Diagram": case_diagram.draw, "Open or download": case_files.draw, "Tables": case_tables.draw, "About": about},
)
show.warnings(case.warnings)
