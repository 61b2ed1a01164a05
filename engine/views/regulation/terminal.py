"""Who pays, on a terminal."""

from engine.appraisal.regulation.incentives import who_pays_json
from engine.appraisal.regulation.viewpoints import Accounts
from engine.methods.solver import Solver
from engine.views.common.formats import digits, money_name
from engine.views.common.printer import Printer, header
from engine.views.regulation.sentences import contracts_today, incentive_today, regulation_basis


def print_who_pays(out: Printer, solver: Solver) -> None:
    accounts, unit = Accounts(solver), money_name(solver.case.currency)
    rows = (
        [solver.case.alternatives[row["id"]], digits(row["society_npv"]), digits(row["company_npv"])]
        for row in who_pays_json(solver)[1:]
    )
    if len(solver.case.alternatives) > 1:
        out.table(["Who pays", header("NPV for society", unit), header("NPV for the company", unit)], rows)
    out.line()
    lines = incentive_today(solver, accounts), contracts_today(solver, accounts), regulation_basis(accounts.design)
    for line in filter(None, lines):
        out.line(line)
