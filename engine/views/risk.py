"""Simulated years in words and tables."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.gap import gap_parts
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.inputs.model import Model
from engine.methods.result import INDICES, Result
from engine.methods.simulation import statistics
from engine.methods.simulation.distributions import Distribution
from engine.methods.simulation.exact import cost_with_durations
from engine.methods.simulation.run import run_of
from engine.methods.solver import Solver
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER
from engine.views.formats import Unit, digits, money, percent
from engine.views.sentences import choice, named, opening
from engine.views.tables import index_headers
from engine.views.terms import INDEX_TERMS, Term, index_unit

QUANTITY_NAMES = {
    COST: "Cost",
    ENERGY: "Energy not supplied",
    HOURS: "Time without supply",
    POWER: "Power interrupted",
    COUNT: "Interruptions",
}
DURATION_KINDS = ("fixed", "exponential", "lognormal", "gamma", "weibull")
_SHARES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True, eq=False)
class Sample:
    """One quantity in each simulated year, or in each interruption."""

    values: Array
    quantity: int
    currency: str
    noun: str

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
        return index_unit(INDICES[self.quantity], [self.cvar], self.currency)

    @property
    def title(self) -> str:
        where = "in a year" if self.noun == "year" else "of one interruption"
        return ", ".join(filter(None, (f"{QUANTITY_NAMES[self.quantity]} {where}", self.unit.name)))

    def figures(self) -> dict[Term, tuple[str, str]]:
        noun = self.noun
        found = {
            Term(f"Typical {noun}", f"The median: half of all {noun}s stay at or below it."): self.percentiles[0.5],
            Term("1 in 10 passes", "The 90th percentile."): self.percentiles[0.9],
            Term("1 in 20 passes (VaR)", "Value at risk: the 95th percentile."): self.var,
            Term("Worst 5 % (CVaR)", f"Conditional value at risk: the mean of the worst 5 % of {noun}s."): self.cvar,
        }
        return {term: (digits(value / self.unit.size), self.unit.name) for term, value in found.items()}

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
        rarity = f", or one in {digits(1 / chance)}" * (chance < 0.5)
        return f"{percent(chance)} of {self.noun}s pass {self.unit(limit)}{rarity}."


def bad_year(result: Result) -> tuple[str, str]:
    """How bad a year can be: the answer, and the detail."""
    year, currency = result.details["annual_cost"], result.currency
    mean = (
        f"The average year costs {money(result.eic, currency)}, with a standard error of "
        f"{money(result.details['standard_error']['eic'], currency)} after {result.details['years']:,} simulated years."
    )
    worst = f"The worst 5 % of years cost {money(year['cvar95'], currency)} on average."
    if not year["var95"]:
        return "More than 19 years in 20 have no interruption cost at all.", f"{worst} {mean}"
    times = f", {digits(year['var95'] / result.eic)} times the average" * bool(result.eic)
    return f"One year in 20 costs more than {money(year['var95'], currency)}{times}.", f"{worst} {mean}"


def against_expectation(solver: Solver, method: str) -> str:
    """Why a simulation's average year is not the time-correlated cost, in one sentence."""
    result, expected, currency = solver.run(method), solver.run().eic, solver.case.currency
    other, gap = f"the time-correlated {money(expected, currency)}", result.eic - expected
    if money(result.eic, currency) == money(expected, currency):
        return ""
    if abs(gap) <= 2 * (run_of(result).standard_error["eic"] or 0):
        return f"The average differs from {other} by no more than chance in a run of this length."
    follows = "the load is followed through each outage" * solver.variability.follow_load
    clock = "costs follow the clock through each outage" if method == "chronological" else follows
    reasons = {
        "duration": "durations vary along a curved damage function",
        "load": "a varying load meets the limits differently",
        "weather": "the weather changes when faults come, how long repairs take or how high the load is",
        "overlaps in storms": "storms bunch the faults into outages that overlap",
        "overlaps": "outages that overlap count as one",
        "rest": f"{clock}, or by chance" if clock else "chance plays a part",
    }
    parts = sorted(gap_parts(solver, method).items(), key=lambda part: -abs(part[1]))
    found = [
        f"{reasons[name]} ({money(change, currency, signed=True)})"
        for name, change in parts
        if abs(change) >= abs(gap) / 10
    ]
    return f"The average is {'above' if gap > 0 else 'below'} {other} because {', and because '.join(found)}."


