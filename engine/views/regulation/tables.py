"""Payments, risk rules and long outages under a regulation."""

import pandas as pd

from engine.appraisal.regulation.incentives import contract_payments, has_contracts, index_payment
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


def payments_table(solver: Solver, accounts: Accounts, unit: str) -> pd.DataFrame:
    columns, with_contracts = {}, has_contracts(solver)
    for key, book in accounts.ledgers.items():
        yearly = {
            "Cost to society": book.society,
            **{f"Counted by {name}": each for name, each in zip(APPROACH_NAMES.values(), book.priced, strict=True)},
            "Penalty, or reward if negative": accounts.penalty(key, 0),
            "Compensation to customers": book.compensation,
            **({"Premium contracts, less fees": book.premiums} if with_contracts else {}),
            "Company pays, after tariffs": accounts.company(key, 0),
        }
        columns[key] = [float(values.mean()) for values in yearly.values()]
    frame = pd.DataFrame({"": list(yearly)} | columns)
    return frame.set_axis([f"Mean, {unit} a year", *_headers(solver).values()], axis=1)


def incentive_table(solver: Solver, accounts: Accounts, unit: str) -> pd.DataFrame:
    """What the company pays on its indices in an average first year; a reward is negative."""
    headers = {
        "saifi": "Counted SAIFI, a year",
        "saidi_h": "Counted SAIDI, h a year",
        "before_limits": f"Pays before band and caps, {unit} a year",
        "payment": f"Pays after them, {unit} a year",
    }
    rows = [{"Alternative": name} | index_payment(accounts, key) for key, name in _headers(solver).items()]
    return pd.DataFrame(rows).rename(columns=headers)


def contracts_table(solver: Solver, accounts: Accounts, unit: str) -> pd.DataFrame:
    headers = {
        "id": "Delivery point",
        "alternative": "Alternative",
        "paid": f"Paid, {unit} a year",
        "paid_poisson": f"By formula, {unit} a year",
        "fee": f"Fee, {unit} a year",
        "after": "Unpaid interruptions",
        "payment": f"Each further one, {unit}",
    }
    rows = [
        row | {"alternative": name}
        for key, name in _headers(solver).items()
        for row in contract_payments(solver, accounts, key)
    ]
    return pd.DataFrame(rows, columns=list(headers)).rename(columns=headers)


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
