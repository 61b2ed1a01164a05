"""Payments, risk rules and long outages under a regulation."""

import pandas as pd

from engine.appraisal.regulation.ledger import LONG_H, ledger
from engine.appraisal.regulation.viewpoints import Accounts
from engine.methods.solver import Solver
from engine.views.regulation.terms import APPROACH_NAMES, VIEWPOINTS, Worths


def risk_rules_table(found: Worths, sides: list[str], names: dict[str, str], unit: str) -> pd.DataFrame:
    rows = [
        (names[key], VIEWPOINTS[side], each.expected, each.risk_averse, 100 * float((each.npv > 0).mean()))
        for side in sides
        for key, each in found[side].items()
    ]
    measures = [f"Expected NPV, {unit}", f"Risk-averse gain, {unit}", "Chance that it pays, %"]
    return pd.DataFrame(rows, columns=["Alternative", "Viewpoint", *measures])


def payments_table(solver: Solver, unit: str) -> pd.DataFrame:
    accounts = Accounts(solver)
    measures = ["Cost to society", *(f"Counted by {name}" for name in APPROACH_NAMES.values())]
    measures += ["Penalty, or reward if negative", "Compensation to customers", "Company pays, after tariffs"]
    columns = {}
    for key, book in accounts.ledgers.items():
        yearly = (book.society, *book.priced, accounts.penalty(key, 0), book.compensation, accounts.company(key, 0))
        columns[key] = [float(values.mean()) for values in yearly]
    frame = pd.DataFrame({"": measures} | columns)
    return frame.set_axis([f"Mean, {unit} a year", *_headers(solver).values()], axis=1)


def _headers(solver: Solver) -> dict[str, str]:
    """The alternatives' names, with the id where two share one."""
    names = solver.case.alternatives
    return {key: f"{name} ({key})" if list(names.values()).count(name) > 1 else name for key, name in names.items()}


def long_outages_table(solver: Solver) -> pd.DataFrame:
    """The chance that a year brings each point an outage over 12 and over 24 hours."""
    frames = [
        pd.DataFrame(
            {"Delivery point": solver.model(key).demand.ids, "Alternative": name}
            | {f"Over {h} h, % of years": 100 * each for h, each in zip(LONG_H, ledger(solver, key).long, strict=True)}
        )
        for key, name in solver.case.alternatives.items()
    ]
    return pd.concat(frames, ignore_index=True)
