"""Which stations and feeders there are, what they are called, and how large."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import Literal

STATION_BRANCHES = 333  # with its feeders

Role = Literal["town", "valley", "hydro"]

# A district is these three stations. True is a town feeder, and False a rural one.
_DISTRICT: tuple[tuple[Role, tuple[bool, ...]], ...] = (
    ("town", (True, True, True, True, False)),
    ("valley", (False, False, True, False)),
    ("hydro", (False, True, False)),
)
_MANUAL = (1, 4)  # the feeders of the first district's town station that have no automation

# Their numbers share no factor, so every pair comes once.
_STEMS = (
    "Alvar Brisk Dravn Elmer Fjarn Gauv Hildr Isvar Jarv Kveld Lyngr Mjarn Nesl Orvar Prell Rimn "
    "Skarn Tindr Ulvar Varg Ymir Askel Brunn Drivn Eldr Frosn Glimr Hamn Irpe"
)
_ENDINGS = "vik dal nes mo haug lia sund eng berg stad holt voll tun myr set fjell"


@dataclass(frozen=True)
class FeederPlan:
    name: str
    busbar: str
    town: bool
    automated: bool  # with remote control, and if it is rural a recloser
    weight: float  # its size against the others'


@dataclass(frozen=True)
class StationPlan:
    name: str
    role: Role
    busbars: tuple[str, ...]  # at 22 kV
    feeders: tuple[FeederPlan, ...]

    @property
    def hv_busbar(self) -> str:
        return f"{self.name} 66 kV"

    @property
    def branches(self) -> int:
        """Two lines, two transformers and any coupler."""
        return 3 + len(self.busbars)


def _place_names() -> Iterator[str]:
    stems, endings = _STEMS.split(), _ENDINGS.split()
    for lap in count(1):
        for place in range(len(stems) * len(endings)):
            name = stems[place % len(stems)] + endings[place % len(endings)]
            yield name if lap == 1 else f"{name}-{lap}"


def station_plans(branches: int, random: Random) -> list[StationPlan]:
    """At least one district. The first always has the same feeders, and later ones vary."""
    names, plans = _place_names(), []
    for place in range(max(len(_DISTRICT), round(branches / STATION_BRANCHES))):
        (role, kinds), name, varied = _DISTRICT[place % len(_DISTRICT)], next(names), place >= len(_DISTRICT)
        if varied and random.random() < 0.3:
            kinds = (*kinds, random.random() < 0.5)
        split = role == "town" or (varied and len(kinds) > 3 and random.random() < 0.25)
        busbars = (f"{name} 22 kV A", f"{name} 22 kV B") if split else (f"{name} 22 kV",)
        feeders = tuple(
            FeederPlan(
                next(names),
                busbars[bay % len(busbars)],
                town,
                automated=random.random() < 0.8 if varied else role != "town" or bay not in _MANUAL,
                weight=(1 if town else 2.2) * random.uniform(0.75, 1.25),
            )
            for bay, town in enumerate(kinds)
        )
        plans.append(StationPlan(name, role, busbars, feeders))
    return plans
