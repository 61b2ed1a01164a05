"""Short, long and planned interruptions, the regulators' indices, and the components that cause the cost."""

import pandas as pd

from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.formats import digits, minutes, money, named, spoken
from engine.views.common.outline import Exhibit, Section
from engine.views.common.tables import with_index_headers
from engine.views.common.terms import Term
from engine.views.costs.charts import costliest_chart

RELIABILITY_TERMS = {
    "saifi_long": (Term("Long interruptions", "Those of over {limit}, for the average customer."), "a year"),
    "maifi": (Term("Short interruptions (MAIFI)", "Those of at most {limit}, for the average customer."), "a year"),
    "caidi_h": (Term("Length of one (CAIDI)", "The hours of long interruptions over their number."), "h"),
    "cml": (Term("Minutes lost (CML)", "In long interruptions, for the average customer."), "a year"),
    "ci": (Term("Customer interruptions (CI)", "Long interruptions for each 100 customers."), "a year"),
    "saidi_long_h": (Term("Time in long interruptions", "For the average customer."), "h a year"),
    "saidi_short_h": (Term("Time in short interruptions", "For the average customer."), "h a year"),
    "asai": (Term("Availability (ASAI)", "1 − SAIDI / 8760."), ""),
    "saifi_planned": (Term("Planned interruptions", "For the average customer."), "a year"),
    "saidi_planned_h": (Term("Time in planned interruptions", "For the average customer."), "h a year"),
}


def _shown(key: str, value: float | None) -> str:
    return f"{value:.7f}" if key == "asai" and value is not None else digits(value)


def reliability_section(solver: Solver, method: str, alternative: str) -> Section:
    result = solver.detailed(method, alternative)
    found, components = result.reliability, result.components
    limit = minutes(solver.case.setting("short_interruption_min"))
    values = {
        Term(term.name, term.meaning.format(limit=limit)): (_shown(key, found[key]), unit)
        for key, (term, unit) in RELIABILITY_TERMS.items()
    }
    rows = [(term.name, f"{number} {unit}".strip(), term.meaning) for term, (number, unit) in values.items()]
    details = []
    if len(components) and components["eic"].iloc[0]:
        worst = components.iloc[0]
        details.append(
            f"The costliest component is {named(worst['id'])}, at {money(worst['eic'], result.currency)} a year."
        )
    if components["eic"].sum() > 1.001 * result.eic:
        details.append("A failure of several components counts in full for each.")
    chart = costliest_chart(components, result.currency, style.METHOD_COLOURS[method])
    return Section(
        "Reliability",
        f"The average customer has {spoken(found['saifi_long'])} long and {spoken(found['maifi'])} short "
        "interruptions a year.",
        details,
        [
            Exhibit("Components that cause most cost", chart),
            Exhibit("Reliability indices", pd.DataFrame(rows, columns=["Index", "Value", "Meaning"])),
            Exhibit("By component", with_index_headers(components, "Component", result.currency), page=False),
        ],
        dict(list(values.items())[:4]),
    )
