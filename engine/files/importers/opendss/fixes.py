"""What an OpenDSS model often lacks for a study of reliability, each with its fix."""

import numpy as np

from engine.case.case import Case
from engine.case.problems import listed
from engine.files.importers.assumptions import USUAL, Assumptions
from engine.files.importers.draft import Fix
from engine.files.importers.opendss.branches import Branch, tables_of

_MOST_PLAUSIBLE = 1.0  # faults per km and year; the default is 0.33 for lengths in kft, and 328 for lengths in ft


def default_rates(branches: list[Branch], assumed: Assumptions) -> Fix | None:
    """Accepted unless declined where the default cannot be meant."""
    parts = [part for branch in branches if branch.fails for part in branch.parts if part.can_be_assumed]
    if not parts:
        return None
    per_km = [part.per_year / part.length_km for part in parts if part.length_km]
    lines = sum(part.element.kind == "line" for part in parts)
    finding = (
        f"The model gives no fault rate for {lines:,} of its lines and {len(parts) - lines:,} of its transformers."
    )
    if per_km:
        finding += f" OpenDSS's default comes to as much as {max(per_km):.3g} faults per km and year."
    return Fix(
        "assumed_rates",
        finding,
        "Use the assumed failure rates and repair times for them, in place of OpenDSS's defaults",
        lambda case: case.replaced(*tables_of(branches, assumed)),
        usual=max(per_km, default=0) > _MOST_PLAUSIBLE,
        uses=USUAL,
    )


def unprotected_sources(case: Case, branches: list[Branch], assumed: Assumptions) -> Fix | None:
    """Without a breaker to close again, a temporary fault would last as long as a repair."""
    sources, switches = set(case["sources"]["node"]), case["switches"].records()
    guarded = {switch["branch"] for switch in switches if switch["kind"] != "disconnector" or switch.get("open")}
    ends = {
        (each.id, node): None for each in branches if each.id not in guarded for node in each.ends if node in sources
    }
    if not ends:
        return None
    breaker = {"kind": "breaker", "switching_h": assumed.breaker_h}
    added = [{"id": f"Breaker on {name} at {node}", "branch": name, "node": node} | breaker for name, node in ends]
    kept = np.array([(switch["branch"], switch["node"]) not in ends for switch in switches], bool)
    finding = (
        f"No relay, recloser or fuse protects {listed((name for name, _ in ends), 4)} at the source, "
        "so any temporary fault there would last as long as a repair."
    )
    return Fix(
        "source_breakers",
        finding,
        "Put a breaker there, which does not reclose by itself",
        lambda case: case.replaced(case["switches"].take(kept).extended(added)),
        usual=True,
    )


def _phases(branch: Branch) -> int:
    return min(3, sum(part.element.phases for part in branch.parts))


def thin_ties(case: Case, branches: list[Branch]) -> Fix | None:
    """The case knows no phases, so a tie of one phase would bring back loads on all three."""
    most, switches = max(map(_phases, branches), default=0), case["switches"]
    thin = {branch.id for branch in branches if _phases(branch) < most}
    ties = [name for name in dict.fromkeys(switches["branch"][switches["open"]]) if name in thin]
    if not ties:
        return None

    def unused(case: Case) -> Case:
        table = case["switches"]
        rows = np.flatnonzero(table["open"] & np.isin(table["branch"], ties))
        return case.replaced(table.assigned(rows, "transfer_failure", 1.0))

    finding = (
        f"Ties with fewer phases than the feeder cannot pick up all of its load ({len(ties):,}): {listed(ties, 4)}."
    )
    return Fix("thin_ties", finding, "Restore no supply through them", unused, usual=True)
