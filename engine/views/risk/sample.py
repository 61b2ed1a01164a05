"""One simulated quantity, with its percentiles and their labels."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.result import INDICES
from engine.methods.simulation import statistics
from engine.methods.simulation.run import run_of
from engine.methods.solver import Solver
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER
from engine.views.change.figures import Reading
from engine.views.common.formats import Unit, digits, odds, percent, with_unit
from engine.views.common.terms import Term, index_unit

QUANTITY_NAMES = {
    COST: "Cost",
    ENERGY: "Energy not supplied",
    HOURS: "Time without supply",
    POWER: "Power interrupted",
    COUNT: "Interruptions",
}
_SHARES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True, eq=False)
class Sample:
    """One quantity in each simulated year, or in each interruption."""

    values: Array
    quantity: int
    currency: str
    noun: str
    held_unit: Unit | None = None

    @classmethod
    def of(
        cls,
        solver: Solver,
        method: str,
        alternative: str = EXISTING,
        point: int | None = None,
        quantity: int = COST,
        yearly: bool = True,
    ) -> "Sample":
        if yearly and point is None and quantity == COST:  # the run has kept these
            values = run_of(solver.run(method, alternative)).yearly
        else:
            history = solver.history(method, alternative, point)
            values = (history.yearly if yearly else history.each)[quantity]
        return cls(values, quantity, solver.case.currency, "year" if yearly else "interruption")

    @cached_property
    def percentiles(self) -> dict[float, float]:
        return dict(zip(_SHARES, statistics.percentiles(self.values, list(_SHARES)), strict=True))

    @property
    def var(self) -> float:
        return self.percentiles[statistics.LEVEL]

    @cached_property
    def cvar(self) -> float:
        return statistics.conditional_value_at_risk(self.values)

    @cached_property
    def unit(self) -> Unit:
        return self.held_unit or index_unit(INDICES[self.quantity], [self.cvar], self.currency)

    def like(self, saved: "Sample | None") -> "Sample":
        """In the unit of a saved sample, so that the two share an axis and a limit."""
        return replace(self, held_unit=saved.unit) if saved and saved.unit != self.unit else self

    @property
    def title(self) -> str:
        where = "in a year" if self.noun == "year" else "of one interruption"
        return with_unit(f"{QUANTITY_NAMES[self.quantity]} {where}", self.unit.name)

    @property
    def usual_limit(self) -> float:
        """A round figure, in `unit`, that about one in ten passes."""
        return float(f"{(self.percentiles[0.9] or self.cvar) / self.unit.size:.1g}")

    def figures(self) -> dict[Term, tuple[str, str]]:
        noun = self.noun
        found = {
            Term(f"Typical {noun}", f"The median: half of all {noun}s stay at or below it."): self.percentiles[0.5],
            Term("1 in 10 passes", "The 90th percentile."): self.percentiles[0.9],
            Term("1 in 20 passes (VaR)", "Value at risk: the 95th percentile."): self.var,
            Term("Worst 5 % (CVaR)", f"Conditional value at risk: the mean of the worst 5 % of {noun}s."): self.cvar,
        }
        return {term: Reading((digits(value / self.unit.size), self.unit.name), value) for term, value in found.items()}

    def table(self) -> pd.DataFrame:
        mean, error = statistics.mean_with_error(self.values)
        rows = {f"Mean of these {self.noun}s": mean, "Its standard error": error}
        rows |= {f"{share * 100:g} % stay at or below": value for share, value in self.percentiles.items()}
        rows |= {"Mean of the worst 5 % (CVaR)": self.cvar, "Worst simulated": self.values.max(initial=0)}
        return pd.DataFrame({"Measure": list(rows), self.title: [value / self.unit.size for value in rows.values()]})

    def passing(self, limit: float) -> str:
        chance = statistics.chance_above(self.values, limit)
        if not chance:
            return f"None of the {len(self.values):,} simulated {self.noun}s passes {self.unit(limit)}."
        rarity = f", or about {odds(chance)}" if chance < 0.5 else ""
        return f"{percent(chance)} of {self.noun}s pass {self.unit(limit)}{rarity}."
