"""A plan in words."""

import math
from collections import Counter
from collections.abc import Mapping

from engine.appraisal.plan.choices import Spread
from engine.appraisal.plan.result import Plan
from engine.appraisal.point_limits import Breach
from engine.views.common.formats import counted, joined, money, named, percent, spoken
from engine.views.common.terms import index_unit
from engine.views.plan.terms import KIND_NAMES, budget_name, in_words, reliability_index, year_name

HOW_TO_ADD_CANDIDATES = (
    "Add alternatives on the Investments page, or give branches an installation year and their types a life law and "
    "a replacement price under Case → Edit tables."
)
_MOST_NAMED = 3


def _within(plan: Plan) -> str:
    budgets = set(plan.settings.budgets)
    if len(budgets) > 1:
        return "within each year's budget"
    return "with no limit on the budget" if math.inf in budgets else f"within {budget_name(plan)} a year"


def headline(plan: Plan) -> str:
    built, currency = plan.built, plan.currency
    if not plan.candidates:
        return "There is nothing to plan: this case has no alternatives, and no aged assets with a price."
    if not built:
        limited = "" if min(plan.settings.budgets) == math.inf else f" {_within(plan)}"
        return f"Build nothing: no project that can be built{limited} pays."
    first, last = year_name(built[0][0]), year_name(built[-1][0])
    what = in_words(built[0][1]) if len(built) == 1 else counted(len(built), "project")
    when = f"in {first}" if first == last else f"from {first} to {last}"
    return (
        f"Build {what} {when}, for {money(plan.spent, currency)}: a net present value of {money(plan.npv, currency)}."
    )


def what_is_chosen(plan: Plan) -> str:
    if not plan.candidates:
        return ""
    among = f"{counted(plan.candidates, 'candidate')} over {counted(len(plan.years), 'year')}, {_within(plan)}"
    if not plan.built:
        return f"The plan weighs {among}."
    kinds = Counter(project.kind for _, project in plan.built)
    parts = joined(counted(kinds[kind], name.lower()) for kind, name in KIND_NAMES.items() if kinds[kind])
    return f"The plan takes {parts} from {among}."


def effect(plan: Plan) -> str:
    """In its last year."""
    if not plan.built:
        return ""
    last, index = plan.years[-1], reliability_index(plan)

    def instead(key: str) -> str:
        values = [getattr(last.state, key), getattr(last.without, key)]
        unit = index_unit(key, values, plan.currency)
        return f"{unit(values[0])} instead of {unit(values[1])}"

    name = "SAIDI" if index == "saidi_h" else "the energy not supplied"
    return f"In {year_name(last)} interruptions cost {instead('eic')}, and {name} is {instead(index)}."


def doing_nothing(plan: Plan) -> str:
    first, last = plan.years[0], plan.years[-1]
    now, then = (money(each.without.eic, plan.currency) for each in (first, last))
    if now == then:
        return f"With nothing built, interruptions go on costing {now} a year."
    return f"With nothing built, interruptions cost {now} in {year_name(first)} and {then} in {year_name(last)}."


def _missed(plan: Plan, breach: Breach) -> str:
    value, year = spoken(breach.value), year_name(plan.years[breach.year - 1])
    said = {
        "saifi": f"SAIFI is {value}",
        "saidi_h": f"SAIDI is {value} h",
        "max_interruptions": f"{named(breach.point)} has {value} interruptions",
        "max_outage_h": f"{named(breach.point)} has {value} h without supply",
    }
    return f"{said[breach.limit]} in {year} against {breach.allowed:g}"


