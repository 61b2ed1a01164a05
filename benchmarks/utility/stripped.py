"""The generated utility without its loops and details, for what cannot take them."""

import numpy as np

from engine import Case
from engine.arrays import lookup
from engine.case.table import Table

_KEPT = {
    "delivery_points": ("id", "node", "sector", "peak_kw", "customers"),
    "component_types": ("id", "rate_per_km_year", "rate_per_year", "repair_h", "failure_profile", "duration_profile"),
    "branches": ("id", "from_node", "to_node", "type", "length_km"),
    "switches": ("id", "branch", "node", "kind", "switching_h", "open"),
    "sources": ("node",),
}


def plain(case: Case) -> Case:
    """A generated utility as a radial network with permanent faults only. Not validated.

    Each station keeps one line and one transformer, and their breakers at the supply end. Feeders keep their switches
    and open ties, which never fail and are worked by hand. Nothing has a rating, and there are no units, standby
    supplies, investments or scenarios.
    """
    branches, switches, sources = case["branches"], case["switches"], case["sources"]
    twin = np.isin(branches["type"], ("hv_line", "power_transformer")) & [name.endswith("2") for name in branches["id"]]
    on = lookup(switches["branch"], branches["id"])
    far_breaker = (switches["kind"] == "breaker") & (switches["node"] == branches["to_node"][on])
    radial = case.replaced(
        branches.take(~twin),
        switches.take(~twin[on] & ~far_breaker),
        sources.take(lookup(sources["node"], np.unique(branches["from_node"][~twin])) >= 0),
    )
    tables = [Table(name, {column: radial[name].raw(column) for column in kept}) for name, kept in _KEPT.items()]
    whole = [case[name] for name in ("sectors", "damage_functions", "profiles", "measures")]
    return Case([*tables, *whole, case["study"].without("meshed").without("islanding")])
