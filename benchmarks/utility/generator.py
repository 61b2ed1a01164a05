"""The whole utility, put together."""

from collections import defaultdict
from itertools import accumulate, pairwise
from random import Random

from benchmarks.utility.customers import LANDMARKS
from benchmarks.utility.equipment import COMPONENT_TYPES, PROFILES, Rows
from benchmarks.utility.feeders import FEWEST_BRANCHES, Feeder, add_feeder, add_tie
from benchmarks.utility.investments import add_investments
from benchmarks.utility.station_plans import StationPlan, station_plans
from benchmarks.utility.stations import add_station
from benchmarks.utility.study_settings import add_study
from engine import Case
from engine.case.table import Table

BRANCHES = 1000


def _ties(stations: list[StationPlan], random: Random) -> list[tuple[int, bool]]:
    """(a feeder that is tied to the next, whether at their ends). Feeders pair up, and some pairs join half-way."""
    station = [place for place, plan in enumerate(stations) for _ in plan.feeders]
    return [
        (place, place % 2 == 0)
        for place, (one, other) in enumerate(pairwise(station))
        if place % 2 == 0 or one != other or place == len(station) - 2 or random.random() < 0.5
    ]


def _sizes(stations: list[StationPlan], branches: int) -> list[int]:
    """The branches of each feeder, out of so many for all."""
    weights = list(accumulate((feeder.weight for plan in stations for feeder in plan.feeders), initial=0.0))
    spare = max(0, branches - FEWEST_BRANCHES * (len(weights) - 1))
    bounds = [round(spare * weight / weights[-1]) for weight in weights]
    return [FEWEST_BRANCHES + after - before for before, after in pairwise(bounds)]


def utility(branches: int = BRANCHES, seed: int = 0) -> Case:
    """A utility of so many branches, or of about 140 if that is more. Not validated.

    It has a station for about every 333 branches, and at least three.
    """
    random = Random(seed)
    rows: Rows = defaultdict(list, component_types=list(COMPONENT_TYPES), profiles=list(PROFILES))
    stations = station_plans(branches, random)
    ties = _ties(stations, random)
    sizes = iter(_sizes(stations, branches - len(ties) - sum(plan.branches for plan in stations)))

    feeders: list[list[Feeder]] = [
        [
            add_feeder(rows, feeder, next(sizes), [each for each in LANDMARKS[plan.role] if each.bay == bay], random)
            for bay, feeder in enumerate(plan.feeders)
        ]
        for plan in stations
    ]
    in_order = [feeder for own in feeders for feeder in own]
    for place, at_ends in ties:
        add_tie(rows, in_order[place], in_order[place + 1], at_ends, random)
    peaks = [*(sum(feeder.peak_kw for feeder in own) for own in feeders), 0.0]
    for place, plan in enumerate(stations):
        onward_kw = peaks[place + 1] if plan.role == "town" else 0.0
        add_station(rows, plan, stations[place - 1], peaks[place], onward_kw, random)

    add_study(rows, stations)
    add_investments(rows, stations, feeders)
    return Case(Table.from_records(name, records) for name, records in rows.items())
