"""Which generating units stand on the common bus."""

from engine.case.case import Case
from engine.case.table import Table


def bus_units(case: Case) -> Table:
    """The units that feed all delivery points alike: those with no node, and all where there is no network."""
    units = case["units"]
    return units.take(~units.given("node")) if len(case["branches"]) else units
