"""The prices of the measures that are suggested, or built from the drawing."""

from engine.appraisal.suggest import prices
from engine.workspace import drafts
from pages.common import session, show, ways
from pages.sections.case import tables


def draw() -> None:
    study = session.study()
    table = drafts.shown_table(study, "measures")
    own = bool(len(table))
    explanation = "Suggest tries only these kinds. Point at a header to see what it means."
    if not own:
        explanation += " Once you edit a cell, the whole list counts as the case's own, so check every price."
    with show.card("Price list", explanation):
        tables.edit(table if own else prices.offered(study.case), every_column=True)
    ways.button("Search with these prices", ways.investing("Suggest"), icon=":material/search:")
