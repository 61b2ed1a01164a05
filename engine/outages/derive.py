"""All the outages of a case, from whichever models of supply it has."""

from engine.cache import Cache
from engine.case.case import Case
from engine.case.network import Network
from engine.outages.events import event_outages
from engine.outages.outages import Outages, combine
from engine.outages.radial import radial_outages, trace

# The tables on which the outages depend.
SUPPLY_TABLES = ("delivery_points", "events", "component_types", *Network.TABLES)


def size_of(case: Case) -> int:
    """Roughly the bytes that anything computed for each row of a case takes."""
    return 100 * sum(len(case[name]) for name in SUPPLY_TABLES)


def outages_of(case: Case, cache: Cache) -> Outages:
    parts = []
    if len(case["branches"]):
        traced = cache.get(
            ("trace", case.digest_of("delivery_points", *Network.TABLES)), lambda: trace(case), size_of(case)
        )
        parts.append(radial_outages(case, traced))
    if len(case["events"]) or not parts:
        parts.append(event_outages(case))
    return combine(parts)
