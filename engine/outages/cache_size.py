"""How much memory the work on a case takes in the cache."""

from engine.case.case import Case
from engine.outages.dependencies import SUPPLY_TABLES


def size_of(case: Case) -> int:
    """Roughly the bytes that anything computed for each row of a case takes."""
    return 100 * sum(len(case[name]) for name in SUPPLY_TABLES)


def room_for(case: Case, least_mb: float = 1500) -> float:
    """The megabytes of cache in which a case and an alternative to it can be solved without losing either's work."""
    return max(least_mb, size_of(case) / 5000)
