"""Rates and durations for a network's traced endings: which elements bring each about, and how often."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, Numbering, matches, ratio, texts
from engine.outages.network.elements import ACTIVE, FAULT, PLANNED, TEMPORARY, Elements
from engine.outages.network.endings import LASTING, MOST_MEMBERS
from engine.outages.network.trace import Trace
from engine.outages.outages import YEAR_H, stacked, taken


@dataclass(frozen=True, eq=False)
class Occasions:
    """Some elements that bring an ending about."""

    ending: Array
    members: Array  # by occasion and member: an element, or −1
    rate: Array  # per year
    last: Array  # the element that fails last, and so gives it its time profiles
    longest_h: Array  # no point waits longer for switching
    pace: Array  # multiplies the switching times
    other_h: Array  # the lasting outage that a passing fault meets, whose end also ends the wait; or infinity
    thinned: Array  # whether the rate is for all of `longest_h`, and a point's own is for its wait alone

    @classmethod
    def of(cls, ending: Array, members: Array, rate: Array, last: Array, longest_h: Array, pace: Array) -> "Occasions":
        """Single outages or cut sets, in which no transient fault meets another outage."""
        other_h, thinned = np.full(len(ending), np.inf), np.zeros(len(ending), bool)
        return cls(ending, members, rate, last, longest_h, pace, other_h, thinned)


def together(*hours: Array) -> Array:
    """The mean time for which some outages overlap: 1/r = Σ 1/r_k."""
    return ratio(1.0, sum(ratio(1.0, each, np.inf) for each in hours), np.inf)


def _members(trace: Trace, elements: Elements, felt: Array) -> tuple[Array, Array]:
    """(ending, members) for every choice of an element at each of an ending's sites."""
    endings, size = trace.endings, max(elements.site.max(initial=0), 0) + 1
    lasting = np.flatnonzero(np.isin(elements.mode, (FAULT, PLANNED)))
    key = np.append(elements.mode * size + elements.site, LASTING * size + elements.site[lasting])
    order = np.argsort(key, kind="stable")
    key, element = key[order], np.append(np.arange(len(elements.site)), lasting)[order]
    wanted = np.flatnonzero(felt | (endings.sites[:, 1] < 0))
    which, row = matches(key, endings.mode[wanted] * size + endings.sites[wanted, 0])
    ending, members = wanted[which], np.column_stack([element[row], np.full((len(row), MOST_MEMBERS - 1), -1)])
    for turn in range(1, MOST_MEMBERS):
        site = endings.sites[ending, turn]
        if (site >= 0).any():
            more, done = np.flatnonzero(site >= 0), np.flatnonzero(site < 0)
            which, row = matches(key, LASTING * size + site[more])
            kept = np.append(done, more[which])
            ending, members = ending[kept], members[kept]
            members[len(done) :, turn] = element[row]
    return ending, members


def _cut_sets(ending: Array, members: Array, rate: Array, hours: Array, pace: Array, planned: Array) -> list[Occasions]:
    """After Billinton and Allan, with a term for each member that can fail last. The arrays are by element."""
    is_planned = planned[members]
    members = np.take_along_axis(
        members, np.argsort(np.where(members < 0, 2 * len(rate), is_planned * len(rate) + members), axis=1), axis=1
    )
    ending, members = ending[is_planned.sum(axis=1) < 2], members[is_planned.sum(axis=1) < 2]
    is_planned, own_h, found = planned[members], hours[members], []
    work_h = np.where(is_planned, own_h, 0).sum(axis=1, keepdims=True)
    # Maintenance never starts during an outage, so a fault before the last must begin within it.
    out_h = np.where(is_planned | ~is_planned.any(axis=1, keepdims=True), own_h, together(own_h, work_h))
    down = np.where(members < 0, 1.0, rate[members] * np.where(members < 0, 0, out_h) / YEAR_H)
    longest_h = together(*own_h.T)
    for turn, last in enumerate(members.T):
        yearly = rate[last] * np.delete(down, turn, axis=1).prod(axis=1)
        each = Occasions.of(ending, members, yearly, last, longest_h, pace[last])
        found.append(taken(each, (last >= 0) & ~planned[last]))
    return found


def occasions_of(trace: Trace, elements: Elements, felt: Array, more: Array, slower: Array) -> Occasions:
    """Single outages, and the overlaps that are `felt`, which is by ending.

    `more` and `slower` are by element: the multipliers on rates and durations that act within overlaps.
    """
    ending, members = _members(trace, elements, felt)
    first, second = members[:, 0], members[:, 1]
    mode = trace.endings.mode[ending]
    alone = Occasions.of(ending, members, elements.rate[first], first, elements.hours[first], np.ones(len(first)))
    found = [taken(alone, second < 0)]
    if (second >= 0).any():
        rate, hours = np.append(elements.rate * more, 0), np.append(elements.hours * slower, np.inf)
        pace, planned = np.append(slower, 1), np.append(elements.mode == PLANNED, False)
        found += _cut_sets(ending[mode == LASTING], members[mode == LASTING], rate, hours, pace, planned)
        passing = taken(alone, (second >= 0) & (mode != LASTING))
        fault, out = passing.members[:, 0], passing.members[:, 1]
        passing = replace(passing, longest_h=hours[fault], pace=pace[fault], other_h=hours[out])
        both = rate[fault] * rate[out] / YEAR_H
        meanwhile = replace(passing, rate=both * hours[fault], last=out, thinned=np.ones(len(out), bool))
        found.append(replace(passing, rate=both * hours[out]))
        found.append(taken(meanwhile, ~planned[out] & (elements.mode[fault] != TEMPORARY)))
    occasions = stacked(found)
    return replace(occasions, rate=occasions.rate * trace.endings.chance[occasions.ending])


def names_of(trace: Trace, elements: Elements, occasions: Occasions, switch_ids: Array) -> Array:
    """Such as "Line 1 (Q1 stuck) + T6 (maintenance)". A single outage with no note has its element's name."""
    first, mode = occasions.members[:, 0], elements.mode[occasions.members[:, 0]]
    stuck, overlaps = trace.endings.stuck[occasions.ending], occasions.members[:, 1] >= 0
    names = elements.name[first]
    noted = np.flatnonzero((stuck > 0) | (mode == ACTIVE) | np.isfinite(occasions.other_h))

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
    for member in occasions.members.T[1:]:
        some = np.flatnonzero(member >= 0)
        during = np.where(elements.mode[member[some]] == PLANNED, texts(" (maintenance)"), texts(""))
        names[some] += " + " + elements.name[member[some]] + during
    return names