def two_uncertainties(fuzzy: Result, simulated: Result) -> tuple[str, str]:
    _, low, high, _ = (money(value, fuzzy.currency) for value in fuzzy.details["corners"]["eic"])
    median, var = (money(simulated.details["annual_cost"][key], fuzzy.currency) for key in ("p50", "var95"))
    return (
        f"The fuzzy range is what we do not know: the long-run average plausibly lies between {low} and {high} "
        "a year. Better data would narrow it, but the years will not average it away.",
        f"The Monte Carlo spread is luck: even with perfect data, half of all years cost at most {median} and one "
        f"in 20 more than {var}. Better data will not narrow it, but it evens out over many years.",
    )


def why_the_mean_differs(steps: dict[str, float], simulated: Result) -> str:
    start, currency = steps["time-correlated"], simulated.currency
    moves = (
        (steps["duration"] - start, "Durations vary and the damage function is curved"),
        (steps["load"] - steps["duration"], "The load varies and passes the capacity left more often"),
    )
    reasons = [
        f"{reason}, which {'adds' if change > 0 else 'takes off'} {money(abs(change), currency)}."
        for change, reason in moves
        if abs(change) > 1e-6 * start
    ]
    error = money(simulated.details["standard_error"]["eic"], currency)
    rest = f"The simulation gives {money(simulated.eic, currency)}, with a standard error of {error}."
    return " ".join([*(reasons or ["No spread moves the mean here."]), rest])


def by_duration_distribution(model: Model, spread: float) -> pd.DataFrame:
    """The exact cost under each distribution of the duration, all with the same mean."""
    costs = pd.Series([cost_with_durations(model, Distribution(kind, spread)) for kind in DURATION_KINDS])
    spreads = {"fixed": 0.0, "exponential": 1.0}
    return pd.DataFrame(
        {
            "Distribution of the duration": [kind.capitalize() for kind in DURATION_KINDS],
            "Spread, % of the mean": [100 * spreads.get(kind, spread) for kind in DURATION_KINDS],
            f"Exact cost, {model.currency or 'money'}/year": costs,
            "Against fixed, %": (100 * (costs / costs[0] - 1)).round(9),
        }
    )


def means(result: Result) -> pd.DataFrame:
    headers, errors = index_headers(result.currency), result.details["standard_error"]
    keys = [key for key in INDEX_TERMS if key in errors]
    values = {"Mean": [result.system[key] for key in keys], "Standard error": [errors[key] for key in keys]}
    return (
        pd.DataFrame(values, dtype=float)
        .set_index(pd.Index([headers[key] for key in keys], name="Index"))
        .reset_index()
    )


def two_rules(comparison: Comparison) -> str:
    """Whether the risk-neutral and the risk-averse rule agree."""
    neutral, averse = comparison.best, comparison.risk_averse_best
    if neutral.id == averse.id:
        found = f"{opening(choice(neutral))} is best both on average and in the worst years."
    else:
        found = f"{opening(choice(neutral))} is best on average, but {choice(averse)} in the worst years."
    leader = max(comparison.alternatives[1:], key=lambda each: each.npv)
    return f"{found} {named(leader.name)} saves more than it costs in {percent(leader.chance_pays)} of years."


def rankings(comparison: Comparison) -> pd.DataFrame:
    yearly = f"{comparison.currency or 'money'}/year"
    frame = pd.DataFrame(vars(each) for each in comparison.alternatives)
    columns = {
        "Alternative": frame["name"],
        "Risk-neutral rank": frame["npv"].rank(ascending=False, method="min").astype(int),
        "Risk-averse rank": frame["risk_averse_benefit"].rank(ascending=False, method="min").astype(int),
        "Pays in, % of years": 100 * frame["chance_pays"].astype(float),
        f"Net benefit, {yearly}": frame["net_benefit"],
        f"Its standard error, {yearly}": frame["net_benefit_error"],
        f"Net benefit in the worst 5 %, {yearly}": frame["risk_averse_benefit"],
        f"CVaR of interruption cost, {yearly}": frame["cvar95"],
    }
    return pd.DataFrame(columns)
