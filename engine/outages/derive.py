"""All the outages of a case, from whichever models of supply it has."""

from engine.cache import Cache
from engine.case.case import Case
from engine.case.generation import bus_units
from engine.case.grid import is_composite
from engine.case.network import Network
from engine.case.scenario import Scenario
from engine.outages.adequacy.shortages import shortage_outages
from engine.outages.bulk.outages import bulk_outages
from engine.outages.events import event_outages
from engine.outages.feeders import feeder_outages, has_feeder_details, has_limited_ties
from engine.outages.meshed.elements import MESH_TABLES, is_meshed
from engine.outages.meshed.producer import meshed_outages
from engine.outages.outages import Outages, combine
from engine.outages.radial import radial_outages, trace

# The tables on which the outages depend.
SUPPLY_TABLES = (
    "delivery_points",
    "hourly_load",
    "derated_states",
    "maintenance",
    "emergency_steps",
    "units",
    "events",
    "component_types",
    *Network.TABLES,
    *MESH_TABLES,
)


def size_of(case: Case) -> int:
    """Roughly the bytes that anything computed for each row of a case takes."""
    return 100 * sum(len(case[name]) for name in SUPPLY_TABLES)


def follows_scenario(case: Case) -> bool:
    """Whether the outages must be derived anew in each scenario, as where two failures must overlap.

    They may then depend on the sectors, profiles and study settings too.
    """
    return is_meshed(case) or is_composite(case) or has_limited_ties(case) or len(bus_units(case)) > 0


def _is_plain_radial(case: Case) -> bool:
    return len(case["branches"]) > 0 and not is_meshed(case) and not has_feeder_details(case)


def outages_of(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> Outages:
    """`existing` is the system of which the case is an alternative; the feeders that they share are traced once."""
    parts = []
    if is_meshed(case):
        parts.append(meshed_outages(case, cache, scenario))
    elif len(case["branches"]) and has_feeder_details(case):
        parts.append(feeder_outages(case, cache, scenario, size_of(case)))
    elif len(case["branches"]):
        like = existing if existing is not None and existing is not case and _is_plain_radial(existing) else None
        parts.append(radial_outages(case, trace(case, cache, like)))
    if is_composite(case):
        parts.append(bulk_outages(case, cache, scenario))
    if len(bus_units(case)):
        parts.append(shortage_outages(case, cache, scenario))
    if len(case["events"]) or not parts:
        parts.append(event_outages(case))
    return combine(parts)
