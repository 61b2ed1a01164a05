"""From claims that may not hold to the chances of each way in which a wait can go."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from engine.arrays import Array, Numbering, distinct, first_of, hashed, items_of, number, offsets, sums
from engine.outages.network.radial.board import Board
from engine.outages.network.radial.waits import Waits
from engine.outages.network.timing import failure_chances
from engine.outages.outages import stacked, taken

Choice = frozenset[int]  # ways, of which it is enough that one fits
NO_CHOICE: Choice = frozenset()

_NEGLIGIBLE = 1e-4  # of the least chance that is kept: a failure that is rarer is taken not to happen
_MANY_NEEDS = 6  # a piece with more has too many states to follow, and gets the next two limits
_UNLIKELY = 1e-3  # a further failure is taken not to happen once the chance of getting there is less
_ENOUGH_WAYS = 2  # with so many to choose from, only the best of a later time is added
_BITS = 63  # needs that one piece can wait on; any further ones are taken to work


@dataclass(frozen=True, eq=False)
class Offers:
    """The claims on some pieces that are sooner than the sure one, sorted by piece, time and rank."""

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
    """What is known of a piece's luck on the way through its offers, with its latest step."""

    piece: Array
    chance: Array
    works: Array  # the bits of needs, as is the next
    fails: Array
    content: Array  # whether it passes over the limited ways of this rank


class Prospects:
    """Weighs the offers in one network. `choices` numbers what the waits refer to."""

    def __init__(self, board: Board, choices: Numbering[Choice]) -> None:
        self.board, self.choices = board, choices
        self._steps: list[_Steps] = []
        self._size = np.zeros(0)  # by choice
        self._eases, self._with_way = cache(self._is_easier), cache(self._joined)

    def _is_easier(self, one: int, other: int) -> bool:
        """Whether a way fits whenever another does: it feeds no more over the same ties."""
        if one == other or one < 0 or other < 0:
            return one == other
        ways = self.board.ways.items
        (route, part, behind, zone, _), (other_route, larger, other_behind, other_zone, _) = ways[one], ways[other]
        if route != other_route or zone != other_zone:
            return False
        inside = all(any(first <= start and stop <= last for first, last in larger) for start, stop in part)
        return inside and self._eases(behind, other_behind)

    def _joined(self, choice: int, way: int) -> Choice:
        earlier = self.choices.items[choice]
        if any(self._eases(each, way) for each in earlier):
            return earlier
        return frozenset([way, *(each for each in earlier if not self._eases(way, each))])

    def _sizes(self) -> Array:
        self._size = np.append(self._size, [len(each) for each in self.choices.items[len(self._size) :]])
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

    def _bits(self, offers: Offers, pieces: int) -> tuple[Array, Array, Array]:
        """(each offer's needs as bits, numbered within its piece; the chance that each fails; their offsets)."""
        row, need = items_of(self.board.needs.items, offers.needs)
        own, first = distinct(offers.piece[row], need)
        start = offsets(offers.piece[row[first]], pieces)
        bit, bits = own - start[offers.piece[row]], np.zeros(len(offers.piece), np.int64)
        np.bitwise_or.at(bits, row[bit < _BITS], 1 << bit[bit < _BITS])
        return bits, failure_chances(self.board.segments.switches)[need[first]], start

    def _ends(self, offers: Offers, sure_h: Array, least: Array) -> _States:
        """The states in which the pieces' waits end. All pieces take their offers in step, and each need is tried in
        turn. States are made one where they differ only in needs that no later offer has."""
        bits, chances, first_need = self._bits(offers, len(sure_h))
        first, none = offsets(offers.piece, len(sure_h)), np.zeros(len(sure_h), np.int64)
        crowded = np.diff(first_need) > _MANY_NEEDS
        least = np.where(crowded, np.maximum(least, _UNLIKELY), least * _NEGLIGIBLE)
        new_time = np.append(True, (np.diff(offers.piece) != 0) | (np.diff(offers.hours) != 0))
        new_rank = new_time | np.append(True, np.diff(offers.rank) != 0)
        to_come, count = np.zeros(len(bits), np.int64), np.diff(first)
        for step in range(count.max() - 2, -1, -1):
            row = first[:-1][count > step + 1] + step
            to_come[row] = to_come[row + 1] | bits[row + 1]
        now = _States(none, none, none - 1.0, none, none, np.arange(len(none)), none + 1.0, none, none, none > 0)
        ended = []

        for step in range(count.max() + 1):
            over = count[now.piece] == step
            last, now = taken(now, over), taken(now, ~over)
            ended.append(self._passed(last, sure_h[last.piece], 0 * last.choice))
            row = first[now.piece] + step
            enough = crowded[now.piece] & ~new_time[row] & (self._sizes()[now.choice] >= _ENOUGH_WAYS)
            now = replace(now, content=np.where(new_rank[row], enough, now.content))
            open_, choice = ((bits[row] & now.fails) == 0) & ~(now.content & (offers.way[row] >= 0)), 0 * row
            gauged = np.flatnonzero(open_ & (offers.way[row] >= 0))
            choice[gauged] = self.choices.numbers(self._with_way, now.choice[gauged], offers.way[row[gauged]])
            open_[gauged] = choice[gauged] != now.choice[gauged]
            going, trying, row, choice = [taken(now, ~open_)], taken(now, open_), row[open_], choice[open_]
            while len(unsure := np.flatnonzero(unknown := bits[row] & ~trying.works)):
                bit, fork = (unknown & -unknown)[unsure], taken(trying, unsure)
                fails = chances[first_need[fork.piece] + np.log2(bit).round().astype(int)]
                fails[fork.chance * fails < least[fork.piece]] = 0
                going.append(replace(fork, chance=fork.chance * fails, fails=fork.fails | bit))
                trying.works[unsure] |= bit
                trying.chance[unsure] *= 1 - fails
            trying = self._passed(trying, offers.hours[row], choice)
            ended.append(taken(trying, choice == 0))
            now = stacked([*going, taken(trying, choice > 0)])
            matters = to_come[first[now.piece] + step]
            now = _summed(replace(now, works=now.works & matters, fails=now.fails & matters))
        states = stacked(ended)
        return _summed(replace(states, works=0 * states.works, fails=0 * states.fails, content=states.chance < 0))

    def waits(self, offers: Offers, sure_h: Array, least: Array) -> Waits:
        """The waits of each piece, which is their owner. Its ends that are rarer than `least` go to its likeliest."""
        ends = self._ends(offers, sure_h, least)
        ends = taken(ends, np.lexsort((ends.hours, -ends.chance.round(12), ends.piece)))
        ends = taken(ends, (ends.chance >= least[ends.piece]) | (np.diff(ends.piece, prepend=-1) > 0))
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
    states = taken(states, states.chance > 0)
    alike, kinds = number(hashed(2 * states.piece + states.content, states.step, states.works, states.fails))
    return replace(taken(states, first_of(alike, len(kinds))), chance=sums(alike, states.chance, len(kinds)))
