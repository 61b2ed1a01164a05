"""What society and the company would choose, in words."""

import numpy as np

from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.ledger import LONG_H, ledger
from engine.appraisal.regulation.viewpoints import SOCIETY, Worth
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.views.common.formats import joined, money, named, percent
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
    return f"Regulation: {design.preset or 'your own design'}, partly illustrative; chronological method.{empty}"


def worst_off(solver: Solver) -> str:
    long = ledger(solver, EXISTING).long
    if not long.any():
        return f"No simulated outage of the existing system lasts over {LONG_H[0]} hours."
    worst = int(np.lexsort(long)[-1])
    chances = joined(f"over {h} hours in {percent(each)}" for h, each in zip(LONG_H, long[:, worst], strict=True))
    return f"Today {named(solver.model().demand.ids[worst])} is worst off, with an outage {chances} of years."
