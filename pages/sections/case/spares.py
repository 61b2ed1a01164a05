"""The way to spares, for a network that has none. With them, they are one of the supply's findings."""

from engine.case.supply.spares import has_spares
from engine.views.supply.spares import HOW_TO_ADD
from pages.common import session, show


def draw() -> None:
    case = session.study().case
    if len(case["component_types"]) and not has_spares(case):
        show.note(HOW_TO_ADD)
