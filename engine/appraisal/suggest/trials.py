"""The cost of sets of options where every switch works and nothing limits a tie.

One trace holds a copy of the network for each set.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import chain

import numpy as np

from engine.appraisal.suggest.options import CABLE, GENERATION, NEW_SWITCH, REMOTE, TIE, UPGRADE, Options
from engine.appraisal.suggest.suggestion import Choice
from engine.appraisal.suggest.unit_costs import UnitCosts
from engine.arrays import Array, expand, groups, number, offsets, prefix, sums
from engine.case.supply.defaults import live_sources
from engine.case.supply.network import Network, SupplyTree
from engine.outages.network.plain import plain_waits, temporary_waits
from engine.outages.network.topology.segments import Switches, segments_of, switches_of
from engine.workers import Job, Tick, Workers

_VERTICES = 40_000  # in one trace, which bounds the memory


class NetworkCopies(Network):
    """The network once for each set, side by side, with that set built. It has numbers and no names."""

    def __init__(self, options: Options, units: UnitCosts, choices: Sequence[Choice]) -> None:
        case, one, count = options.case, options.case.network, len(choices)
        copy = np.repeat(np.arange(count), [len(each) for each in choices])
        chosen = np.fromiter(chain.from_iterable(choices), int, len(copy))

        def built(action: int, stride: int) -> tuple[Array, Array]:
            """(options, their targets among all the copies)."""
            which = options.action[chosen] == action
            return chosen[which], options.target[chosen[which]] + stride * copy[which]

        def shifted(values: Array, stride: int, least: int = 0) -> Array:
            return (values + stride * np.arange(count)[:, None] * (values >= least)).ravel()

        tree, places = one.tree, len(one.tree.vertex) - 1
        self.size, self.end_open = count * one.size, np.tile(one.end_open, count)
        self.end_node, self.end_branch = shifted(one.end_node, one.size), shifted(one.end_branch, one.size)
        self.tree = SupplyTree(
            np.append(self.size, shifted(tree.vertex[1:], one.size)),
            shifted(tree.place[: one.size], places),
            np.append(0, shifted(tree.parent[1:], places, least=1)),
        )
        self.point_place = shifted(options.layout.point_place, places)
        self.branch_place = shifted(options.layout.branch_place, places)

        self.sources = shifted(live_sources(case), one.size)

        old, lines = switches_of(case), len(case["branches"])
        hours, protects, switches = old.hours.copy(), np.tile(old.protects, count), len(old.end)
        hours[len(options.existing["switches"]) : len(case["switches"])] = np.inf  # the candidate ties
        hours = np.tile(hours, count)
        reset_h, recloses = np.tile(old.reset_h, count), np.tile(old.recloses, count)
        for action in (REMOTE, TIE):
            option, switch = built(action, switches)
            hours[switch] = options.hours[option]
            reset_h[switch] = np.where(recloses[switch], reset_h[switch], hours[switch])
        option, switch = built(UPGRADE, switches)
        protects[switch] = True
        reset_h[switch] = np.where(options.recloses[option], options.reclosing_h[option], reset_h[switch])
        option, end = built(NEW_SWITCH, 2 * lines)
        switchgear = Switches.plain(
            np.append(shifted(old.end, 2 * lines), end),
            np.append(np.tile(old.is_open, count), np.zeros(len(end), bool)),
            np.append(protects, options.protects[option]),
            np.append(hours, options.hours[option]),
        )
        own = np.where(options.recloses[option], options.reclosing_h[option], options.hours[option])
        self.switchgear = replace(switchgear, reset_h=np.append(reset_h, own))

        self.fault_kind = np.tile(options.branch_kind, count)
        self.rates = np.tile([options.branch_rate, options.temporary_rate], count)  # lasting and temporary
        self.rates[:, switchgear.end[np.isinf(switchgear.hours)] // 2] = 0  # the ties that are not built
        option, branch = built(CABLE, lines)
        self.fault_kind[branch], self.rates[:, branch] = options.type[option], options.cable_rates(option)
        self.variant = np.zeros(len(self.point_place), int)
        option, point = built(GENERATION, len(options.layout.point_place))
        self.variant[point] = units.variant[option]


class Trials:
    """Prices sets of options in batches, which the workers may share."""

    def __init__(self, options: Options, units: UnitCosts, workers: Workers | None = None) -> None:
        self.options, self.units = options, units
        points = options.case["delivery_points"]
        self.backfeed = np.ones(len(points.ids), bool)
        self.backfeed[points.numbered[0][~points["backfeed"]]] = False
        self._job = Job(copy(self)._solve, workers or Workers())  # the copy has no job, so it can be sent to workers

    def costs(self, choices: Sequence[Choice]) -> Array:
        """The level cost of interruptions with each set built, in money a year."""
        step = max(_VERTICES // self.options.case.network.size, 1)
        batches = [choices[start : start + step] for start in range(0, len(choices), step)]
        return np.concatenate([np.zeros(0), *self._job.map(batches, lambda share: None)])

    def _solve(self, choices: Sequence[Choice], tick: Tick) -> Array:
        copies, count = NetworkCopies(self.options, self.units, choices), len(choices)
        segments, repair_h = segments_of(copies, copies.switchgear, copies.sources), self.options.repair_h
        size, of_place = segments.count, np.append(segments.of_vertex[copies.tree.vertex[1:]], -1)
        of_place = np.append(0, of_place)
        point_segment, branch_segment = of_place[copies.point_place], of_place[copies.branch_place]
        point_copy, point = np.divmod(np.arange(len(point_segment)), len(self.backfeed))
        total = sums(point_copy, self.units.events[copies.variant, point], count)

        for temporary, rates in zip((False, True), copies.rates, strict=True):
            if not len(failing := np.flatnonzero((rates > 0) & (branch_segment >= 0))):
                continue
            failure, keys = number(branch_segment[failing] * len(repair_h) + copies.fault_kind[failing])
            rate, (segment, kind) = sums(failure, rates[failing], len(keys)), np.divmod(keys, len(repair_h))
            failure_copy = np.zeros(len(keys), int)
            failure_copy[failure] = failing // len(self.options.branch_kind)
            faults, fault = np.unique(segment, return_inverse=True)
            tripped = temporary_waits(segments, faults) if temporary else None  # no tie shortens these
            for may_use_ties in np.unique(self.backfeed):
                members = np.flatnonzero((self.backfeed[point] == may_use_ties) & (point_segment >= 0))
                at, cell = point_segment[members], copies.variant[members] * len(self.backfeed) + point[members]
                runs = plain_waits(segments, faults, may_use_ties) if tripped is None else tripped
                first = offsets(runs.owner, len(faults))
                owner, run = expand(first[fault], first[fault + 1])
                hours, cost = np.minimum(runs.hours[run], repair_h[kind[owner]]), np.zeros(len(run))
                for hits in groups(number(hours)[0] * len(repair_h) + kind[owner]):
                    unit = self.units.of(int(kind[owner[hits[0]]]), float(hours[hits[0]]))
                    running = prefix(sums(at, unit.ravel()[cell], size))
                    cost[hits] = running[runs.stop[run[hits]]] - running[runs.start[run[hits]]]
                total += sums(failure_copy[owner], rate[owner] * cost, count)
        return total
