"""One result's cost in words."""

from math import inf
from typing import Any

from engine.methods.fuzzy import corners_of, far_from_central
from engine.methods.result import Result
from engine.views.common.formats import money, multiple, percent


def yearly_cost(result: Result) -> str:
    if (times := far_from_central(result)) is None:
        return f"Interruptions cost {money(result.eic, result.currency)} a year."
    _, low, high, _ = (money(value, result.currency) for value in corners_of(result, "eic"))
    middle = f"{multiple(times)} the time-correlated cost" if times < inf else "while the time-correlated cost is 0"
    return (
        f"Interruptions plausibly cost {low} to {high} a year; "
        f"the middle is {money(result.eic, result.currency)}, {middle}."
    )


def run_length(simulated: Result) -> str:
    return f"Simulated {simulated.details['years']:,} years with seed {simulated.details['seed']}."


def customers_hit(found: dict[str, Any]) -> str:
    """From a result's `customers`."""
    if not found["served"]:
        return "No delivery point has customers. Fill them in to see how many are interrupted."
    if not found["ecns"]:
        return "No customer is interrupted."
    once, twice = (percent(row["share"]) for row in found["at_least"][:2])
    return f"In an average year {once} of the customers are interrupted at least once, and {twice} twice or more."


def customers_basis(found: dict[str, Any]) -> str:
    if found["basis"] == "counted":
        return "This is counted in the simulated years, with any storms. Short and planned interruptions count too."
    return (
        "This takes interruptions to come independently (Poisson), short and planned ones included. "
        "Where storms bunch them, the chronological method counts them instead."
    )
