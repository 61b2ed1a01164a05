"""What the tracing of a network assumes, or cannot apply."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.problems import listed
from engine.case.rules.unapplied import has_any_limit
from engine.case.supply.defaults import is_switched_to_restore, live_sources
from engine.outages.network.traced_network import TracedNetwork


def _units(case: Case) -> Iterator[str]:
    network, units = case.network, case["units"]
    if not (network.unit_node >= 0).any():
        return
    at_source = np.isin(network.unit_node, network.nodes_named(case["sources"].text("node")))
    runs = (network.unit_node >= 0) & ~at_source & (units["count"] > 0) & (units["unavailability"] < 1)
    live = np.isin(network.unit_node, live_sources(case))
    if (runs & ~live).any() and case.setting("islanding") is None:
        yield (
            f"{listed(units['id'][runs & ~live])} stops whenever it is cut off from the sources. Set islanding in "
            "study: to no if that is so, and to yes if units can run on as an island."
        )
    if (runs & live).any() and is_switched_to_restore(case) and len(network.sources) > 1:
        yield (
            f"Load that stays connected to {listed(units['id'][runs & live])} counts as supplied. What the units "
            "cannot carry is shed for the whole repair, whatever the ties, and nothing is shed for a temporary fault. "
            "If they cannot run as an island, give the network a source and set islanding to no in study."
        )


def trace_warnings(network: TracedNetwork, unprotected: Array) -> Iterator[str]:
    """`unprotected` names the elements whose temporary faults last the repair time."""
    case, points = network.case, network.case["delivery_points"]
    if len(assumed := network.segments.switches.end[len(case["switches"]) :]):
        yield (
            f"Ideal breakers are assumed at both ends of {listed(case['branches']['id'][np.unique(assumed // 2)])}, "
            "which lie on loops and have no switch. If they have none, set assume_breakers to no in study."
        )
    if case.setting("cut_order") == 1 and network.segments.tree.is_mesh.any():
        yield "With cut_order 1, outages that overlap in a mesh are left out, so the cost is too low. Set it to 2."
    yield from _units(case)
    if len(generating := points["id"][points["local_generation_kw"] > 0]) and has_any_limit(case):
        yield (
            f"The local generation of {listed(list(dict.fromkeys(generating)))} covers that point's own load, but does "
            "not lower the load that ratings, sources and ties must carry. Where one binds, the cost may be too high."
        )
    if len(unprotected):
        yield (
            f"No breaker or fuse of the case protects {listed(list(dict.fromkeys(unprotected)))}, so a temporary fault "
            "there lasts the repair time. Add the feeder's breaker to switches."
        )
