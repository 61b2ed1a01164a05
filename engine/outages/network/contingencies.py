"""Rates and durations for a network's traced outcomes: which elements bring each about, and how often."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, Numbering, matches, ratio, texts
from engine.outages.network.elements import ACTIVE, FAULT, PLANNED, TEMPORARY, Elements
from engine.outages.network.fault_outcomes import LASTING, MOST_MEMBERS
from engine.outages.network.trace import Trace
from engine.outages.outages import YEAR_H, stacked, taken


@dataclass(frozen=True, eq=False)
class Contingencies:
    """Some elements that bring an outcome about."""

    outcome: Array
    members: Array  # by contingency and member: an element, or −1
    rate: Array  # per year
    last: Array  # the element that fails last, and so gives it its time profiles
    longest_h: Array  # no point waits longer for switching
    pace: Array  # multiplies the switching times
    other_h: Array  # the lasting outage that a passing fault meets, whose end also ends the wait; or infinity
    thinned: Array  # whether the rate is for all of `longest_h`, and a point's own is for its wait alone

    @classmethod
    def of(
        cls, outcome: Array, members: Array, rate: Array, last: Array, longest_h: Array, pace: Array
    ) -> "Contingencies":
        """Single outages or cut sets, in which no transient fault meets another outage."""
        other_h, thinned = np.full(len(outcome), np.inf), np.zeros(len(outcome), bool)
        return cls(outcome, members, rate, last, longest_h, pace, other_h, thinned)


def overlap_h(*hours: Array) -> Array:
    """The mean hours for which some outages overlap: 1/r = Σ 1/r_k (Billinton and Allan). Elementwise."""
    return ratio(1.0, sum(ratio(1.0, each, np.inf) for each in hours), np.inf)


def _members(trace: Trace, elements: Elements, felt: Array) -> tuple[Array, Array]:
    """(outcome, members) for every choice of an element at each of an outcome's sites."""
    outcomes, size = trace.outcomes, max(elements.site.max(initial=0), 0) + 1
    lasting = np.flatnonzero(np.isin(elements.mode, (FAULT, PLANNED)))
    key = np.append(elements.mode * size + elements.site, LASTING * size + elements.site[lasting])
    order = np.argsort(key, kind="stable")
    key, element = key[order], np.append(np.arange(len(elements.site)), lasting)[order]
    wanted = np.flatnonzero(felt | (outcomes.sites[:, 1] < 0))
    which, row = matches(key, outcomes.mode[wanted] * size + outcomes.sites[wanted, 0])
    outcome, members = wanted[which], np.column_stack([element[row], np.full((len(row), MOST_MEMBERS - 1), -1)])
    for turn in range(1, MOST_MEMBERS):
        site = outcomes.sites[outcome, turn]
        if (site >= 0).any():
            more, done = np.flatnonzero(site >= 0), np.flatnonzero(site < 0)
            which, row = matches(key, LASTING * size + site[more])
            kept = np.append(done, more[which])
            outcome, members = outcome[kept], members[kept]
            members[len(done) :, turn] = element[row]
    return outcome, members


def _cut_sets(
    outcome: Array, members: Array, rate: Array, hours: Array, pace: Array, planned: Array
) -> list[Contingencies]:
    """After Billinton and Allan, with a term λ_k · Π (λ_j·r_j / 8760) for each member k that can fail last.

    `outcome` and `members` are by cut set. The rest are by element, with `rate` λ per year and `hours` r.
    """
    is_planned = planned[members]
    members = np.take_along_axis(
        members, np.argsort(np.where(members < 0, 2 * len(rate), is_planned * len(rate) + members), axis=1), axis=1
    )
    outcome, members = outcome[is_planned.sum(axis=1) < 2], members[is_planned.sum(axis=1) < 2]
    is_planned, own_h, found = planned[members], hours[members], []
    work_h = np.where(is_planned, own_h, 0).sum(axis=1, keepdims=True)
    # Maintenance never starts during an outage, so a fault before the last must begin within it.
    out_h = np.where(is_planned | ~is_planned.any(axis=1, keepdims=True), own_h, overlap_h(own_h, work_h))
    down = np.where(members < 0, 1.0, rate[members] * np.where(members < 0, 0, out_h) / YEAR_H)
    longest_h = overlap_h(*own_h.T)
    for turn, last in enumerate(members.T):
        yearly = rate[last] * np.delete(down, turn, axis=1).prod(axis=1)
        each = Contingencies.of(outcome, members, yearly, last, longest_h, pace[last])
        found.append(taken(each, (last >= 0) & ~planned[last]))
    return found


def contingencies_of(
    trace: Trace, elements: Elements, felt: Array, rate_factor: Array, duration_factor: Array
) -> Contingencies:
    """Single outages, and the overlaps that are `felt`, which is by outcome.

    The factors are by element: the multipliers that act within overlaps.
    """
    outcome, members = _members(trace, elements, felt)
    first, second = members[:, 0], members[:, 1]
    mode = trace.outcomes.mode[outcome]
    alone = Contingencies.of(outcome, members, elements.rate[first], first, elements.hours[first], np.ones(len(first)))
    found = [taken(alone, second < 0)]
    if (second >= 0).any():
        rate, hours = np.append(elements.rate * rate_factor, 0), np.append(elements.hours * duration_factor, np.inf)
        pace, planned = np.append(duration_factor, 1), np.append(elements.mode == PLANNED, False)
        found += _cut_sets(outcome[mode == LASTING], members[mode == LASTING], rate, hours, pace, planned)
        passing = taken(alone, (second >= 0) & (mode != LASTING))
        fault, out = passing.members[:, 0], passing.members[:, 1]
        passing = replace(passing, longest_h=hours[fault], pace=pace[fault], other_h=hours[out])
        both = rate[fault] * rate[out] / YEAR_H
        meanwhile = replace(passing, rate=both * hours[fault], last=out, thinned=np.ones(len(out), bool))
        found.append(replace(passing, rate=both * hours[out]))
        found.append(taken(meanwhile, ~planned[out] & (elements.mode[fault] != TEMPORARY)))
    contingencies = stacked(found)
    return replace(contingencies, rate=contingencies.rate * trace.outcomes.chance[contingencies.outcome])


def names_of(trace: Trace, elements: Elements, contingencies: Contingencies, switch_ids: Array) -> Array:
    """Such as "Line 1 (Q1 stuck) + T6 (maintenance)". A single outage with no note has its element's name."""
    first, mode = contingencies.members[:, 0], elements.mode[contingencies.members[:, 0]]
    stuck, overlaps = trace.outcomes.stuck[contingencies.outcome], contingencies.members[:, 1] >= 0
    names = elements.name[first]
    noted = np.flatnonzero((stuck > 0) | (mode == ACTIVE) | np.isfinite(contingencies.other_h))

    def note(mode: int, stuck: int, overlaps: bool) -> str:
        notes = []
        if mode == ACTIVE:
            notes.append("active fault")
        elif mode == TEMPORARY and overlaps:
            notes.append("temporary")
        if stuck:
            notes.append(f"{' and '.join(sorted(switch_ids[list(trace.stuck[stuck])]))} stuck")
        return f" ({', '.join(notes) or 'until isolated'})"

    notes = Numbering[str]()
    number = notes.numbers(note, mode[noted], stuck[noted], overlaps[noted])
    names[noted] += texts(notes.items)[number]
    for member in contingencies.members.T[1:]:
        some = np.flatnonzero(member >= 0)
        during = np.where(elements.mode[member[some]] == PLANNED, texts(" (maintenance)"), texts(""))
        names[some] += " + " + elements.name[member[some]] + during
    return names
