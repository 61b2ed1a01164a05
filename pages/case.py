"""What are we studying?"""

from engine.methods.curves import average_load_kw
from engine.views import sentences
from engine.views.formats import power
from pages.common import controls, frame, session, show
from pages.sections import case_diagram, case_files, case_supply, case_tables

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
    {
        "Diagram": case_diagram.draw,
        "Supply": case_supply.draw,
        "Open a case": case_files.opening,
        "Edit tables": case_tables.draw,
        "Download or share": case_files.keeping_and_sharing,
        "About": about,
    },
)
show.warnings(case.warnings)
