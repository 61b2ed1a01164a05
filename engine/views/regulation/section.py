"""Who pays, as a section for the pages and reports."""

from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.ledger import METHOD
from engine.appraisal.regulation.viewpoints import COMPANY, viewpoints
from engine.methods.simulation.monte_carlo import rows_a_year
from engine.methods.solver import Solver
from engine.views.common.formats import money_name
from engine.views.common.outline import Exhibit, Section
from engine.views.regulation.charts import npv_range_chart, viewpoints_chart
from engine.views.regulation.sentences import choice_of, conflict, regulation_basis, worst_off
from engine.views.regulation.tables import long_outages_table, payments_table, risk_rules_table
from engine.views.regulation.terms import VIEWPOINTS, WHO

_QUICK_ROWS = 4_000_000  # customer rows priced in one run


def takes_long(solver: Solver) -> bool:
    """Whether the case is so large that even the usual run keeps its user waiting."""
    return rows_a_year(solver.model()) * solver.usual_years(METHOD) > _QUICK_ROWS


def who_pays_section(solver: Solver, viewpoint: str | None = None) -> Section:
    """From one viewpoint, or from both."""
    names, currency = solver.case.alternatives, solver.case.currency
    unit, basis = money_name(currency), regulation_basis(Design.of(solver.case, solver.scenario))
    tables = [
        Exhibit("Long outages", long_outages_table(solver)),
        Exhibit("Regulated costs", payments_table(solver, unit)),
    ]
    if len(names) == 1:
        return Section("Who pays", worst_off(solver), [basis], tables)
    found, sides = viewpoints(solver), [viewpoint] if viewpoint else list(VIEWPOINTS)
    exhibits = [
        Exhibit("For whom it pays: above zero", viewpoints_chart(found, names, currency), True),
        *(
            Exhibit(f"Range of NPV for {WHO[side]}", npv_range_chart(found[side], names, currency), side == COMPANY)
            for side in sides
        ),
        Exhibit("Risk rules by viewpoint", risk_rules_table(found, sides, names, unit)),
    ]
    details = [*(choice_of(found[side], names, side) for side in sides), worst_off(solver), basis]
    return Section("Who pays", conflict(found, names, currency), details, exhibits + tables)
