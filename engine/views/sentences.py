"""The computed answers that head pages and reports. They are plain text."""

import calendar
from collections.abc import Iterable, Mapping
from math import inf

from engine.appraisal.cost_benefit import Appraisal, Comparison
from engine.appraisal.robustness import Sweep
from engine.arrays import ratio
from engine.case.case import EXISTING, Case
from engine.case.scenario import Scenario
from engine.methods.fuzzy import corners_of, far_from_central
from engine.methods.result import Result
from engine.methods.solver import Solver
from engine.views.formats import counted, digits, joined, money, percent
from engine.views.terms import method_name


def named(name: str) -> str:
    return f"“{name}”"


def choice(alternative: Appraisal) -> str:
    return "building nothing" if alternative.id == EXISTING else named(alternative.name)


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def cost(result: Result) -> str:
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


def broken_limits(alternative: Appraisal, most: int = 2) -> str:
    """Which points break which limits, worst first."""
    units = {"max_interruptions": "interruptions", "max_outage_h": "h without supply"}
    found = [
        f"{named(each.point)} has {digits(each.value)} {units[each.limit]} a year against a limit of {each.allowed:g}"
        + f" in year {each.year}" * (each.year > 1)
        for each in alternative.breaches[:most]
    ]
    return joined(found + ["more limits are broken"] * (len(alternative.breaches) > most))


def limits(comparison: Comparison, most: int = 3) -> str:
    """Why alternatives are infeasible; empty if none is."""
    barred = [each for each in comparison.alternatives if not each.feasible]
    found = [f"{opening(choice(each))} is infeasible: {broken_limits(each, 1)}." for each in barred[:most]]
    return " ".join(found + [f"That also goes for {counted(len(barred) - most, 'other')}."] * (len(barred) > most))


def recommendation(comparison: Comparison) -> str:
    best, currency = comparison.best, comparison.currency
    options = [each for each in comparison.alternatives[1:] if each.feasible]
    if not best.feasible:
        return "No alternative keeps the limits on interruptions, and nor does the existing system."
    if broken := comparison.alternatives[0].breaches:
        when, later = f" in year {broken[0].year}" * (broken[0].year > 1), (best.best_year or 0) > best.start_year
        return (
            f"Build {named(best.name)}: the existing system breaks a limit{when}, and this is the best way to keep it, "
            f"with a net present value of {money(best.npv, currency)}."
        ) + f" It can wait until year {best.best_year}." * later
    if not options and len(comparison.alternatives) > 1:
        return "Keep the existing system: every investment breaks a limit on interruptions."
    if not options:
        return "The case has no investment to weigh against that."
    if best.id == EXISTING:
        closest = max(options, key=lambda each: each.npv)
        return (
            f"No {'feasible ' * bool(limits(comparison))}investment pays: the closest, {named(closest.name)}, "
            f"has a net present value of {money(closest.npv, currency)}."
        )
    if best.start_year > 1:
        return f"Build {named(best.name)} for year {best.start_year}: it is worth {money(best.npv, currency)}."
    if best.net_benefit <= 0:
        return f"{named(best.name)} pays best, though not in its first year: it is worth {money(best.npv, currency)}."
    return f"Build {named(best.name)}: it saves {money(best.net_benefit, currency)} a year after its own cost."


def agreement(winners: Mapping[str, Appraisal]) -> str:
    """Whether the methods pick the same alternative."""
    methods: dict[str, list[str]] = {}
    for method, winner in winners.items():
        methods.setdefault(choice(winner), []).append(method_name(method).lower())
    if len(methods) == 1:
        return f"The {joined(*methods.values())} methods agree."
    picks = "; ".join(f"{winner} by {joined(names)}" for winner, names in methods.items())
    return f"The winner depends on the method: {picks}."


def robustness(sweep: Sweep) -> tuple[str, str]:
    """Whether the scenarios pick the same alternative, and the exceptions."""
    wins: dict[str, list[str]] = {}
    ignored = [name for name, found in sweep.comparisons.items() if found.applied == "not"]
    for scenario, winner in sweep.winners.items():
        if scenario not in ignored or len(ignored) == len(sweep.winners):
            wins.setdefault(choice(winner), []).append(named(scenario))
    left_out = f"This method cannot apply {joined(map(named, ignored))}." if ignored else ""
    (leader, won), *others = sorted(wins.items(), key=lambda item: -len(item[1]))
    total = sum(map(len, wins.values()))
    if not others:
        every = {1: "the only scenario", 2: "both scenarios"}.get(total, f"all {total} scenarios")
        return f"{opening(leader)} wins in {every}{' applied' * bool(ignored)}.", left_out
    rest = "; ".join(
        f"{winner} wins in {joined(names) if len(names) < 3 else f'{len(names)} others'}" for winner, names in others
    )
    headline = f"The winner depends on the scenario: {leader} wins {len(won)} of {total}."
    return headline, f"{opening(rest)}. {left_out}".strip()


