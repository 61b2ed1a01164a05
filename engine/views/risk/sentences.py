"""Simulated years in words."""

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.gap import gap_parts
from engine.methods.result import Result
from engine.methods.simulation.run import run_of
from engine.methods.solver import Solver
from engine.views.common.formats import money, multiple, named, opening, percent
from engine.views.investments.sentences import choice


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
    times = f", {multiple(year['var95'] / result.eic)} the average" if result.eic else ""
    return f"One year in 20 costs more than {money(year['var95'], currency)}{times}.", f"{worst} {mean}"


def against_expectation(solver: Solver, method: str) -> str:
    """Why a simulation's average year is not the time-correlated cost, in one sentence."""
    result, expected, currency = solver.run(method), solver.run().eic, solver.case.currency
    other, gap = f"the time-correlated {money(expected, currency)}", result.eic - expected
    if money(result.eic, currency) == money(expected, currency):
        return ""
    if abs(gap) <= 2 * (run_of(result).standard_error["eic"] or 0):
        return f"The average differs from {other} by no more than chance in a run of this length."
    follows = "the load is followed through each outage" if solver.variability.follow_load else ""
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


def two_rules(comparison: Comparison) -> str:
    """Whether the risk-neutral and the risk-averse rule agree."""
    neutral, averse = comparison.best, comparison.risk_averse_best
    if neutral.id == averse.id:
        found = f"{opening(choice(neutral))} is best both on average and in the worst years."
    else:
        found = f"{opening(choice(neutral))} is best on average, but {choice(averse)} in the worst years."
    leader = max(comparison.alternatives[1:], key=lambda each: each.npv)
    return f"{found} {named(leader.name)} saves more than it costs in {percent(leader.chance_pays)} of years."
