"""From resupplies that may not hold to the chances of each way in which a wait can go."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Array, Numbering, distinct, first_of, groups, hashed, items_of, matches, number, offsets, sums
from engine.cache import remembered
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.radial.waits import Choice, Waits
from engine.outages.network.topology.spans import without
from engine.outages.network.topology.switching_times import CUT_OFF
from engine.outages.outages import stacked, taken

_NEGLIGIBLE = 1e-10  # a further failure is taken not to happen once the chance of getting there is less
_MANY_NEEDS = 6  # a piece with more has too many states to follow, and gets the next two limits
_UNLIKELY = 1e-3  # in place of the negligible chance
_ENOUGH_WAYS = 2  # with so many to choose from, only the best of a later time is added
_BITS = 63  # needs that one piece can wait on; any further ones are taken to work


@dataclass(frozen=True, eq=False)
class Candidates:
    """The resupplies on some pieces that are sooner than the sure one, sorted by piece, time and rank."""

    piece: Array
    hours: Array
    needs: Array
    way: Array  # −1 unless it has a limit
    rank: Array  # among those of its time; the lowest is likeliest to fit


@dataclass(frozen=True, eq=False)
class _Steps:
    """Times at which the ways to choose from become more."""

    step: Array  # a hash of this step and those before it
    earlier: Array  # that of the step before, or 0
    hours: Array
    over: Array  # the choice until then
    choice: Array


@dataclass(frozen=True, eq=False)
class _States(_Steps):
    """What is known of a piece's luck on the way through its candidates, with its latest step."""

    piece: Array
    chance: Array
    works: Array  # the bits of needs, as is the next
    fails: Array


@dataclass(frozen=True, eq=False)
class _NeedBits:
    """The needs of some candidates as bits, which are numbered within each piece."""

    bits: Array  # by candidate, as is the next
    to_come: Array  # its own and those of the piece's later candidates; the others no longer tell states apart
    chances: Array  # of failing, from `first_need[piece]`
    first_need: Array
    crowded: Array  # by piece, as is the next
    least: Array  # the chance below which no further need fails

    @classmethod
    def of(cls, switching: SwitchingModel, candidates: Candidates, given: Array) -> "_NeedBits":
        need_set, first = distinct(candidates.piece, candidates.needs)  # many candidates on a piece have the same needs
        (chances, turn), (alike, used) = switching.by_need, number(candidates.needs[first])
        owner, need = items_of(switching.needs.items, used)
        row, place = matches(owner, alike)
        need, piece = need[np.lexsort((turn[need], owner))][place], candidates.piece[first[row]]
        own, example = distinct(piece, need)
        first_need = offsets(piece[example], len(given))
        bit = np.arange(len(example)) - first_need[piece[example]]
        bit = np.where(bit < _BITS, 1 << np.minimum(bit, _BITS - 1), 0)
        bits, last_bits = np.zeros(len(first), np.int64), np.zeros(len(need_set), np.int64)
        np.add.at(bits, row, bit[own])
        last_candidate, last_use = len(need_set) - 1 - first_of(need_set[::-1], len(first)), np.zeros(len(example), int)
        np.maximum.at(last_use, own, last_candidate[row])
        np.add.at(last_bits, last_use, bit)
        ended = np.append(0, np.cumsum(last_bits))  # it may wrap around, which leaves differences right
        bits, to_come = bits[need_set], ended[offsets(candidates.piece, len(given))[candidates.piece + 1]] - ended[:-1]
        crowded, chances = np.diff(first_need) > _MANY_NEEDS, chances[need[example]]
        return cls(bits, to_come, chances, first_need, crowded, np.where(crowded, _UNLIKELY, _NEGLIGIBLE) / given)


