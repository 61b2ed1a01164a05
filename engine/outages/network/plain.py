"""The waits after faults where every switch works and nothing limits a tie, to try many networks quickly."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.supply.components import components_of
from engine.outages.network.cut_set_coverage import has_cut_sets
from engine.outages.network.elements import FAULT, MODES, Sites
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.radial.tripping import trips_of
from engine.outages.network.radial.waits import Waits
from engine.outages.network.topology.segments import Segments
from engine.outages.network.topology.ties import routes_of
from engine.outages.network.trace import trace


def is_plain(case: Case) -> bool:
    """Whether the lasting faults of branches, with switches that always work and no limits, are all there is."""
    parts, switches = components_of(case), case["switches"]
    return not (
        has_cut_sets(case)
        or parts.faults.rate[1:].any()
        or parts.temporary_rate.any()
        or parts.planned_rate.any()
        or any(switches[name].any() for name in ("clearing_failure", "transfer_failure"))
        or any(switches.given(name).any() for name in ("remote_h", "capacity_kw"))
    )


def plain_waits(segments: Segments, faults: Array, with_ties: bool) -> Waits:
    """The runs of segments that wait after a fault in each of some sorted segments; the owner is its position."""
    routes = routes_of(segments) if with_ties else []
    used = [faults if mode == FAULT else faults[:0] for mode in MODES]
    traced = trace(SwitchingModel(segments, routes, np.zeros(len(routes), bool)), Sites(segments), used, 1, False)
    waits = traced.found.waits
    return replace(waits, owner=np.searchsorted(faults, traced.outcomes.sites[waits.owner, 0])).merged()


def temporary_waits(segments: Segments, faults: Array) -> Waits:
    """As `plain_waits`, until the device that trips is closed again. Faults that reach a mesh are left out."""
    trips, tree = trips_of(segments, faults), segments.tree
    stop = np.where(tree.in_mesh[trips.top], trips.top, tree.stop[trips.top])
    return Waits.certain(trips.fault, trips.top, stop, trips.reset_h)
