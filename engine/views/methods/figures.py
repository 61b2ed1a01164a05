"""The yearly cost by several methods, as key figures beside the sliders that move them."""

from collections.abc import Iterable

from engine.case.case import EXISTING
from engine.methods.fuzzy import corners_of, far_from_central
from engine.methods.solver import Solver
from engine.views.change.figures import Reading
from engine.views.common.formats import digits, money_unit
from engine.views.common.terms import METHOD_TERMS, Term

_MIDDLE = "The figure is the middle of the fully plausible range, or that range itself where its middle misleads."


def method_figures(solver: Solver, methods: Iterable[str], alternative: str = EXISTING) -> dict[Term, tuple[str, str]]:
    results = {method: solver.run(method, alternative) for method in methods}
    unit = money_unit([each.eic for each in results.values()], solver.case.currency)
    found: dict[Term, tuple[str, str]] = {}
    for method, result in results.items():
        name, meaning = METHOD_TERMS[method]
        term = Term(name, f"{meaning} {_MIDDLE}" if method == "fuzzy" else meaning)
        if far_from_central(result):
            low, high = (digits((end or 0.0) / unit.size) for end in corners_of(result, "eic")[1:3])
            found[term] = (f"{low} to {high}", unit.per_year)
        else:
            found[term] = Reading((digits(result.eic / unit.size), unit.per_year), result.eic)
    return found
