"""Who pays, as a section for the pages and reports."""

from engine.appraisal.regulation.incentives import has_contracts
from engine.appraisal.regulation.ledger import METHOD
from engine.appraisal.regulation.viewpoints import COMPANY, Accounts, viewpoints
from engine.methods.simulation.monte_carlo import rows_a_year
from engine.methods.solver import Solver
from engine.views.common.formats import money_name
from engine.views.common.outline import Exhibit, Section
from engine.views.regulation.charts import npv_range_chart, viewpoints_chart
from engine.views.regulation.sentences import (
    choice_of,
    conflict,
    contracts_today,
    incentive_today,
    regulation_basis,
    worst_off,
)
from engine.views.regulation.tables import (
    contracts_table,
    incentive_table,
    long_outages_table,
    payments_table,
    risk_rules_table,
)
from engine.views.regulation.terms import VIEWPOINTS, WHO

_QUICK_ROWS = 4_000_000  # customer rows priced in one run


def takes_long(solver: Solver) -> bool:
    """Whether the case is so large that even the usual run keeps its user waiting."""
    return rows_a_year(solver.model()) * solver.usual_years(METHOD) > _QUICK_ROWS


def who_pays_section(solver: Solver, viewpoint: str | None = None) -> Section:
    """From one viewpoint, or from both."""
    names, currency, accounts = solver.case.alternatives, solver.case.currency, Accounts(solver)
    unit, basis = money_name(currency), regulation_basis(accounts.design)
    tables = [
        Exhibit("Long outages", long_outages_table(solver)),
        Exhibit("Regulated costs", payments_table(solver, accounts, unit)),
    ]
    if has_contracts(solver):
        tables.insert(0, Exhibit("Premium contracts", contracts_table(solver, accounts, unit)))
    if accounts.design.incentive.applies:
        tables.insert(0, Exhibit("Index incentive", incentive_table(solver, accounts, unit)))
    today = list(filter(None, (incentive_today(solver, accounts), contracts_today(solver, accounts))))
    if len(names) == 1:
        return Section("Who pays", worst_off(solver), [*today, basis], tables)
    found, sides = viewpoints(solver), [viewpoint] if viewpoint else list(VIEWPOINTS)
    exhibits = [
        Exhibit("For whom it pays: above zero", viewpoints_chart(found, names, currency), True),
        *(
            Exhibit(f"Range of NPV for {WHO[side]}", npv_range_chart(found[side], names, currency), side == COMPANY)
            for side in sides
        ),
        Exhibit("Risk rules by viewpoint", risk_rules_table(found, sides, names, unit)),
    ]
    details = [*(choice_of(found[side], names, side) for side in sides), *today, worst_off(solver), basis]
    return Section("Who pays", conflict(found, names, currency), details, exhibits + tables)
