"""Who is supplied from a substation. Every figure is illustrative."""

from random import Random
from typing import NamedTuple

from benchmarks.utility.station_plans import Role
from engine.case.table import Record

SECTORS = ("residential", "agriculture", "commercial", "industrial")  # from the library
_KW_A_CUSTOMER = {"residential": 5, "agriculture": 14, "commercial": 35, "industrial": 250}


class SubstationKind(NamedTuple):
    label: str
    weight: float
    peaks_kw: dict[str, tuple[int, int]]  # the least and the most, by sector


class Landmark(NamedTuple):
    """A customer that every station of one role has."""

    label: str
    bay: int  # which of the station's feeders
    along: float  # how far out on its trunk
    row: Record


_TOWN = (
    SubstationKind("homes", 52, {"residential": (90, 260)}),
    SubstationKind("flats", 14, {"residential": (180, 380)}),
    SubstationKind("centre", 8, {"residential": (60, 180), "commercial": (80, 240)}),
    SubstationKind("shops", 10, {"commercial": (120, 380)}),
    SubstationKind("offices", 6, {"commercial": (100, 320)}),
    SubstationKind("school", 3, {"commercial": (120, 260)}),
    SubstationKind("works", 7, {"industrial": (200, 650)}),
)
_RURAL = (
    SubstationKind("hamlet", 48, {"residential": (30, 110)}),
    SubstationKind("farms", 28, {"agriculture": (15, 70)}),
    SubstationKind("cabins", 12, {"residential": (10, 45)}),
    SubstationKind("village", 7, {"residential": (70, 170), "commercial": (20, 70)}),
    SubstationKind("workshop", 5, {"industrial": (40, 180)}),
)

LANDMARKS: dict[Role, tuple[Landmark, ...]] = {
    "town": (
        Landmark(
            "hospital", 0, 0.3, {"sector": "commercial", "peak_kw": 1300, "standby_kw": 800, "standby_start_h": 0.005}
        ),
        Landmark("shopping centre", 1, 0.6, {"sector": "commercial", "peak_kw": 1100, "customers": 40}),
        Landmark("data hall", 2, 0.5, {"sector": "commercial", "peak_kw": 450, "standby_kw": 450, "standby_kwh": 300}),
        Landmark("dairy", 4, 0.2, {"sector": "industrial", "peak_kw": 650}),
    ),
    "valley": (
        Landmark("sawmill", 0, 0.4, {"sector": "industrial", "peak_kw": 800, "local_generation_kw": 150}),
        Landmark("greenhouses", 1, 0.2, {"sector": "agriculture", "peak_kw": 500, "shed_order": 2}),
        Landmark("electric boiler", 2, 0.1, {"sector": "residential", "peak_kw": 900, "shed_order": 1}),
        Landmark(
            "water works", 2, 0.7, {"sector": "industrial", "peak_kw": 380, "standby_kw": 200, "standby_start_h": 0.05}
        ),
        Landmark("quarry", 3, 0.8, {"sector": "industrial", "peak_kw": 550, "backfeed": False, "shed_order": 3}),
    ),
    "hydro": (
        Landmark("ski lifts", 0, 0.7, {"sector": "commercial", "peak_kw": 400, "backfeed": False}),
        Landmark("care home", 1, 0.5, {"sector": "commercial", "peak_kw": 240, "standby_kw": 120}),
        Landmark("fish works", 2, 0.95, {"sector": "industrial", "peak_kw": 1100}),
    ),
}


def ordinary_substation(town: bool, random: Random) -> tuple[str, list[Record]]:
    """(label, a row for each sector) of one substation."""
    kinds = _TOWN if town else _RURAL
    kind = random.choices(kinds, [each.weight for each in kinds])[0]
    peaks = {sector: random.randint(*limits) for sector, limits in kind.peaks_kw.items()}
    return kind.label, [
        {"sector": sector, "peak_kw": kw, "customers": max(1, round(kw / _KW_A_CUSTOMER[sector]))}
        for sector, kw in peaks.items()
    ]
