"""A suggestion in words."""

from collections import Counter

from engine.appraisal.suggest.suggestion import Measure, Plan, Suggestion
from engine.views.common.formats import counted, money

_NAMES = {
    "disconnector": "Disconnector",
    "remote_control": "Remote control",
    "fuse": "Fuse",
    "breaker": "Breaker",
    "cable": "Cable",
    "tie": "Tie",
    "local_generation": "Local generation",
    "recloser": "Recloser",
    "open_point": "Open point",
}


def measure_name(measure: Measure) -> str:
    """Such as "Breaker on L18 at N2"."""
    name = _NAMES[measure.kind]
    if measure.kind == "tie":
        cells = {row.get("column"): row.get("value") for row in measure.rows if row["table"] == "branches"}
        if cells.keys() >= {"from_node", "to_node"}:
            return f"{name} from {cells['from_node']} to {cells['to_node']}"
    if measure.kind == "open_point":
        return f"{name} moved from {measure.rows[0]['id']} to {measure.rows[-1]['id']}"
    places = (("on", measure.branch), ("at", measure.delivery_point or measure.node))
    return " ".join([name, *(f"{word} {place}" for word, place in places if place)])


def plans_by_investment(suggestion: Suggestion) -> list[Plan]:
    """The frontier with the best plan in it, by investment."""
    found = list(suggestion.frontier)
    return sorted(found if suggestion.best in found else [*found, suggestion.best], key=lambda plan: plan.investment)


def plan_name(suggestion: Suggestion, plan: Plan) -> str:
    name = f"{counted(len(plan.measures), 'measure')} for {money(plan.investment, suggestion.currency)}"
    if not plan.measures:
        name = "Build nothing"
    return f"{name} (best)" if plan == suggestion.best else name


def plan_outcome(suggestion: Suggestion, plan: Plan) -> str:
    """What a plan does to the interruption cost, and what is left once it is paid for."""
    currency, net = suggestion.currency, suggestion.net_benefit_of(plan)
    before = money(suggestion.existing_eic, currency)
    if not plan.measures:
        return f"Interruptions go on costing {before} a year."
    change = f"{money(abs(plan.added_cost), currency)} {'more' if plan.added_cost > 0 else 'less'}"
    utility = f", the utility's repairs and other costs {change}" if abs(plan.added_cost) > 1e-9 * plan.eic else ""
    screened = " The sets were found with a simpler model, and the best priced with the full one."
    return (
        f"Interruptions cost {money(plan.eic, currency)} a year instead of {before}{utility}, and the measures "
        f"{money(plan.yearly, currency)} a year: a net {'benefit' if net >= 0 else 'loss'} of "
        f"{money(abs(net), currency)} a year at today's load, and a net present value of {money(plan.npv, currency)}."
    ) + (screened if suggestion.screened else "")


def measure_counts(plan: Plan) -> str:
    """Such as "Fuse × 3, Recloser × 1"."""
    return ", ".join(
        f"{_NAMES[kind]} × {count}" for kind, count in Counter(each.kind for each in plan.measures).items()
    )


def best_found(suggestion: Suggestion) -> str:
    best, currency = suggestion.best, suggestion.currency
    within = "" if suggestion.budget is None else f" within {money(suggestion.budget, currency)}"
    if not best.measures:
        return f"No measure found{within} pays at these prices: keep the existing system."
    what = measure_name(best.measures[0]) if len(best.measures) == 1 else counted(len(best.measures), "measure")
    worth = (
        f"a net benefit of {money(suggestion.net_benefit, currency)} a year"
        if suggestion.net_benefit > 0
        else f"a net present value of {money(best.npv, currency)}"
    )
    return f"Best found{within}: {what}, for {money(best.investment, currency)}, with {worth}."
