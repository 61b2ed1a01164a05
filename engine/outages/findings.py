"""What the models of supply find beside their outages, for callers that need not know which models a case has."""

from typing import Any

from engine.cache import Cache
from engine.case.case import Case
from engine.case.rules.unapplied import has_limits
from engine.case.scenario import Scenario
from engine.case.supply.spares import has_spares
from engine.outages.network.cut_set_coverage import cut_set_findings, has_cut_sets
from engine.outages.outages import YEAR_H, Outages
from engine.outages.supplies import has_common_bus, has_network


def has_emergency_cost(case: Case) -> bool:
    """Whether `emergency_cost` can be above 0. It is known without finding any outages."""
    return len(case["units"]) > 0 and bool(case["emergency_steps"]["cost_per_kwh"].any())


def emergency_cost(outages: Outages) -> float:
    """What the emergency steps of one model of supply cost the utility in a year."""
    found = outages.details.get("bulk", outages.details).get("adequacy")
    return found["emergency_cost"] * YEAR_H / found["period_h"] if found else 0.0


def subjects_of(case: Case) -> set[str]:
    """Which of "adequacy", "expansion", "flow", "cut sets", "network" and "spares" the case has findings on."""
    found = {
        "adequacy": has_common_bus(case),
        "expansion": has_common_bus(case) and len(case["unit_candidates"]) > 0,
        "flow": has_limits(case),
        "cut sets": has_cut_sets(case),
        "network": has_network(case),
        "spares": has_network(case) and has_spares(case),
    }
    return {subject for subject, applies in found.items() if applies}


def scenario_findings(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> dict[str, Any]:
    """Those that follow the scenario although their outages do not, by their keys in the JSON."""
    return {"cut_sets": cut_set_findings(case, cache, scenario, existing)} if has_cut_sets(case) else {}
