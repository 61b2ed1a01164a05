"""What a case's own model of supply adds to the pages and reports."""

from collections.abc import Callable

from engine.case.case import Case
from engine.methods.solver import Solver
from engine.outages.derive import subjects_of
from engine.views import adequacy, bulk, meshed, reliability
from engine.views.outline import Section

Finding = Callable[[Solver, str, str], Section]  # from a solver, a method and an alternative

# By title: the subject that a case must have, if any, and what is found.
FINDINGS: dict[str, tuple[str, Finding]] = {
    "Reliability": ("", reliability.indices),
    adequacy.TITLE: ("adequacy", adequacy.shortage),
    "Load flow": ("flow", bulk.load_flow),
    "Cut sets": ("cut sets", meshed.cut_sets),
    "Events": ("network", meshed.events),
}


def findings_for(case: Case) -> dict[str, Finding]:
    subjects = {"", *subjects_of(case)}
    return {title: finding for title, (subject, finding) in FINDINGS.items() if subject in subjects}
