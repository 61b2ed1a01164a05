"""The customers who are interrupted at least once, or more often, in a year."""

from typing import Any

import pandas as pd

from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, digits, percent
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import Term
from engine.views.costs.sentences import customers_basis, customers_hit

_TITLE = "Customers"
_TERMS = {
    "ecns": (Term("Customers hit (ECNS)", "Those with at least one interruption in an average year."), "a year"),
    "caifi": (Term("Times each is hit (CAIFI)", "All customers' interruptions over the customers hit."), "a year"),
    "ctaidi_h": (Term("Time off for each (CTAIDI)", "All customers' hours off over the customers hit."), "h a year"),
}
_LEAST_DRAWN = 0.001  # of the customers


def _at_least(times: int) -> str:
    return {1: "Once", 2: "Twice"}.get(times, f"{times} times") + " or more"


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    columns = {
        "Interrupted in a year": [_at_least(row["times"]) for row in rows],
        "Customers": [row["customers"] for row in rows],
        "Share of all customers, %": [100 * (row["share"] or 0.0) for row in rows],
    }
    if "customers_error" in rows[0]:
        columns["Standard error: customers"] = [row["customers_error"] for row in rows]
    return pd.DataFrame(columns)


def customers_section(solver: Solver, method: str, alternative: str) -> Section:
    found = solver.detailed(method, alternative).customers
    if not found["ecns"]:
        return Section(_TITLE, customers_hit(found), [], [])
    rows = found["at_least"]
    drawn = [row for row in rows if row["times"] <= 3 or row["share"] >= _LEAST_DRAWN]
    shares = [100 * row["share"] for row in drawn]
    chart = bar_figure(
        [bars(shares, Unit(1, "%"), style.METHOD_COLOURS[method])],
        [_at_least(row["times"]) for row in drawn],
        "Share of all customers in an average year, %",
        shares,
        height=90 + 24 * len(drawn),
    )
    chart.update_xaxes(range=[0, min(1.2 * shares[0], 110)])
    figures = {term: (digits(found[key]), unit) for key, (term, unit) in _TERMS.items()}
    often = Term("Hit 4 times or more (CEMI4)", "The share of all customers with at least 4 interruptions in a year.")
    return Section(
        _TITLE,
        customers_hit(found),
        [customers_basis(found)],
        [Exhibit("How often customers are interrupted", chart), Exhibit("Customers by times hit", _table(rows))],
        figures | {often: (percent(rows[3]["share"]), "")},
    )
