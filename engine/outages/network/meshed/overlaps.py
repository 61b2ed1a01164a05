"""The outages in a mesh that interrupt supply only together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engine.outages.network.elements import FAULT, Sites
from engine.outages.network.meshed.cuts import candidate_pairs, minimal_cuts, newly_dark
from engine.outages.network.meshed.graph import Graph, Zone
from engine.outages.network.meshed.protection import Clearing, Protection
from engine.outages.network.topology.spans import Spans, without


class Passing(NamedTuple):
    """A fault that trips more than stays out, while the site `out` is out for long."""

    mode: int
    site: int
    clearing: Clearing
    out: int
    counted: Spans


def _meshes_of(graph: Graph, zone: Zone) -> set[int]:
    return {graph.parent[segment] for segment in zone if graph.in_mesh[segment]}


class Overlaps:
    def __init__(self, protection: Protection, sites: Sites, lasting: Iterable[int]) -> None:
        """`lasting` holds the sites that can be out for repair or maintenance."""
        self.protection, self.graph, self.sites = protection, protection.graph, sites
        self.lasting: dict[int, list[int]] = defaultdict(list)  # by mesh
        for site in lasting:
            for mesh in _meshes_of(self.graph, sites.zone(site)):
                self.lasting[mesh].append(site)

    def cuts(self, order: int) -> dict[tuple[int, ...], Spans]:
        """By the sites of each minimal cut, the segments whose cut it is."""
        return {
            tuple(sites[place] for place in cut): dark
            for mesh, sites in self.lasting.items()
            for cut, dark in minimal_cuts(self.graph, mesh, [self.sites.zone(site) for site in sites], order)
        }

    def passing(self, faults: Iterable[tuple[int, int]]) -> Iterator[Passing]:
        """`faults` holds (mode, site) for those that trip some part of a mesh with no device stuck."""
        graph, seen = self.graph, set()
        tripping: dict[int, dict[Zone, list[tuple[int, int, Clearing]]]] = defaultdict(lambda: defaultdict(list))
        for mode, site in faults:
            zone = self.sites.zone(site)
            own = _meshes_of(graph, self.protection.sound(zone).zone)
            for clearing in self.protection.clearings(zone):
                if mode != FAULT or clearing.zone != zone:
                    for mesh in own:
                        tripping[mesh][clearing.zone].append((mode, site, clearing))
        for mesh, by_zone in tripping.items():
            lasting = self.lasting.get(mesh, [])
            zones = [*map(self.sites.zone, lasting), *by_zone]
            for one, other in sorted(candidate_pairs(graph, mesh, zones)):
                if not one < len(lasting) <= other or not (dark := newly_dark(graph, [zones[one], zones[other]])):
                    continue
                for mode, site, clearing in by_zone[zones[other]]:
                    counted = without(dark, graph.dark(clearing.fault | zones[one])) if mode == FAULT else dark
                    found = Passing(mode, site, clearing, lasting[one], counted)
                    if counted and found not in seen:
                        seen.add(found)
                        yield found
