"""A quick guess at what each option would save, to choose which to try in a large network.

An outage is cut into layers of time. In each, the switches that can be open by then divide the network
into zones, and a fault strands its zone and all below it that no tie reaches. Every tie is taken to have supply.
"""

import numpy as np

from engine.appraisal.suggest.options import CABLE, GENERATION, NEW_SWITCH, REMOTE, UPGRADE
from engine.appraisal.suggest.suggestion import Choice
from engine.appraisal.suggest.trials import NetworkCopies, Trials
from engine.arrays import Array, follow, groups, prefix, sums

_LAYERS = 6


class _Parts:
    """A tree divided below some heads."""

    def __init__(self, is_head: Array, parent: Array, stop: Array) -> None:
        place = np.arange(len(parent))
        self.head = follow(np.where(is_head, place, parent))
        self._order = np.argsort(self.head, kind="stable")
        keys = (self.head * len(place) + place)[self._order]
        self._start, self._stop = np.empty((2, len(place)), int)
        self._start[self._order] = place
        self._stop[self._order] = np.searchsorted(keys, (self.head * len(place) + stop)[self._order])

    def below(self, values: Array) -> Array:
        """For each place, the sum over the places at and below it in its own part."""
        running = prefix(values[self._order])
        return running[self._stop] - running[self._start]


def _in_temporary_faults(trials: Trials, network: NetworkCopies) -> Array:
    """What each option saves of them. A fault stops all below the nearest protective device, until that is closed."""
    options, units, layout, switchgear = trials.options, trials.units, trials.options.layout, network.switchgear
    tree, saving, reset_h = layout.tree, np.zeros(len(options)), np.full(len(layout.tree.parent), np.inf)
    closed = switchgear.protects & ~network.end_open[switchgear.end] & (layout.end_place[switchgear.end] > 0)
    np.minimum.at(reset_h, layout.end_place[switchgear.end[closed]], switchgear.reset_h[closed])
    zones = _Parts((reset_h < np.inf) | (tree.parent == 0), tree.parent, tree.stop)
    devices, cables = (np.flatnonzero(each) for each in (options.protects, options.action == CABLE))
    own_h = np.where(options.recloses, options.reclosing_h, options.hours)[devices]
    supplied, everyone = layout.point_place > 0, np.arange(len(layout.point_place))

    def cost_below(kind: int, place: Array, hours: Array) -> Array:
        found, hours = np.zeros(len(place)), np.minimum(hours, options.repair_h[kind])
        for alike in groups(hours):
            by_point = units.of(kind, float(hours[alike[0]]))[network.variant, everyone]
            running = prefix(sums(layout.point_place[supplied], by_point[supplied], len(reset_h)))
            found[alike] = running[tree.stop[place[alike]]] - running[place[alike]]
        return found

    for kind in np.unique(network.fault_kind[network.rates[1] > 0]).tolist():
        rate, at = network.rates[1] * (network.fault_kind == kind), options.place[devices]
        now = cost_below(kind, zones.head, reset_h[zones.head])
        faults = zones.below(sums(np.maximum(layout.branch_place, 0), rate, len(reset_h)))
        saving[devices] += faults[at] * (now[at] - cost_below(kind, at, own_h))
        fewer = rate[options.target[cables]] - options.cable_rates(cables)[1] * (rate[options.target[cables]] > 0)
        saving[cables] += fewer * now[options.place[cables]]
    return saving


def estimated_savings(trials: Trials, choice: Choice) -> tuple[Array, Array]:
    """(saving a year, a label shared by options that largely save the same thing) for each option, on top of a set."""
    options, units = trials.options, trials.units
    network, tree = NetworkCopies(options, units, [choice]), options.case.network.tree
    size, repair_h, is_open = len(tree.parent), options.repair_h, network.switchgear.is_open
    switch_place = options.layout.end_place[network.switchgear.end]
    closed = ~network.end_open[network.switchgear.end] & (switch_place > 0)
    opens = np.where(tree.parent == 0, 0.0, np.inf)
    np.minimum.at(
        opens, switch_place[closed], np.where(network.switchgear.protects, 0.0, network.switchgear.hours)[closed]
    )
    tie_h = np.full(size + 1, np.inf)  # the spare entry takes what no source reaches
    for vertex in (network.end_node, network.end_branch):
        np.minimum.at(tie_h, tree.place[vertex[network.switchgear.end[is_open]]], network.switchgear.hours[is_open])

    switches = np.flatnonzero(np.isin(options.action, (NEW_SWITCH, UPGRADE, REMOTE)) & (options.place > 0))
    cables, plants = np.flatnonzero(options.action == CABLE), np.flatnonzero(options.action == GENERATION)
    at, from_h = options.place[switches], np.where(options.protects, 0.0, options.hours)[switches]
    times = np.unique(np.concatenate([[0.0], network.switchgear.hours[np.isfinite(network.switchgear.hours)], from_h]))
    times = times[np.unique(np.linspace(0, len(times) - 1, _LAYERS).round().astype(int))]
    supplied, line, point = options.layout.point_place > 0, options.target[cables], options.target[plants]
    branch_place = options.layout.branch_place % (size + 1)
    rates = {
        int(kind): sums(branch_place, network.rates[0] * (network.fault_kind == kind), size + 1)[:size]
        for kind in np.unique(np.append(network.fault_kind[network.rates[0] > 0], options.type[cables]))
    }
    saving, everyone = np.zeros(len(options)), np.arange(len(supplied))
    saving[plants] = units.events[0, point] - units.events[units.variant[plants], point]
    for start, end in zip(times, [*times[1:], np.inf], strict=True):
        ties = prefix(tie_h[:size] <= start)
        fed = ties[tree.stop] > ties[:-1]
        zones = _Parts(opens <= start, tree.parent, tree.stop)
        stranded = _Parts((opens <= start) & (fed | (tree.parent == 0)), tree.parent, tree.stop)
        for kind, rate in rates.items():
            if start >= repair_h[kind] > 0:
                continue
            layer = units.of(kind, float(min(end, repair_h[kind]))) - (units.of(kind, float(start)) if start else 0)
            load = stranded.below(
                sums(options.layout.point_place[supplied], layer[network.variant, everyone][supplied], size)
            )
            faults, head = zones.below(rate), zones.head[at]
            split = faults[at] * (load[head] - load[at]) + fed[at] * (faults[head] - faults[at]) * load[at]
            saving[switches] += split * (from_h < end)
            fewer = network.rates[0][line] * (network.fault_kind[line] == kind)
            fewer -= options.cable_rates(cables)[0] * (options.type[cables] == kind)
            saving[cables] += fewer * load[zones.head[options.place[cables]]]
            if len(plants):
                own = faults * (zones.head == np.arange(size))
                above = np.cumsum(own - sums(tree.stop, own, size + 1)[:size])
                exposed = np.append(above - (above - own)[stranded.head], 0.0)[options.place[plants]]
                saving[plants] += exposed * (layer[0, point] - layer[units.variant[plants], point])
    if network.rates[1].any():
        saving += _in_temporary_faults(trials, network)
    label = size + options.position
    label[switches] = zones.head[at]
    return saving, label