class EventTree:
    """Weighs the candidates in one network. `choices` numbers what the waits refer to."""

    def __init__(self, switching: SwitchingModel, choices: Numbering[Choice]) -> None:
        self.switching, self.choices = switching, choices
        self._steps: list[_Steps] = []
        self._route = [way.route for way in switching.ways.items]
        self._widened: dict[int, int] = {}
        self._size = np.zeros(0)  # by choice

    @remembered
    def _eases(self, one: int, other: int) -> bool:
        """Whether a way fits whenever another does: it feeds no more over the same ties."""
        if one == other or one < 0 or other < 0:
            return one == other
        ways = self.switching.ways.items
        (route, part, behind, zone, _), (other_route, larger, other_behind, other_zone, _) = ways[one], ways[other]
        if route != other_route or zone != other_zone:
            return False
        return self._eases(behind, other_behind) and not without(part, larger)

    def _with_way(self, choice: int, way: int) -> int:
        earlier, route, needless = self.choices.items[choice], self._route, []
        for each in earlier:
            if route[each] == route[way]:
                if self._eases(each, way):
                    return choice
                if self._eases(way, each):
                    needless.append(each)
        kept = [each for each in earlier if each not in needless] if needless else earlier
        return self.choices.number(tuple(sorted((way, *kept))))

    def _with_ways(self, choice: Array, way: Array) -> Array:
        """The choices once each has a further way."""
        known, ways = self._widened, len(self._route)
        which, pairs = number(choice * ways + way)
        found = [
            known.get(pair) or known.setdefault(pair, self._with_way(pair // ways, pair % ways))
            for pair in pairs.tolist()
        ]
        return np.array(found, int)[which]

    def _sizes(self) -> Array:
        self._size = np.append(self._size, list(map(len, self.choices.items[len(self._size) :])))
        return self._size

    def _passed(self, states: _States, hours: Array, choice: Array) -> _States:
        """The states once they have a choice from some time on; the choice 0 ends their waits."""
        same = states.hours == hours
        earlier, over = np.where(same, states.earlier, states.step), np.where(same, states.over, states.choice)
        states = replace(
            states,
            step=hashed(earlier, hours, choice).view(int),
            earlier=earlier,
            hours=hours,
            over=over,
            choice=choice,
        )
        self._steps.append(_Steps(states.step, earlier, hours, over, choice))
        return states

    def _tried(self, states: _States, candidates: Candidates, row: Array, need_bits: _NeedBits) -> list[_States]:
        """The states after each has met a candidate. Its needs that are not yet known are tried in turn."""
        needs, choice = need_bits.bits[row], np.zeros(len(row), int)
        useful = (needs & states.fails) == 0
        gauged = np.flatnonzero(useful & (candidates.way[row] >= 0))
        choice[gauged] = self._with_ways(states.choice[gauged], candidates.way[row[gauged]])
        useful[gauged] = choice[gauged] != states.choice[gauged]
        found, trying, needs = [taken(states, ~useful)], taken(states, useful), needs[useful]
        while len(unsure := np.flatnonzero(unknown := needs & ~trying.works)):
            bit, fork = (unknown & -unknown)[unsure], taken(trying, unsure)
            fails = need_bits.chances[need_bits.first_need[fork.piece] + np.log2(bit).round().astype(int)]
            fails[fork.chance * fails < need_bits.least[fork.piece]] = 0
            found.append(replace(fork, chance=fork.chance * fails, fails=fork.fails | bit))
            trying.works[unsure] |= bit
            trying.chance[unsure] *= 1 - fails
        return [*found, self._passed(trying, candidates.hours[row[useful]], choice[useful])]

    def _ends(self, candidates: Candidates, sure_h: Array, given: Array) -> _States:
        """The states in which the pieces' waits end. All pieces take their candidates in step."""
        need_bits, none = _NeedBits.of(self.switching, candidates, given), np.zeros(len(sure_h), np.int64)
        first = offsets(candidates.piece, len(sure_h))
        new_time = np.append(True, (np.diff(candidates.piece) != 0) | (np.diff(candidates.hours) != 0))
        next_time = np.append(np.flatnonzero(new_time), len(new_time))[np.cumsum(new_time)]
        may_rest = ~new_time & np.append(False, np.diff(candidates.rank) != 0) & need_bits.crowded[candidates.piece]
        start = _States(
            step=none,
            earlier=none,
            hours=np.full(len(none), -1.0),
            over=none,
            choice=none,
            piece=np.arange(len(none)),
            chance=np.ones(len(none)),
            works=none,
            fails=none,
        )
        waiting, ended = defaultdict[int, list[_States]](list, {0: [start]}), []
        while waiting:
            now = stacked(waiting.pop(step := min(waiting)))
            row = first[now.piece] + step
            is_back, is_last = (now.step != 0) & (now.choice == 0), row == first[now.piece + 1]
            ended += [taken(now, is_back), taken(now, is_last & ~is_back)]
            now, row = taken(now, ~is_back & ~is_last), row[~is_back & ~is_last]
            if step:
                now = _summed(
                    replace(now, works=now.works & need_bits.to_come[row], fails=now.fails & need_bits.to_come[row])
                )
            row = first[now.piece] + step
            rests = may_rest[row] & (self._sizes()[now.choice] >= _ENOUGH_WAYS)
            resting, wakes = taken(now, rests), (next_time[row] - first[now.piece])[rests]
            for alike in groups(wakes):
                waiting[wakes[alike[0]]].append(taken(resting, alike))
            if not rests.all():
                waiting[step + 1] += self._tried(taken(now, ~rests), candidates, row[~rests], need_bits)
        back, last = stacked(ended[::2]), stacked(ended[1::2])
        states = stacked([back, self._passed(last, sure_h[last.piece], np.zeros_like(last.choice))])
        return _summed(replace(states, works=np.zeros_like(states.works), fails=np.zeros_like(states.fails)))

    def waits(self, candidates: Candidates, sure_h: Array, given: Array) -> Waits:
        """The waits of each piece, which is their owner. Its ends that are very rare go to its likeliest.

        By piece, `sure_h` is when it is back whatever fails, and `given` the chance that its fault is cleared so.
        """
        ends = self._ends(candidates, sure_h, given)
        ends = taken(ends, np.lexsort((ends.hours, -ends.chance.round(12), ends.piece)))
        ends = taken(ends, (ends.chance * given[ends.piece] >= CUT_OFF) | (np.diff(ends.piece, prepend=-1) > 0))
        first = offsets(ends.piece, len(sure_h))
        # Summed from each piece's own end, so that pieces with the same chances get the very same edges.
        luck_to, rest = np.ones(len(ends.piece)), np.zeros(len(sure_h))
        luck_from, count = np.zeros(len(ends.piece)), np.diff(first)
        for step in range(count.max() - 1):
            piece = np.flatnonzero(count > step + 1)
            row = first[piece + 1] - 1 - step
            rest[piece] += ends.chance[row]
            luck_from[row] = luck_to[row - 1] = 1 - rest[piece].round(15)
        steps = stacked(self._steps)
        steps = taken(steps, distinct(steps.step)[1])
        index, end, found = pd.Index(steps.step), np.arange(len(ends.piece)), []
        earlier, row = index.get_indexer(steps.earlier), index.get_indexer(ends.step)
        while len(end):
            none, own = np.zeros(len(end), int), taken(steps, row)
            found.append(
                Waits(ends.piece[end], none, none, own.hours, luck_from[end], luck_to[end], own.over, own.choice)
            )
            end, row = end[earlier[row] >= 0], earlier[row[earlier[row] >= 0]]
        waits = stacked(found)
        return taken(waits, np.argsort(waits.owner, kind="stable"))


def _summed(states: _States) -> _States:
    if not states.chance.all():
        states = taken(states, states.chance > 0)
    alike, kinds = number(hashed(states.step + states.piece, states.works, states.fails))  # a step is a hash already
    return replace(taken(states, first_of(alike, len(kinds))), chance=sums(alike, states.chance, len(kinds)))
