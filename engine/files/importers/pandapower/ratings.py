"""Ratings and reactances. A limit that the intact network already breaks is more likely a placeholder than a fact."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from engine.arrays import Array, lookup, sums
from engine.case.case import Case
from engine.case.problems import listed
from engine.case.table import Table
from engine.files.importers.draft import Fix
from engine.files.importers.pandapower.generation import NO_LIMIT_MW, most_kw
from engine.files.importers.pandapower.grid import WINDINGS, NetworkTables
from engine.files.importers.pandapower.saved import ElementTable
from engine.files.importers.pandapower.switching import supplied

POWER_FACTOR = 0.95
_NO_LIMIT_KA = 50
_NEGLIGIBLE = 1e-3  # of the median reactance: that of a switch between buses


def _leakage(table: ElementTable, side: str, mva: Array) -> Array:
    whole, resistive = table.optional(f"vk{side}_percent"), table.optional(f"vkr{side}_percent", 0)
    return np.sign(whole) * np.sqrt(whole**2 - resistive**2) / 100 / mva


def _electrical(tables: NetworkTables) -> pd.DataFrame:
    """By the id of any branch: `mva`, and the reactance `x` per unit of 1 MVA. NaN is unknown."""
    saved, ids = tables.saved, tables.ids
    line, trafo, three, impedance = (saved[kind] for kind in ("line", "trafo", "trafo3w", "impedance"))
    kv, ka, circuits = tables.kv(line, "from_bus"), line.optional("max_i_ka"), line.optional("parallel", 1)
    size = trafo.optional("sn_mva") * trafo.optional("parallel", 1)
    parts = [
        (
            ids["line"],
            np.sqrt(3) * kv * np.where(ka < _NO_LIMIT_KA, ka, np.inf * ka) * line.optional("df", 1) * circuits,
            line.optional("x_ohm_per_km") * line.optional("length_km") / circuits / kv**2,
        ),
        (ids["trafo"], size * trafo.optional("df", 1), _leakage(trafo, "", size)),
        (ids["impedance"], np.nan, impedance.optional("xft_pu") / impedance.optional("sn_mva")),
        (ids["tcsc"], np.nan, 0.0),
        (ids["switch"], np.nan, 0.0),
    ]
    # vk_hv is between hv and mv, vk_mv between mv and lv, and vk_lv between lv and hv, each on the smaller winding.
    sizes = [three.optional(f"sn_{winding}_mva") for winding in WINDINGS]
    pairs = [_leakage(three, f"_{side}", np.minimum(sizes[at], sizes[at - 2])) for at, side in enumerate(WINDINGS)]
    for at, winding in enumerate(WINDINGS):
        parts.append((ids["trafo3w"] + f" {winding}", sizes[at], (pairs[at] + pairs[at - 1] - pairs[at - 2]) / 2))
    found = pd.concat(
        [pd.DataFrame({"mva": mva, "x": x}, pd.Index(names, object), dtype=float) for names, mva, x in parts]
    )
    return found[~found.index.duplicated()]


def _net_load_kw(case: Case, unit_kw: Array) -> Array:
    """By node, the peaks less what the units give."""
    nodes, points = case.network.nodes, case["delivery_points"]
    at = lookup(np.concatenate([points["node"], case["units"]["node"]]), nodes)
    return sums(at[at >= 0], np.concatenate([points["peak_kw"], -unit_kw])[at >= 0], len(nodes))


def _closed_ends(case: Case) -> tuple[Array, Array]:
    """(which branches are closed at both ends, their nodes as (branches, 2))."""
    closed = ~(case.network.end_open[::2] | case.network.end_open[1::2])
    return closed, case.network.end_node.reshape(-1, 2)[closed]


def _intact_flow_kw(case: Case, reactance: Array, dispatch_kw: Array) -> Array:
    """By branch, the DC flow with nothing out and every load at its peak. On a radial branch it is the load below."""
    nodes, (closed, ends) = case.network.nodes, _closed_ends(case)
    entries = (np.tile([1.0, -1.0], len(ends)), (np.arange(ends.size) // 2, ends.ravel()))
    free = supplied(case, nodes) & (lookup(nodes, case["sources"]["node"]) < 0)
    incidence = csr_array(entries, shape=(len(ends), len(nodes)))[:, np.flatnonzero(free)]
    weighted, flow = diags_array(1 / reactance[closed]) @ incidence, np.zeros(len(closed))
    if free.any():
        angles = spsolve((incidence.T @ weighted).tocsc(), _net_load_kw(case, dispatch_kw)[free])
        flow[closed] = np.abs(weighted @ np.atleast_1d(angles))
    return flow


def _source_kw(tables: NetworkTables, case: Case) -> Array:
    """By source, the sum of `max_p_mw` on its bus, or NaN if that is no limit."""
    gen, nodes = tables.saved["gen"], case["sources"]["node"]
    total = np.zeros(len(nodes))
    for table in (tables.saved["ext_grid"], gen.take(gen.marked("slack"))):
        at = lookup(tables.node(table, "bus"), nodes)
        working = table.flags("in_service", True) & (at >= 0)
        total += sums(at[working], most_kw(table)[working], len(nodes))
    return np.where(total > 0, total, np.nan)


def _short_sources(case: Case, source_kw: Array) -> Array:
    """The limited sources that, with all the sources and units joined to them, cannot meet the peak."""
    nodes, (_, ends) = case.network.nodes, _closed_ends(case)
    count, piece = connected_components(csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(nodes),) * 2), False)
    own = piece[lookup(case["sources"]["node"], nodes)]
    needed = sums(piece, _net_load_kw(case, case["units"]["capacity_kw"]), count)
    return (needed > sums(own, source_kw, count))[own]


def _filled(table: Table, column: str, values: Array) -> Table:
    cells = {int(row): values[row] for row in np.flatnonzero(~np.isnan(values))}
    return table.with_cells(column, cells) if cells else table


def rating_fixes(tables: NetworkTables, case: Case, dispatch_kw: Array) -> list[Fix]:
    """The usual fix applies the limits that the intact network keeps, and another the rest."""
    with np.errstate(all="ignore"):
        found = _electrical(tables)
    ids, mva, x = case["branches"]["id"], found["mva"], found["x"].where(np.isfinite(found["x"]))
    unfit = (mva <= 0) | (mva >= NO_LIMIT_MW)
    tables.note("Ratings that stand for no limit, and are taken as none", unfit[ids].to_numpy())
    kw, source_kw = 1000 * POWER_FACTOR * mva.mask(unfit), _source_kw(tables, case)
    typical = x[x > 0].median() if (x > 0).any() else 1.0
    reactance = x.mask(x <= 0, _NEGLIGIBLE * typical)
    if case.network.has_loops:
        tables.note("Negative reactances, taken as next to none", (x[ids] < 0).to_numpy())
    over = _intact_flow_kw(case, reactance[ids].fillna(typical).to_numpy(), dispatch_kw) > kw[ids].to_numpy() * 1.000001
    doubted, short = kw.isin(kw[ids[over]]), _short_sources(case, source_kw)

    def limited(case: Case, branch_kw: pd.Series, sources: Array) -> Case:
        branches = case["branches"]
        branches = _filled(branches, "rating_kw", branch_kw[branches["id"]].to_numpy())
        if case.network.has_loops and branches.given("rating_kw").any():
            branches = _filled(branches, "reactance", reactance[branches["id"]].to_numpy())
        return case.replaced(branches, _filled(case["sources"], "capacity_kw", np.where(sources, source_kw, np.nan)))

    fixes, factor = [], f"at a power factor of {POWER_FACTOR:g}"
    counts = {"branches": kw.mask(doubted)[ids].count(), "sources": (~np.isnan(source_kw) & ~short).sum()}
    if any(counts.values()):
        rated = ", ".join(f"{noun} {count:,}" for noun, count in counts.items() if count)
        fixes.append(
            Fix(
                "ratings",
                f"The file gives ratings: {rated}.",
                f"Limit back-feeds and shed load by them, {factor}",
                lambda case: limited(case, kw.mask(doubted), ~short),
                usual=bool(len(case["sources"])),  # with no source, they could not be checked
            )
        )
    if over.any() or short.any():
        alike = doubted[ids].sum() - over.sum()
        finding = (
            f"With nothing out, the peak load is above the rating of "
            f"{listed([*ids[over], *case['sources']['node'][short]], 4)} ({over.sum() + short.sum():,} in all), "
            "so that may be a placeholder, or rely on generation that is not counted."
        ) + (f" Other branches with the same rating: {alike:,}." if alike else "")
        remedy = f"Apply these ratings too, {factor}, which sheds load with nothing out"
        fixes.append(Fix("exceeded_ratings", finding, remedy, lambda case: limited(case, kw.where(doubted), short)))
    return fixes