def targets_outcome(plan: Plan) -> str:
    """What meeting the targets costs, or that they are not met. Blank for a plan with none."""
    if not (targets := plan.targets):
        return ""
    settings = plan.settings
    asked = [
        *([f"SAIFI at most {settings.saifi:g}"] if settings.saifi is not None else []),
        *([f"SAIDI at most {settings.saidi_h:g} h"] if settings.saidi_h is not None else []),
        *(["the points' limits"] if settings.keeps_limits else []),
    ]
    what = f"the targets ({joined(asked)}, from {year_name(plan.years[settings.targets_from - 1])})"
    if targets.met and targets.cost:
        return f"Meeting {what} costs {money(targets.cost, plan.currency)} of net present value."
    if targets.met:
        return f"The plan meets {what} at no extra cost."
    verdict = "No plan was found that meets" if targets.nearest is None else "No plan of these candidates can meet"
    worst = list({(each.point, each.limit): None for each in targets.missed})[:2]
    missed = (next(each for each in targets.missed if (each.point, each.limit) == own) for own in worst)
    nearest = f" The nearest plan misses by about {percent(targets.nearest)}." if (targets.nearest or 0) > 0.005 else ""
    return (
        f"{verdict} {what} {_within(plan)}. The plan shown disregards them: "
        f"{joined(_missed(plan, each) for each in missed)}.{nearest}"
    )


def misses_targets(plan: Plan) -> bool:
    return bool(plan.targets and not plan.targets.met)


def what_budgets_buy(plans: Mapping[float, Plan], own: Plan) -> str:
    """`plans` are by rising budget, and `own` is one of them unless only some of its years have a budget."""
    found = list(plans.values())
    place = next((at for at, each in enumerate(found) if each.settings == own.settings), None)
    if place is None:
        return f"With no limit in any year, the net present value is {money(found[-1].npv, own.currency)}."
    smaller = [each for each in found[:place] if each.npv < own.npv - 1e-6 * abs(own.npv)]
    larger = [each for each in found[place + 1 :] if each.npv > own.npv + 1e-6 * abs(own.npv)]
    # A plan that disregards its targets is worth more for that alone.
    smaller, larger = (
        [each for each in some if misses_targets(each) == misses_targets(own)] for some in (smaller, larger)
    )
    said = []
    if larger:
        gain = money(larger[0].npv - own.npv, own.currency)
        said.append(f"A budget of {budget_name(larger[0])} a year adds {gain} of net present value.")
    elif place + 1 < len(found) and all(misses_targets(each) == misses_targets(own) for each in found[place:]):
        said.append(f"A larger budget, up to {budget_name(found[-1])} a year, adds no net present value.")
    if smaller:
        loss = money(own.npv - smaller[-1].npv, own.currency)
        said.append(f"A budget of {budget_name(smaller[-1])} a year gives up {loss} of net present value.")
    meeting = [each for each in found if each.targets and each.targets.met]
    if meeting and len(meeting) < len(found):
        least = budget_name(meeting[0])
        said.append(f"The smallest of these budgets that meets the targets is {named(least)}.")
    return " ".join(said) or "None of the other budgets that were tried gives a better plan, or a worse one."


def across(spread: Spread) -> str:
    """The worth of the plan that is shown, whichever scenario comes true."""
    currency, npv = spread.plan.currency, {name: each.npv for name, each in spread.scenarios.items()}
    low, high = min(npv, key=npv.__getitem__), max(npv, key=npv.__getitem__)
    span = f"ranges from {money(npv[low], currency)} in {named(low)} to {money(npv[high], currency)} in {named(high)}"
    if money(npv[low], currency) == money(npv[high], currency):
        span = f"is {money(npv[low], currency)} in every scenario"
    if spread.expected_npv is None:
        return f"This plan's net present value {span}."
    return f"This plan's expected net present value is {money(spread.expected_npv, currency)}. It {span}."


def across_details(spread: Spread) -> list[str]:
    chosen, scenarios = spread.always_chosen, spread.scenarios
    names = [in_words(each) for each in chosen[:_MOST_NAMED]]
    names += [f"{len(chosen) - _MOST_NAMED:,} more"] if len(chosen) > _MOST_NAMED else []
    said = [
        f"Every scenario's own best plan builds {joined(names)}."
        if chosen
        else "No project is in every scenario's own best plan."
    ]
    if unplanned := [named(name) for name, each in scenarios.items() if not each.best]:
        said.append(f"That leaves out {joined(unplanned)}, where no plan can be made.")
    if over := [named(name) for name, each in scenarios.items() if not each.fits]:
        said.append(f"The plan shown breaks the budget in {joined(over)}.")
    if spread.expected_npv is None:
        said.append("No scenario has a probability, so there is no expected value.")
    return said