def least_regret(sweep: Sweep, currency: str) -> str:
    place = sweep.alternatives.index(sweep.safest)
    worst = sweep.worst_regret[place]
    if not sweep.values("feasible")[:, place].all():
        return "No choice keeps the limits on interruptions in every scenario."
    if not worst:
        return "No scenario would make you regret that choice."
    return (
        f"The safest choice is {choice(sweep.safest)}: at worst it gives up {money(worst, currency)} "
        "of net present value against a scenario's winner."
    )


def cost_across(results: Mapping[str, Result]) -> str:
    low, high = (pick(results, key=lambda name: results[name].eic) for pick in (min, max))
    currency = results[low].currency
    if results[low].eic == results[high].eic:
        return cost(results[low])
    return (
        f"The yearly cost runs from {money(results[low].eic, currency)} in {named(low)} "
        f"to {money(results[high].eic, currency)} in {named(high)}."
    )


def not_applied(solver: Solver, scenarios: Mapping[str, Scenario], methods: Iterable[str]) -> str:
    """Which scenarios have settings that leave the existing system's yearly cost alone, by some methods."""

    def is_idle(scenario: Scenario, method: str) -> bool:
        return any(each.owner == "scenario" for each in solver.in_scenario(scenario).idle(method, EXISTING, "year"))

    found: dict[tuple[str, ...], list[str]] = {}
    for method in methods:
        idle = [name for name, each in scenarios.items() if is_idle(each, method)]
        if idle:
            found.setdefault(tuple(idle), []).append(method_name(method).lower())
    return " ".join(
        f"The {joined(own)} cost of a year takes up only some or none of the settings of {joined(map(named, names))}."
        for names, own in found.items()
    )


def _against(value: float, reference: float) -> str:
    if abs(value - reference) <= 5e-5 * reference:
        return "the same as"
    if not reference:
        return "more than"
    return f"{percent(abs(value / reference - 1))} {'more' if value > reference else 'less'} than"


def methods(results: Mapping[str, Result]) -> str:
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


def timing(result: Result) -> str:
    """When the cost arises."""
    slots = result.cost_by_slot()
    months, days, hours = slots.sum((1, 2)), slots.sum((0, 2)), slots.sum((0, 1))
    peaks = [
        text
        for values, text in (
            (months, f"in {calendar.month_name[months.argmax() + 1]}"),
            (days, f"on {calendar.day_name[days.argmax()]}s"),
            (hours, f"from {hours.argmax():02d}:00 to {hours.argmax() + 1:02d}:00"),
        )
        if values.max() > 1.001 * values.min()
    ]
    if not peaks:
        return "The cost is spread evenly: nothing here varies with the month, the weekday or the hour."
    return f"Interruptions cost most {joined(peaks)}."


def concentration(result: Result) -> str:
    slots = result.cost_by_slot().ravel()
    slots.sort()
    share = float(ratio(slots[-len(slots) // 10 :].sum(), slots.sum()))
    return f"The costliest tenth of the year's hours holds {percent(share)} of the cost."


def contents(case: Case) -> str:
    """What a case holds."""
    supply = [
        counted(len(case[table].ids), *nouns)
        for table, nouns in (("branches", ("branch", "branches")), ("switches", ("switch", "switches")))
        if len(case[table])
    ] + [counted(len(case["events"].ids), "failure event")] * bool(len(case["events"]))
    supply += [counted(int(case["units"]["count"].sum()), "generating unit")] * bool(len(case["units"]))
    points = counted(len(case["delivery_points"].ids), "delivery point")
    return f"{case.name} has {joined([points, *supply])}."


def margin(comparison: Comparison, fuzzy: Comparison) -> str:
    """How safely the winner pays."""
    best, currency = comparison.best, comparison.currency
    if barred := limits(comparison):
        return barred
    if best.id == EXISTING:
        later = max(comparison.alternatives, key=lambda each: each.best_year_npv or 0)
        if later.best_year:
            return (
                f"Started in year {later.best_year} instead, {named(later.name)} would pay, "
                f"with a net present value of {money(later.best_year_npv, currency)}."
            )
        return "Keeping the existing system costs least."
    found = f"Its net present value is {money(best.npv, currency)}"
    if best.break_even_iear is not None and best.break_even_iear > 0:
        found += f", and it pays as long as a kWh lost costs more than {money(best.break_even_iear, currency)}"
    return f"{found}. With uncertain inputs it is {percent(fuzzy[best.id].certainty)} certain to pay."


def certainties(fuzzy: Comparison) -> str:
    shares = (f"{named(each.name)} {percent(each.certainty)}" for each in fuzzy.alternatives[1:])
    return f"The degree of certainty is the share of the area above zero: {joined(shares)}."
