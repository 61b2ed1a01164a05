"""What each alternative pays and earns under entered rates on SAIFI and SAIDI, and under premium contracts."""

from typing import Any

import numpy as np

from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Accounts, viewpoints
from engine.case.demand.contracts import Contracts
from engine.methods.names import DEFAULT_METHOD
from engine.methods.solver import Solver
from engine.methods.tally import COUNT


def has_contracts(solver: Solver) -> bool:
    """Whether a point has a premium contract, today or in any alternative."""
    if not any(name.startswith("premium_") for name in solver.case["changes"]["column"]):
        return bool(Contracts.of(solver.case["delivery_points"]).held.any())
    return any(Contracts.of(solver.built(key)["delivery_points"]).held.any() for key in solver.case.alternatives)


def has_incentives(solver: Solver) -> bool:
    """Whether there is a rate on an index, or a premium contract."""
    return Design.of(solver.case, solver.scenario).incentive.applies or has_contracts(solver)


def index_payment(accounts: Accounts, alternative: str) -> dict[str, float]:
    """The first year's means: the counted indices, and the payment before and after the dead band and caps."""
    saifi, saidi_h = (float(each.mean()) for each in accounts.ledgers[alternative].indices)
    cost, standard = accounts.index_cost(alternative, 0)
    paid = float(accounts.penalty(alternative, 0).mean())
    return {"saifi": saifi, "saidi_h": saidi_h, "before_limits": float(cost.mean()) - standard, "payment": paid}


def contract_payments(solver: Solver, accounts: Accounts, alternative: str) -> list[dict[str, Any]]:
    """Each contract's terms and its mean payment in the first year, as simulated and by the Poisson formula."""
    demand = solver.model(alternative).demand
    contracts, paid = demand.contracts, accounts.ledgers[alternative].premium_by_point
    if not contracts.held.any():
        return []
    poisson = contracts.expected(solver.expectation(alternative, DEFAULT_METHOD).by_point[COUNT])
    return [
        {
            "id": demand.ids[point],
            "after": int(contracts.after[point]),
            "payment": float(contracts.payment[point]),
            "fee": float(contracts.fee[point]),
            "paid": float(paid[point]),
            "paid_poisson": float(poisson[point]),
        }
        for point in np.flatnonzero(contracts.held)
    ]


def who_pays_json(solver: Solver) -> list[dict[str, Any]]:
    """By alternative, what `gridworth compare --json` prints under `who_pays`."""
    accounts, worths = Accounts(solver), viewpoints(solver)
    return [
        {
            "id": key,
            **{
                f"{side}_npv": worths[side][key].expected if key in worths[side] else 0.0 for side in (SOCIETY, COMPANY)
            },
            "index_incentive": index_payment(accounts, key) if accounts.design.incentive.applies else None,
            "premium_contracts": contract_payments(solver, accounts, key),
        }
        for key in solver.case.alternatives
    ]
