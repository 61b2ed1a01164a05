"""Every way in which each outage, alone or overlapping, is cleared."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, Numbering, distinct, nested
from engine.outages.network.elements import ACTIVE, FAULT, PLANNED, TEMPORARY, Sites
from engine.outages.network.meshed.graph import NOTHING, Zone
from engine.outages.network.meshed.isolation import Incident
from engine.outages.network.meshed.overlaps import Overlaps
from engine.outages.network.meshed.protection import Clearing, Protection
from engine.outages.network.radial.resupply import Cleared
from engine.outages.network.radial.stuck_devices import split_at_stuck
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.radial.tripping import Trips, trips_of
from engine.outages.network.topology.spans import Spans
from engine.outages.outages import stacked, taken

LASTING = 4  # beside the modes of elements: faults and planned work alike, as the members of a cut set
MOST_MEMBERS = 3


@dataclass(frozen=True, eq=False)
class Outcomes(Cleared):
    """The elements of `mode` at the first site, while lasting ones are out at the others."""

    mode: Array
    sites: Array  # by outcome and member, padded with −1
    stuck: Array  # in `Clearer.stuck`, where the name of its cause should say so
    reset_h: Array  # for a temporary fault
    recloses: Array

    @property
    def cleared(self) -> Cleared:
        return Cleared(*(getattr(self, column.name) for column in fields(Cleared)))


# An outcome that is an incident: its mode, three sites, chance, stuck, reset_h, recloses and incident.
_Row = tuple[float, ...]
_ROW_WIDTH = 9


def _of_incidents(rows: list[_Row] | Array) -> Outcomes:
    table, none = np.array(rows, float).reshape(-1, _ROW_WIDTH), np.full(len(rows), -1)
    mode, *sites, chance, stuck, reset_h, recloses, incident = table.T
    return Outcomes(
        fault=none,
        start=none,
        top=none,
        incident=incident.astype(int),
        chance=chance,
        spared=none,
        by_hand=none,
        mode=mode.astype(int),
        sites=np.column_stack(sites).astype(int),
        stuck=stuck.astype(int),
        reset_h=reset_h,
        recloses=recloses > 0,
    )


def _radial(mode: int, site: Array, lowest: Array, highest: Array, trips: Trips) -> Outcomes:
    none, fault = np.full(len(trips.fault), -1), trips.fault
    return Outcomes(
        fault=lowest[fault],
        start=highest[fault],
        top=trips.top,
        incident=none,
        chance=trips.chance,
        spared=none,
        by_hand=none,
        mode=np.full(len(fault), mode),
        sites=_alone(site[fault]),
        stuck=np.zeros_like(none),
        reset_h=trips.reset_h,
        recloses=trips.recloses,
    )


def _alone(site: Array) -> Array:
    return np.column_stack([site, np.full((len(site), MOST_MEMBERS - 1), -1)])


class Clearer:
    """`used[mode]` holds the sites that have an element of each mode."""

    def __init__(self, switching: SwitchingModel, sites: Sites, used: list[Array]) -> None:
        self.switching, self.sites, self.used = switching, sites, used
        self.incidents: Numbering[Incident] = Numbering()
        self.stuck: Numbering[tuple[int, ...]] = Numbering([()])
        self._in_meshes: list[tuple[int, int]] = []  # (mode, site) that reach a mesh with no device stuck

    @cached_property
    def protection(self) -> Protection:
        return Protection(self.switching.graph)

    def _row(
        self, mode: int, sites: tuple[int, ...], clearing: Clearing, counted: Spans = (), out: Zone = NOTHING
    ) -> _Row:
        opened = frozenset(each.edge for each in clearing.opened)
        counted = counted or self.switching.graph.dark(clearing.zone)
        incident = Incident(clearing.fault, clearing.zone, opened, counted, out, self.sites.dead(*sites))
        reset = self.protection.reset(clearing, out) if mode == TEMPORARY else (np.inf, False)
        stuck = self.stuck.number(tuple(sorted(clearing.stuck)))
        return mode, *(*sites, -1, -1)[:MOST_MEMBERS], clearing.chance, stuck, *reset, self.incidents.number(incident)

    def _into_meshes(self, radial: Outcomes, trips: Trips, mode: int) -> tuple[Outcomes, Array]:
        """Faults that reach a member of a mesh go on as a fault there would: (their outcomes, the trip of each)."""
        member, first = distinct(trips.top, trips.chance, trips.reset_h)
        arrivals = zip(*(column[first].tolist() for column in (trips.top, trips.chance, trips.reset_h)), strict=True)
        clearings = [self.protection.clearings(frozenset([each]), *how) for each, *how in arrivals]
        rows = [[self._row(mode, (-1,), clearing) for clearing in each] for each in clearings]
        which, table = nested(rows, member, _ROW_WIDTH)
        radial, there, stuck = taken(radial, which), _of_incidents(table.T), trips.stuck[which]
        self._in_meshes += [(mode, site) for site in np.unique(radial.sites[~stuck, 0]).tolist()]
        where = {"sites": radial.sites, "fault": radial.fault, "start": radial.start, "top": radial.top}
        return replace(there, stuck=np.where(stuck, 0, there.stuck), **where), which

    def _faults(self, mode: int) -> list[Outcomes]:
        is_wide = self.used[mode] >= 2 * self.sites.count
        site, wide = self.used[mode][~is_wide], self.used[mode][is_wide].tolist()
        lowest, highest = self.sites.ends(site)
        trips = trips_of(self.switching.segments, highest)
        found, passed = _radial(mode, site, lowest, highest, trips), trips.passed
        if (meshed := self.switching.tree.in_mesh[trips.top]).any():
            further, trip = self._into_meshes(taken(found, meshed), taken(trips, meshed), mode)
            found, passed = stacked([taken(found, ~meshed), further]), np.append(passed[~meshed], passed[meshed][trip])
        if mode != TEMPORARY and self.switching.routes and (passed >= 0).any():
            cleared, row = split_at_stuck(self.switching, found.cleared, found.sites[:, 0], passed)
            found = replace(taken(found, row), **vars(cleared))
        rows = []
        for each in wide:
            zone = self.sites.zone(each)
            rows += [self._row(mode, (each,), clearing) for clearing in self.protection.clearings(zone)]
            if self.switching.tree.in_mesh[list(self.protection.sound(zone).zone)].any():
                self._in_meshes.append((mode, each))
        return [found, _of_incidents(rows)]

    def _planned(self) -> list[Outcomes]:
        site = self.used[PLANNED]
        meshed, site = site[self.switching.tree.in_mesh[site]].tolist(), site[~self.switching.tree.in_mesh[site]]
        radial = _radial(PLANNED, site, site, site, Trips.certain(site))
        rows = [self._row(PLANNED, (each,), Clearing(frozenset([each]), frozenset([each]))) for each in meshed]
        return [radial, _of_incidents(rows)]

    def _overlaps(self, order: int) -> Outcomes:
        lasting, tree = np.union1d(self.used[FAULT], self.used[PLANNED]), self.switching.tree
        in_reach = (lasting >= self.sites.count) | tree.in_mesh[lasting % self.sites.count]
        overlaps, rows = Overlaps(self.protection, self.sites, lasting[in_reach].tolist()), []
        for sites, dark in overlaps.cuts(order).items():
            zone = NOTHING.union(*map(self.sites.zone, sites))
            tied = self.switching.has_ties(self.switching.graph.dark(zone))  # without a tie, what trips does not matter
            rows.append(self._row(LASTING, sites, self.protection.sound(zone) if tied else Clearing(zone, zone), dark))
        for each in overlaps.passing(self._in_meshes):
            sites = each.site, each.out
            rows.append(self._row(each.mode, sites, each.clearing, each.counted, self.sites.zone(each.out)))
        return _of_incidents(rows)

    def outcomes(self, order: int) -> Outcomes:
        """With up to `order` outages at once."""
        parts = [*self._faults(FAULT), *self._faults(ACTIVE), *self._faults(TEMPORARY), *self._planned()]
        if order > 1 and self.switching.tree.is_mesh.any():
            parts.append(self._overlaps(order))
        return stacked(parts)
