"""Multiplying a case's failure rates and repair times, wherever it states them."""

import numpy as np

from engine.arrays import Array, first_of, lookup, number
from engine.case.ageing.assets import Assets, has_life_laws
from engine.case.ageing.rates import has_rates
from engine.case.case import Case
from engine.case.schema.ageing import CNAIM
from engine.case.supply.components import common_mode_branches
from engine.case.table import Table

UNNAMED = -1  # the cause of a part with no type, and of a logged fault whose type is blank or unknown
FIXED = -2  # the cause of what no factor reaches: shortages of generation, and overloads with nothing out

_RATES = ("rate_per_km_year", "rate_per_year", "temporary_per_km_year", "temporary_per_year", "active_per_year")
_REPAIRS = ("repair_h", "replacement_h", "duration_h")
_TABLES = ("component_types", "branches", "common_modes", "events", "switches")


def causes_of(case: Case) -> Array:
    """The names of the component types and events."""
    return number(np.concatenate([case["component_types"].ids, case["events"].ids]))[1]


def causes_of_targets(case: Case, targets: Array, overlapping: Array) -> Array:
    """The cause of each of a model's targets."""
    found = lookup(targets, causes_of(case))
    return np.where(found >= 0, found, np.where((targets == "") & (overlapping > 0), UNNAMED, FIXED))


def _scaled(table: Table, columns: tuple[str, ...], factors: Array) -> Table:
    for name in (each for each in columns if each in table.used_columns):
        values = table.raw(name) * factors
        rows = np.flatnonzero((factors != 1) & (values > 0)).tolist()
        table = table.with_cells(name, {row: float(f"{values[row]:.6g}") for row in rows}) if rows else table
    return table


def _with_scaled_laws(case: Case, by_type: Array) -> Case:
    """Where a life law gives the whole rate there is no rate to multiply, so its hazard is multiplied."""
    if not has_life_laws(case):
        return case
    types, branches = case["component_types"], case["branches"]
    assets = Assets.of(case, branches["installed_year"])
    assets = assets.take(~has_rates(case, assets)[1] & (by_type[assets.kind] != 1))
    curves, laws = np.isin(np.arange(len(types)), assets.kind[assets.law == CNAIM]), assets.take(assets.law != CNAIM)
    conditions = (float(f"{each:.6g}") for each in (laws.condition * by_type[laws.kind]).tolist())
    if len(laws):
        branches = branches.with_cells("condition_factor", dict(zip(laws.branch.tolist(), conditions, strict=True)))
    return case.replaced(branches, _scaled(types, ("cnaim_k",), np.where(curves, by_type, 1.0)))


def scaled(case: Case, rate: Array, repair: Array) -> Case:
    """The case with each cause's unplanned failures multiplied. Not validated.

    Both factors are (causes + 1,), the last being for `UNNAMED`.
    """
    names, events = causes_of(case), case["events"]
    of_branch = lookup(case["branches"]["type"], names)
    event, ids = events.numbered
    planned = first_of(event[events["planned"]], len(ids))[event] >= 0
    causes = (
        lookup(case["component_types"]["id"], names),
        of_branch,
        of_branch[common_mode_branches(case)[1]],
        lookup(events["id"], names),
        np.full(len(case["switches"]), UNNAMED),
    )
    tables = []
    for name, cause in zip(_TABLES, causes, strict=True):
        kept = planned if name == "events" else False
        table = _scaled(case[name], _RATES, np.where(kept, 1.0, rate[cause]))
        tables.append(_scaled(table, _REPAIRS, np.where(kept, 1.0, repair[cause])))
    return _with_scaled_laws(case.replaced(*tables), rate[causes[0]])


def alternatives_with_own_figures(case: Case) -> list[str]:
    """The names of the alternatives that state a rate or a repair time, which `scaled` leaves."""
    changes = case["changes"]
    own = np.isin(changes["table"], _TABLES) & np.isin(changes["column"], (*_RATES, *_REPAIRS))
    return [case.alternatives[key] for key in dict.fromkeys(changes["alternative"][own])]
