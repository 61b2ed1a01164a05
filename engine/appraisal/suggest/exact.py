"""Sets of options solved with the whole model, for cases that the batch of trials only approximates."""

import math
from collections.abc import Iterable
from dataclasses import replace

from engine.appraisal.suggest.options import Choice, Options, with_rows
from engine.appraisal.suggest.suggestion import Plan, changes_of_plan
from engine.cache import Cache
from engine.case.case import Case
from engine.methods.solver import Solver
from engine.outages.network.findings import is_plain

_MOST_SOLVES = 150  # beyond the sets that it starts from


def needs_exact_solves(case: Case) -> bool:
    return not is_plain(case) or bool(case["delivery_points"]["standby_kw"].any()) or len(case["units"]) > 0


class ExactSearch:
    """Solves some sets, and then the neighbours of the best: one measure less, or one more."""

    def __init__(self, solver: Solver, options: Options, budget: float) -> None:
        self.solver, self.options, self.budget = replace(solver, cache=Cache(200)), options, budget
        self.eic: dict[Choice, float] = {}
        self.investment: dict[Choice, float] = {}

    def _solve(self, choice: Choice) -> None:
        options, members = self.options, list(choice)
        spent = math.fsum(options.investment[members])
        if choice in self.eic or spent > self.budget * (1 + 1e-12) or len(set(options.slot[members])) < len(members):
            return
        rows = changes_of_plan(Plan(tuple(options.measures(choice).values()), 0.0))
        case = with_rows(options.existing, rows) if rows else options.existing
        self.eic[choice], self.investment[choice] = float(replace(self.solver, case=case).run().eic), spent

    def _best(self) -> Choice:
        totals = {each: eic + self.options.yearly[list(each)].sum() for each, eic in self.eic.items()}
        least = min(totals.values()) + 1e-9 * self.eic[frozenset()]
        return min((each for each, total in totals.items() if total <= least), key=len)

    def best_from(self, starts: Iterable[Choice], promising: Iterable[int]) -> Choice:
        """`promising` lists the options to add, the likeliest first."""
        for choice in (frozenset[int](), *starts):
            self._solve(choice)
        most, explored, order = len(self.eic) + _MOST_SOLVES, set[Choice](), list(promising)
        while (best := self._best()) not in explored:
            explored.add(best)
            for option in (*sorted(best), *order):
                if len(self.eic) < most:
                    self._solve(best ^ {option})
        return best
