"""A selection in words."""

from collections.abc import Sequence

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.pointing.fault import BranchFault, Group
from engine.appraisal.pointing.measures import LINES, Wish
from engine.appraisal.pointing.point import PointCosts
from engine.appraisal.pointing.prices import Price
from engine.appraisal.pointing.proposal import Proposal
from engine.appraisal.pointing.selection import Selection
from engine.appraisal.pointing.switching import Device, Restoration
from engine.case.case import EXISTING
from engine.views.common.formats import counted, joined, money, named, opening, percent, power, spoken
from engine.views.common.terms import method_name
from engine.views.investments.sentences import broken_limits, worth_in_brief

NOUNS = {"branch": "Branch", "point": "Delivery point", "switch": "Switch", "node": "Node"}
MEASURES = {
    "recloser": "Recloser",
    "breaker": "Breaker",
    "fuse": "Fuse",
    "disconnector": "Disconnector",
    "remote_control": "Remote control",
    "cable": "Cable",
    "open_point": "Open point",
    "tie": "Tie",
    "parallel": "Parallel line",
}


def selection_name(selection: Selection) -> str:
    return f"{NOUNS[selection.kind]} {named(selection.id)}"


def duration(hours: float) -> str:
    if 0 < hours < 1 / 60:
        return f"{hours * 3600:.3g} s"
    return f"{hours * 60:.3g} min" if 0 < hours < 1 else f"{float(f'{hours:.3g}'):,g} h"


def stand_in(chosen: str, used: str) -> str:
    """Empty unless the figures are by another method than the chosen one."""
    if chosen == used:
        return ""
    return (
        f"These figures are by the {method_name(used).lower()} method, as {method_name(chosen)} gives no such detail."
    )


def _device(device: Device, with_kind: bool = False) -> str:
    if device.kind == "assumed":
        return f"the breakers assumed on {named(device.name)}"
    if device.kind == "source":
        return f"the supply at {named(device.name)}"
    return f"the {device.kind} {named(device.name)}" if with_kind else named(device.name)


def _few(names: Sequence[str], most: int = 3) -> str:
    return joined(names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"])


def fault_cost(fault: BranchFault, currency: str) -> str:
    return f"Its outages cost {money(fault.eic, currency)} a year."


def what_trips(fault: BranchFault) -> str:
    if not fault.tripped:
        return "It has no lasting faults of its own: it has no failure rate, or no supply."
    start = (
        f"A lasting fault, {spoken(fault.rate)} a year, trips {_few([_device(each, True) for each in fault.tripped])}"
    )
    if not fault.groups:
        return f"{start}, and nobody is cut off."
    points = sum(len(each.points) for each in fault.groups)
    return f"{start} and cuts off {counted(points, 'delivery point')}."


def who(group: Group) -> str:
    """Such as "30 min: 3 points, 120 customers, 400 kW"."""
    points = joined(map(named, group.points)) if len(group.points) <= 2 else counted(len(group.points), "point")
    customers = [counted(round(group.customers), "customer")] if group.customers else []
    return f"{duration(group.hours)}: {', '.join([points, *customers, power(group.kw)])}"


def _switching(way: Restoration) -> str:
    acts = (("open", way.opens), ("close", way.closes))
    found = ", ".join(f"{verb} {_few([_device(each) for each in own])}" for verb, own in acts if own)
    return found if way.closes else ", ".join(filter(None, [found, "switch back on"]))


def how_back(group: Group) -> str:
    if group.by_repair:
        return "Wait for the repair"
    ways = group.restorations
    found = "; or ".join(_switching(each) for each in ways[:2]) + ("; or use another tie" if ways[2:] else "")
    return opening(found) + (", if the load fits" if any(each.limited for each in ways) else "")


def otherwise(group: Group) -> str:
    """Empty if the wait is sure."""
    if not (others := group.other_hours):
        return ""
    span = duration(others[0]) + (f" to {duration(others[-1])}" if others[1:] else "")
    share = f"{'at least ' if group.points[1:] else ''}{percent(group.chance)}"
    return f"That holds in {share} of faults; otherwise {span}."


def fault_notes(fault: BranchFault) -> list[str]:
    found = []
    if any(each.kind in ("overlap", "overload") and each.eic for each in fault.parts):
        found.append("An outage shared with another component counts in full for each.")
    if fault.common_modes:
        found.append(f"It is also taken out by {_few([named(each) for each in fault.common_modes])}, counted apart.")
    return found


def point_cost(costs: PointCosts, currency: str) -> str:
    if not len(costs.terms):
        return "No failure costs it anything."
    cause, cost = next(iter(costs.causes.items()))
    return (
        f"Interruptions here cost {money(costs.eic, currency)} a year, "
        f"of which {named(str(cause))} causes {percent(cost / costs.eic)}."
    )


def calculation_notes(costs: PointCosts, most: int) -> list[str]:
    """What a reader needs to check the first terms."""
    shown = costs.terms.head(most)
    found = [
        "Rate × load × cost per kW at that duration × factor for timing. The cost per kW is for the time that the "
        "survey asked about. The factor takes it, and the load, to the hours of the year in which failures come."
    ]
    if (shown["notice"] != 1).any():
        found.append("Planned work has a further factor for notice.")
    if shown["partial"].any():
        found.append("Where part of the load keeps its supply, the factor also holds the share that is lost.")
    return found


def wish_name(wish: Wish) -> str:
    """Such as "Recloser on L18 at N2"."""
    name = MEASURES[wish.kind]
    if wish.kind in LINES:
        return f"{name} from {wish.node} to {wish.to_node}"
    if wish.kind == "cable":
        return f"{name} on {wish.branch}"
    if wish.kind == "open_point":
        return f"{name} moved from {wish.closes} to {wish.branch} at {wish.node}"
    return f"{name} on {wish.branch} at {wish.node}"


def price_source(listed: Price, used: Price, currency: str) -> str:
    if used.investment != listed.investment:
        return "The investment is your own figure."
    if not listed.is_placeholder:
        return "The price is from the case's price list."
    read_as = "" if currency == "NOK" else f", read as {currency or 'the money of the case'} with no conversion"
    return f"The price is an illustrative placeholder in NOK{read_as}. Type your own."


def proposal_worth(comparison: Comparison, proposal: Proposal) -> tuple[str, str]:
    """The net benefit as a title, and its grounds."""
    own, currency = comparison.alternatives[-1], comparison.currency
    title, grounds = worth_in_brief(comparison, own.id)
    found = [grounds, f"Net present value: {money(own.npv, currency)}."]
    if proposal.on != EXISTING:
        base = comparison[proposal.on]
        found.insert(
            0,
            f"This is for {named(base.name)} and the measure together, kept as a new alternative. "
            f"Without the measure it is {money(base.net_benefit, currency, signed=True)}.",
        )
    if not own.feasible:
        found.append(f"It is infeasible: {broken_limits(own, 1)}.")
    return title, " ".join(found)
