"""What things are called in pages, reports and the terminal, and what they mean."""

from typing import NamedTuple

from engine.views.common.formats import Unit, energy_unit, money_name, money_unit, power_unit


class Term(NamedTuple):
    name: str
    meaning: str

    @property
    def short(self) -> str:
        """The abbreviation in the name, if it has one."""
        return self.name.rpartition("(")[2].removesuffix(")")


METHOD_TERMS = {
    "traditional-reference": Term(
        "Traditional, survey time",
        "Yearly averages, with every interruption priced as if it came at the survey's reference time.",
    ),
    "traditional": Term("Traditional", "Yearly averages of failure rate, duration and cost, multiplied together."),
    "correction-factors": Term(
        "Correction factors", "Yearly averages, corrected by a few factors for what coincides. The hand method."
    ),
    "time-correlated": Term(
        "Time-correlated", "Follows failures, duration, load and cost through each month, weekday and hour."
    ),
    "fuzzy": Term("Fuzzy", "Time-correlated, with a range in place of each uncertain input."),
    "monte-carlo": Term("Monte Carlo", "Simulates many years, drawing each failure's time, duration, load and cost."),
    "chronological": Term(
        "Chronological", "Simulates the calendar: storms bunch faults, outages overlap, and cost accrues hour by hour."
    ),
}
MAIN_METHODS = ("traditional", "time-correlated", "fuzzy")

INDEX_TERMS = {
    "eic": Term("Interruption cost (EIC)", "What customers lose in an average year: Σ rate × load lost × cost per kW."),
    "eens_kwh": Term("Energy not supplied (EENS)", "In an average year: Σ rate × load lost × duration."),
    "epns_kw": Term("Power interrupted (EPNS)", "In an average year: Σ rate × load lost."),
    "saifi": Term("Interruptions (SAIFI)", "For the average customer: Σ interruptions × customers / Σ customers."),
    "saidi_h": Term("Time without supply (SAIDI)", "For the average customer: Σ hours off × customers / Σ customers."),
    "iear": Term("Cost per kWh lost (IEAR)", "Interruption cost / energy not supplied."),
    "interruptions": Term("Interruptions", "How often the point loses supply in an average year."),
    "outage_h": Term("Time without supply", "How long the point is without supply in an average year."),
}

APPRAISAL_TERMS = {
    "investment": Term("Investment", "What it costs to build."),
    "eic": INDEX_TERMS["eic"],
    "annuity": Term("Annuity", "The investment as equal yearly payments: I × i / (1 − (1 + i)^−life)."),
    "annual_cost": Term("Running cost", "What it adds to the yearly cost of operation."),
    "total_cost": Term("Total cost", "Interruption cost + annuity + running cost + any other costs."),
    "net_benefit": Term("Net benefit", "Interruption cost saved − annuity − running cost − any rise in other costs."),
    "break_even_iear": Term("Break-even", "It pays if a kWh not supplied costs more than this."),
    "npv": Term("Net present value (NPV)", "The net benefit of every year in the horizon, discounted to today."),
    "other_cost": Term("Other costs", "Periodic maintenance, losses, and the utility's repairs and lost sales."),
    "benefit_cost_ratio": Term("Benefit-cost ratio", "Discounted savings over discounted costs. Above 1 it pays."),
    "irr": Term("Internal rate of return", "The discount rate at which the net present value is zero."),
    "payback_years": Term("Payback", "Years in service until the undiscounted gains have repaid the investment."),
    "best_year": Term("Best year to build", "The first year in service that gives the highest NPV; 1 is now."),
    "certainty": Term("Certainty that it pays", "The share of the fuzzy net benefit's area that lies above zero."),
}

CORNER_NAMES = ("Lowest possible", "Lowest plausible", "Highest plausible", "Highest possible")

# The sliders that multiply an input.
INPUT_TERMS = {
    "failure_rate": Term("Failure rate", "How often things fail, against the case's data."),
    "duration": Term("Duration", "Repair and switching times, against the case's data."),
    "load": Term("Load", "The customers' load, against the case's data."),
    "cost": Term("Customers' cost", "What an interruption costs the customer, against the survey."),
    "investment": Term("Investment", "What the alternatives cost to build, against the case's data."),
}


def method_name(method: str) -> str:
    return METHOD_TERMS[method].name


def index_unit(index: str, values: list[float | None], currency: str) -> Unit:
    """A unit that fits some values of an index. All but the IEAR are per year."""
    fitted = {"eic": money_unit(values, currency), "eens_kwh": energy_unit(values), "epns_kw": power_unit(values)}
    fixed = {"saidi_h": "h", "outage_h": "h", "iear": f"{money_name(currency)}/kWh"}
    return fitted.get(index, Unit(1, fixed.get(index, "")))


def unit_label(index: str, unit: Unit) -> str:
    return unit.name if index == "iear" else unit.per_year if unit.name else "a year"
