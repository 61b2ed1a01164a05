"""One result's cost in words."""

from math import inf

from engine.methods.fuzzy import corners_of, far_from_central
from engine.methods.result import Result
from engine.views.common.formats import money


def yearly_cost(result: Result) -> str:
    if (times := far_from_central(result)) is None:
        return f"Interruptions cost {money(result.eic, result.currency)} a year."
    _, low, high, _ = (money(value, result.currency) for value in corners_of(result, "eic"))
    middle = (
        f"{float(f'{times:.2g}'):,g} times the time-correlated cost"
        if times < inf
        else "while the time-correlated cost is 0"
    )
    return (
        f"Interruptions plausibly cost {low} to {high} a year; "
        f"the middle is {money(result.eic, result.currency)}, {middle}."
    )


def run_length(simulated: Result) -> str:
    return f"Simulated {simulated.details['years']:,} years with seed {simulated.details['seed']}."
