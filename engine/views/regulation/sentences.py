"""What society and the company would choose, in words."""

import numpy as np

from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.incentives import contract_payments, index_payment
from engine.appraisal.regulation.ledger import LONG_H, ledger
from engine.appraisal.regulation.viewpoints import SOCIETY, Accounts, Worth
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.views.common.formats import counted, joined, money, named, percent, spoken
from engine.views.regulation.terms import VIEWPOINTS, WHO, Worths


def conflict(found: Worths, names: dict[str, str], currency: str) -> str:
    """The alternatives that are good for one side and bad for the other, by expected NPV."""
    flags = []
    for key in found[SOCIETY]:
        npv = {side: found[side][key].expected for side in VIEWPOINTS}
        loses, gains = sorted(npv, key=npv.__getitem__)
        if npv[loses] < 0 < npv[gains]:
            good, bad = (f"{WHO[side]} ({money(npv[side], currency, True)})" for side in (gains, loses))
            flags.append(f"{named(names[key])} pays for {good} but not for {bad}.")
    if len(flags) > 2:
        flags[2:] = [f"They disagree on {len(flags) - 2} more."]
    return " ".join(flags) or "Society and the company agree on which investments pay."


def choice_of(worths: dict[str, Worth], names: dict[str, str], side: str) -> str:
    def best(rule: str) -> str:
        key = max(worths, key=lambda each: getattr(worths[each], rule))
        return named(names[key]) if getattr(worths[key], rule) > 0 else "to build nothing"

    neutral, averse = best("expected"), best("risk_averse")
    rules = " by both risk rules" if neutral == averse else f" on average, and {averse} if averse to risk"
    return f"{WHO[side].capitalize()} would choose {neutral}{rules}."


def regulation_basis(design: Design) -> str:
    scheme = design.scheme
    empty = (
        " The scheme's range of durations is empty." if 0 < scheme.longest_counted <= scheme.shortest_counted else ""
    )
    incentive, idle = design.incentive, ""
    if (incentive.incentive_saifi is not None and not incentive.rate_per_interruption) or (
        incentive.incentive_saidi is not None and not incentive.rate_per_hour
    ):
        idle = " A target for an index has no rate, and so no effect."
    return f"Regulation: {design.preset or 'your own design'}, partly illustrative; chronological method.{empty}{idle}"


def incentive_today(solver: Solver, accounts: Accounts) -> str:
    """What the rates on the indices come to for the existing system, or "" if there are none."""
    incentive, scheme = accounts.design.incentive, accounts.design.scheme
    if not incentive.applies:
        return ""
    if scheme.scheme_shape == "none":
        return "The rates on SAIFI and SAIDI have no effect, since the scheme of rewards and penalties is set to none."
    found, (saifi, saidi) = index_payment(accounts, EXISTING), accounts.index_targets(0)
    rated = (
        (incentive.rate_per_interruption, f"SAIFI is {spoken(found['saifi'])} against a target of {spoken(saifi)}"),
        (incentive.rate_per_hour, f"SAIDI is {spoken(found['saidi_h'])} h against a target of {spoken(saidi)} h"),
    )
    paid = round(found["payment"], 6)
    left_out = [f"under {scheme.shortest_counted:g} h"] if scheme.shortest_counted else []
    left_out += [f"of {scheme.longest_counted:g} h or more"] if scheme.longest_counted else []
    return (
        f"Today {joined(text for rate, text in rated if rate)}, so the company {'earns' if paid < 0 else 'pays'} "
        f"{money(abs(paid), solver.case.currency)} in an average year"
        + (", after the dead band and caps" if scheme.scheme_shape == "capped" or scheme.dead_band else "")
        + (f"; outages {joined(left_out)} are left out." if left_out else ".")
    )


def contracts_today(solver: Solver, accounts: Accounts) -> str:
    """What the existing system's premium contracts come to, or "" if it has none."""
    if not (rows := contract_payments(solver, accounts, EXISTING)):
        return ""
    paid, fees = (money(sum(row[key] for row in rows), solver.case.currency) for key in ("paid", "fee"))
    return f"Under {counted(len(rows), 'premium contract')} the company pays {paid} a year, and takes {fees} in fees."


def worst_off(solver: Solver) -> str:
    long = ledger(solver, EXISTING).long
    if not long.any():
        return f"No simulated outage of the existing system lasts over {LONG_H[0]} hours."
    worst = int(np.lexsort(long)[-1])
    chances = joined(f"over {h} hours in {percent(each)}" for h, each in zip(LONG_H, long[:, worst], strict=True))
    return f"Today {named(solver.model().demand.ids[worst])} is worst off, with an outage {chances} of years."
