"""What a case's own model of supply adds to the pages and reports."""

from collections.abc import Callable

from engine.case.case import Case
from engine.methods.solver import Solver
from engine.outages.findings import subjects_of
from engine.views.common.outline import Section
from engine.views.supply import expansion
from engine.views.supply.capacity_shortage import TITLE, shortage_section
from engine.views.supply.customers import customers_section
from engine.views.supply.cut_sets import cut_sets_section
from engine.views.supply.derived_events import events_section
from engine.views.supply.load_flow import load_flow_section
from engine.views.supply.reliability import reliability_section
from engine.views.supply.spares import spares_section

Finding = Callable[[Solver, str, str], Section]  # from a solver, a method and an alternative

# By title: the subject that a case must have, if any, and what is found.
FINDINGS: dict[str, tuple[str, Finding]] = {
    "Reliability": ("", reliability_section),
    "Customers": ("", customers_section),
    TITLE: ("adequacy", shortage_section),
    expansion.TITLE: ("expansion", expansion.expansion_section),
    "Load flow": ("flow", load_flow_section),
    "Cut sets": ("cut sets", cut_sets_section),
    "Spares": ("spares", spares_section),
    "Events": ("network", events_section),
}


def findings_for(case: Case) -> dict[str, Finding]:
    subjects = {"", *subjects_of(case)}
    return {title: finding for title, (subject, finding) in FINDINGS.items() if subject in subjects}
