"""The methods against each other, in words."""

from collections.abc import Mapping

from engine.appraisal.cost_benefit import Appraisal
from engine.methods.fuzzy import corners_of
from engine.methods.result import Result
from engine.views.common.formats import joined, money, percent
from engine.views.common.terms import method_name
from engine.views.investments.sentences import choice


def agreement(winners: Mapping[str, Appraisal]) -> str:
    """Whether the methods pick the same alternative."""
    methods: dict[str, list[str]] = {}
    for method, winner in winners.items():
        methods.setdefault(choice(winner), []).append(method_name(method).lower())
    if len(methods) == 1:
        return f"The {joined(*methods.values())} methods agree on the winner."
    picks = "; ".join(
        f"{winner} by the {joined(names)} {'method' if len(names) == 1 else 'methods'}"
        for winner, names in methods.items()
    )
    return f"The winner depends on the method: {picks}."


def _against(value: float, reference: float) -> str:
    if abs(value - reference) <= 5e-5 * reference:
        return "the same as"
    if not reference:
        return "more than"
    return f"{percent(abs(value / reference - 1))} {'more' if value > reference else 'less'} than"


def against_traditional(results: Mapping[str, Result]) -> str:
    timed, traditional = results["time-correlated"], results["traditional"]
    return (
        f"Following the clock and the calendar gives {money(timed.eic, timed.currency)} a year, "
        f"{_against(timed.eic, traditional.eic)} the traditional method."
    )


def fuzzy_range(result: Result) -> str:
    a1, a2, a3, a4 = (money(value, result.currency) for value in corners_of(result, "eic"))
    if a1 == a4:
        return "Every input is taken as certain, so the fuzzy method gives no range."
    return f"With uncertain inputs, {a2} to {a3} is fully plausible, and {a1} to {a4} possible."
