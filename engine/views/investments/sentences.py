"""The recommendation and its grounds, in words."""

from engine.appraisal.cost_benefit import Appraisal, Comparison, compare
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.views.common.formats import counted, joined, money, named, opening, percent, spoken
from engine.views.costs.sentences import yearly_cost


def choice(alternative: Appraisal) -> str:
    return choice_named(alternative.id, alternative.name)


def choice_named(alternative: str, name: str) -> str:
    return "building nothing" if alternative == EXISTING else named(name)


def _in_year(year: int) -> str:
    return f" in year {year}" if year > 1 else ""


def broken_limits(alternative: Appraisal, most: int = 2) -> str:
    """Which points break which limits, worst first."""
    units = {"max_interruptions": "interruptions", "max_outage_h": "h without supply"}
    found = [
        f"{named(each.point)} has {spoken(each.value)} {units[each.limit]} a year against a limit of {each.allowed:g}"
        + _in_year(each.year)
        for each in alternative.breaches[:most]
    ]
    if len(alternative.breaches) > most:
        found.append("more limits are broken")
    return joined(found)


def why_infeasible(comparison: Comparison, most: int = 3) -> str:
    """Empty if every alternative is feasible."""
    barred = [each for each in comparison.alternatives if not each.feasible]
    found = [f"{opening(choice(each))} is infeasible: {broken_limits(each, 1)}." for each in barred[:most]]
    if len(barred) > most:
        found.append(f"That also goes for {counted(len(barred) - most, 'other')}.")
    return " ".join(found)


def decision(solver: Solver, method: str) -> str:
    """The verdict that heads the pages, the reports and the terminal; with nothing to choose from, also the cost."""
    comparison = compare(solver, method)
    found = recommendation(comparison)
    return found if len(comparison.alternatives) > 1 else f"{yearly_cost(solver.run(method))} {found}"


def recommendation(comparison: Comparison) -> str:
    best, currency = comparison.best, comparison.currency
    options = [each for each in comparison.alternatives[1:] if each.feasible]
    if not best.feasible:
        return "No alternative keeps the limits on interruptions, and nor does the existing system."
    if broken := comparison.alternatives[0].breaches:
        wait = f" It can wait until year {best.best_year}." if (best.best_year or 0) > best.start_year else ""
        return (
            f"Build {named(best.name)}: the existing system breaks a limit{_in_year(broken[0].year)}, and this is the "
            f"best way to keep it, with a net present value of {money(best.npv, currency)}.{wait}"
        )
    if not options and len(comparison.alternatives) > 1:
        return "Keep the existing system: every investment breaks a limit on interruptions."
    if not options:
        return "The case has no investment to weigh against that."
    if best.id == EXISTING:
        closest = max(options, key=lambda each: each.npv)
        investment = "feasible investment" if why_infeasible(comparison) else "investment"
        return (
            f"No {investment} pays: the closest, {named(closest.name)}, "
            f"has a net present value of {money(closest.npv, currency)}."
        )
    if best.start_year > 1:
        return f"Build {named(best.name)} for year {best.start_year}: it is worth {money(best.npv, currency)}."
    if best.net_benefit <= 0:
        return f"{named(best.name)} pays best, though not in its first year: it is worth {money(best.npv, currency)}."
    return f"Build {named(best.name)}: it saves {money(best.net_benefit, currency)} a year after its own cost."


def safety_margin(comparison: Comparison, fuzzy: Comparison) -> str:
    """How safely the winner pays."""
    best, currency = comparison.best, comparison.currency
    if barred := why_infeasible(comparison):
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


def worth_in_brief(comparison: Comparison, chosen: str) -> tuple[str, str]:
    """One alternative's net benefit as a title, and what it saves and costs."""
    own, currency = comparison[chosen], comparison.currency
    saved = comparison.alternatives[0].eic - own.eic
    charge = own.annuity + own.annual_cost + own.other_cost - comparison.alternatives[0].other_cost
    return (
        f"Net benefit: {money(own.net_benefit, currency, signed=True)} a year",
        f"It {'saves' if saved >= 0 else 'adds'} {money(abs(saved), currency)} a year in interruption cost. "
        f"Paying off {money(own.investment, currency)} and running it costs {money(charge, currency)} a year.",
    )
