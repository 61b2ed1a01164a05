"""Every way to add data to the case, other than typing it into a table."""

from pages.common import controls, session, ways
from pages.sections.case import household, price_list, sector_library
from pages.sections.case.records import faults, lives, meters


def draw() -> None:
    kinds = {
        "Fault log": faults.draw,
        "Meter readings": meters.draw,
        "Asset register": lives.draw,
        "Sector library": sector_library.draw,
        "Household costs": household.draw,
    }
    if len(session.study().case["branches"]):
        kinds["Price list"] = price_list.draw
    kinds[controls.switch("Kind of data", list(kinds), ways.DATA_KIND.key)]()
