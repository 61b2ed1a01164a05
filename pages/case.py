"""What are we studying?"""

from engine.methods.inputs.curves import average_load_kw
from engine.views.case.sentences import contents
from engine.views.common.formats import power
from pages.common import controls, frame, session, show
from pages.sections.case import diagram, files, history, supply, tables

frame.enter()
case = session.study().case
show.answer("What are we studying?", contents(case))


def about() -> None:
    show.text(case.setting("description") or "The case has no description.")
    show.note(f"The average load is {power(average_load_kw(session.solver().model()))}.")
    if source := case.setting("source"):
        show.note(f"Source: {source}")
    if year := case.setting("price_year"):
        show.note(f"Money is in {case.currency or 'prices'} of {year:.0f}.")


controls.tabs(
    session.CASE_TAB.key,
    {
        "Diagram": diagram.draw,
        "Supply": supply.draw,
        "History": history.draw,
        "Open a case": files.opening,
        "Edit tables": tables.draw,
        "Download or share": files.keeping_and_sharing,
        "About": about,
    },
)
show.warnings(case.warnings)
