"""What an investment is worth over its life, in words."""

from engine.appraisal.cost_benefit import Comparison
from engine.case.case import EXISTING
from engine.views.common.formats import money, named, spoken
from engine.views.investments.sentences import broken_limits


def lifetime_summary(comparison: Comparison, alternative: str) -> str:
    """What an alternative is worth over its life, when to build it, and whether it keeps the limits."""
    own, currency = comparison[alternative], comparison.currency
    limits = [] if own.feasible else [f"It is infeasible: {broken_limits(own)}."]
    if alternative == EXISTING:
        return " ".join([f"The existing system costs {money(own.total_cost, currency)} a year.", *limits])
    start = f"in service from year {own.start_year}"
    found = [f"{named(own.name)}, {start}, has a net present value of {money(own.npv, currency)}."]
    if own.payback_years is not None:
        years = spoken(round(own.payback_years, 1) if own.payback_years >= 1 else own.payback_years)
        subject = "Before discounting, it repays" if own.npv < 0 else "It repays"
        found.append(f"{subject} its investment in {years} {'year' if years == '1' else 'years'}.")
    if own.best_year is None:
        found.append("It pays in no start year within the horizon.")
    elif own.best_year == own.start_year:
        found.append(f"Year {own.best_year} is the best start.")
    else:
        found.append(f"Year {own.best_year} is the best start, and gives {money(own.best_year_npv, currency)}.")
    return " ".join([*found, *limits])
