"""A small linear programme with many right-hand sides, by the dual simplex method. Those that share a basis are solved
together, which a general solver cannot do."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, refusal

TOLERANCE = 1e-9  # the data are scaled to about 1
_MOST_PIVOTS = 200  # for each row and unknown, before any case ends; a few are usual


@dataclass(frozen=True, eq=False)
class Basis:
    """The variables `basic` are `values` − `table` @ the variables `idle`, which are 0.

    The unknowns are numbered first, and then each row's slack.
    """

    cases: Array  # the right-hand sides that end here
    basic: Array
    idle: Array
    table: Array  # by basic and idle variable
    values: Array  # by basic variable and case
    prices: Array  # by level of the cost and idle variable
    impossible: int = -1  # a row of the table that nothing can bring up to 0

    def spread(self, by_basic: Array, by_idle: Array | float = 0.0) -> Array:
        """Rows for the basic and the idle variables, in the variables' own order."""
        found = np.empty((len(self.basic) + len(self.idle), *by_basic.shape[1:]))
        found[self.basic], found[self.idle] = by_basic, by_idle
        return found

    @property
    def proof(self) -> Array:
        """By row of the programme, the multipliers whose sum shows that these cases have no solution."""
        own = 1.0 * (np.arange(len(self.basic)) == self.impossible)
        multipliers = self.spread(own, self.table[self.impossible])[len(self.idle) :]
        return np.where(multipliers > TOLERANCE, multipliers, 0)

    def only(self, which: Array) -> "Basis":
        return replace(self, cases=self.cases[which], values=self.values.compress(which, 1))

    def pivoted(self, row: int, column: int) -> "Basis":
        pivot, pull, price = self.table[row, column], self.table[:, column], self.prices[:, column]
        line, value = self.table[row] / pivot, self.values[row] / pivot
        table, values = self.table - pull[:, None] * line, self.values - pull[:, None] * value
        prices = self.prices - price[:, None] * line
        table[row], values[row] = line, value
        table[:, column], prices[:, column] = -pull / pivot, -price / pivot
        table[row, column] = 1 / pivot
        basic, idle = self.basic.copy(), self.idle.copy()
        basic[row], idle[column] = idle[column], basic[row]
        return Basis(self.cases, basic, idle, table, values, prices)


def unsolved(how: str) -> CaseError:
    return refusal(
        f"The load flow of a mesh {how}, so there is no result. "
        "Look for a reactance or a rating that is many thousand times the others, and correct it.",
        "branches",
    )


def solve(matrix: Array, bounds: Array, costs: Array) -> Iterator[Basis]:
    """Minimise `costs` @ v for v ≥ 0 and `matrix` @ v ≤ `bounds[:, case]`, in each case.

    `costs` is by level and unknown, and not negative; a level counts only where those before it tie. One more level
    is added, with no pattern, so that the method cannot cycle.
    """
    rows, unknowns = matrix.shape
    prices = np.vstack([costs, 2 + np.sin(np.arange(1, unknowns + 1) ** 2)])
    basis = Basis(np.arange(bounds.shape[1]), unknowns + np.arange(rows), np.arange(unknowns), matrix, bounds, prices)
    pursued = -1  # the case that the pivots are chosen for; the others follow, and most end on the way
    left, allowed = -1, 0
    while len(basis.cases):
        allowed = allowed - 1 if len(basis.cases) == left else _MOST_PIVOTS * (rows + unknowns)
        left = len(basis.cases)
        if allowed < 0 or not np.isfinite(basis.values).all():
            raise unsolved("did not end" if allowed < 0 else "lost its precision")
        lowest = basis.values.min(axis=0)
        if (solved := lowest >= -TOLERANCE).any():
            yield basis.only(solved)
            basis = basis.only(~solved)
            continue
        if pursued not in basis.cases:
            pursued = basis.cases[lowest.argmin()]
        values = basis.values[:, basis.cases.searchsorted(pursued)]
        steepness = values * (values < -TOLERANCE) / np.sqrt(1e-6 + (np.minimum(basis.table, 0) ** 2).sum(axis=1))
        row = int(steepness.argmin())
        able = np.flatnonzero(basis.table[row] < -TOLERANCE)
        if not len(able):
            broken = basis.values[row] < -TOLERANCE
            yield replace(basis.only(broken), impossible=row)
            basis = basis.only(~broken)
            continue
        for level in basis.prices:
            price = level[able] / -basis.table[row, able]
            able = able[price <= price.min() + TOLERANCE * max(abs(price.min()), 1e-2)]
        basis = basis.pivoted(row, able[0])
