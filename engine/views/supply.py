"""What a case's own model of supply adds to the pages and reports."""

from collections.abc import Callable

from engine.case.case import Case
from engine.case.generation import bus_units
from engine.case.grid import is_composite
from engine.methods.solver import Solver
from engine.outages.network.meshed.elements import is_meshed
from engine.views import adequacy, bulk, meshed, reliability
from engine.views.outline import Section

Finding = Callable[[Solver, str, str], Section]  # from a solver, a method and an alternative

# By title: which cases it applies to, and what it finds.
FINDINGS: dict[str, tuple[Callable[[Case], bool], Finding]] = {
    "Reliability": (lambda case: True, reliability.indices),
    adequacy.TITLE: (lambda case: len(bus_units(case)) > 0, adequacy.shortage),
    "Load flow": (is_composite, bulk.load_flow),
    "Cut sets": (is_meshed, meshed.cut_sets),
    "Events": (lambda case: len(case["branches"]) > 0, meshed.events),
}


def findings_for(case: Case) -> dict[str, Finding]:
    return {title: finding for title, (applies, finding) in FINDINGS.items() if applies(case)}
