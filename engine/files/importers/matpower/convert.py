"""From a MATPOWER case to a draft, by way of a pandapower network."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
from pandapower.converter.pypower import from_ppc
from pandapower.pypower.idx_brch import BR_STATUS, BR_X, F_BUS, RATE_A, T_BUS, TAP
from pandapower.pypower.idx_bus import BASE_KV, BUS_I, BUS_TYPE, PD
from pandapower.pypower.idx_gen import GEN_BUS, GEN_STATUS, PG

from engine.arrays import Array, texts
from engine.case.problems import refusal
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.matpower.fields import SAVE, read_fields
from engine.files.importers.pandapower.convert import network_draft
from engine.files.importers.pandapower.converted import converting, saved_of
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits

LINE_KM = 10.0
_WIDTHS = {"bus": 13, "gen": 10, "branch": 11}
_NEEDED = {
    "bus": {"BUS_I": BUS_I, "BUS_TYPE": BUS_TYPE, "PD": PD, "BASE_KV": BASE_KV},
    "gen": {"GEN_BUS": GEN_BUS, "PG": PG, "GEN_STATUS": GEN_STATUS},
    "branch": {"F_BUS": F_BUS, "T_BUS": T_BUS, "BR_X": BR_X, "TAP": TAP, "BR_STATUS": BR_STATUS},
}
_UNRATED_MVA = 99_999.0  # as the converter writes it


def _refuse(faulty: Array, place: str, column: str, fault: str) -> None:
    if faulty.any():
        raise refusal(f"{fault} Correct it.", f"{place}, row {np.argmax(faulty) + 1}, {column}")


def _matrices(name: str, fields: dict[str, Any], limits: ReadLimits) -> dict[str, Array]:
    found = {}
    for field, width in _WIDTHS.items():
        matrix, place = np.array(fields[field], float, ndmin=2), f"{name}, {field}"
        found[field] = matrix = matrix if matrix.size else np.zeros((0, width))
        limits.check_grid(len(matrix) + 1, matrix.shape[1], place)
        if matrix.shape[1] < width:
            raise refusal(f"This has {matrix.shape[1]} columns, and needs {width}. Save it with savecase.", place)
        for column, at in _NEEDED[field].items():
            _refuse(~np.isfinite(matrix[:, at]), place, column, "This is not a number.")
            if column.endswith("_BUS"):
                _refuse(~np.isin(matrix[:, at], found["bus"][:, BUS_I]), place, column, "There is no such bus.")
    numbers = found["bus"][:, BUS_I]
    unfit = pd.Index(numbers).duplicated() | (numbers % 1 != 0) | (numbers < 0) | (numbers > 2**31)
    _refuse(unfit, f"{name}, bus", "BUS_I", "Each bus needs a whole number of its own.")
    return found


def _labels(fields: dict[str, Any], field: str, count: int) -> Array:
    given = [each if isinstance(each, str) else "" for each in np.atleast_1d(np.array(fields.get(field, ()), object))]
    return texts(given if len(given) == count else [""] * count)


def _pypower_case(name: str, fields: dict[str, Any], limits: ReadLimits) -> dict[str, Any]:
    """Buses keep their numbers, and branches and generators are named by their rows."""
    found, base = _matrices(name, fields, limits), np.ravel(fields["baseMVA"]).astype(float)
    if base.size != 1 or not 0 < base[0] < np.inf:
        raise refusal("Give one number above 0.", f"{name}, baseMVA")
    bus, gen, branch = found["bus"], found["gen"], found["branch"]
    bus[bus[:, BASE_KV] <= 0, BASE_KV] = 1  # the converter divides by it, and it cancels out
    branch[~(np.isfinite(branch[:, RATE_A]) & (branch[:, RATE_A] > 0)), RATE_A] = _UNRATED_MVA
    order = np.argsort(gen[:, GEN_STATUS] <= 0, kind="stable")  # the first at the reference bus becomes the source
    fuels = _labels(fields, "genfuel", len(gen))
    ends = branch[:, [F_BUS, T_BUS]].astype(int)
    return found | {
        "baseMVA": base[0],
        "gen": gen[order],
        "bus_name": _labels(fields, "bus_name", len(bus)),
        "gen_name": texts([f"generator {at + 1} {fuels[at]}".strip() for at in order]),
        "branch_name": texts([f"branch {at} ({one}-{other})" for at, (one, other) in enumerate(ends, 1)]),
    }


def _tables(ppc: dict[str, Any]) -> dict[str, Any]:
    """The converter's network, with its branches between voltages as transformers and all its generators as `gen`."""
    branch, names = ppc["branch"].copy(), ppc["branch_name"]
    net = dict(from_ppc(ppc))
    kind = net["_from_ppc_lookups"]["branch"]["element_type"].to_numpy()
    # Any TAP but 0 marks a transformer, though the converter takes one of 1 for a line.
    is_transformer = (kind != "line") | (branch[:, TAP] != 0)
    net["line"] = net["line"][~is_transformer[kind == "line"]]
    rows = branch[is_transformer]
    net["trafo"] = pd.DataFrame(
        {
            "name": names[is_transformer],
            "hv_bus": rows[:, F_BUS],
            "lv_bus": rows[:, T_BUS],
            "sn_mva": rows[:, RATE_A],
            "vk_percent": 100 * rows[:, BR_X] * rows[:, RATE_A] / ppc["baseMVA"],
            "in_service": rows[:, BR_STATUS] != 0,
        }
    )
    del net["impedance"]
    net["line"] = net["line"].assign(length_km=LINE_KM, x_ohm_per_km=net["line"]["x_ohm_per_km"] / LINE_KM)
    machines = net["sgen"]["controllable"].astype(bool) if len(net["sgen"]) else np.zeros(0, bool)
    net["gen"] = pd.concat([net["gen"], net["sgen"][machines]], ignore_index=True)
    net["sgen"] = net["sgen"][~machines]
    return net


def draft_of(files: Sequence[File], options: ImportOptions) -> Draft:
    if len(files) != 1:
        raise refusal(f"A MATPOWER case is one .m or .mat file, and these are {len(files):,}. Give one at a time.")
    (name, data), limits = files[0], options.read.limits
    with converting(name, SAVE):
        fields = read_fields(name, data, limits)
        net = _tables(_pypower_case(name, fields, limits))
    draft = network_draft(saved_of(PurePosixPath(name).stem, net, limits), options.assumed, is_bulk=True)
    assumed = (
        f"MATPOWER gives no lengths, so every line is taken as {LINE_KM:g} km of overhead line, which fails "
        f"{LINE_KM * options.assumed.overhead_rate:g} times a year. "
        "Put in true lengths or rates before you trust the costs.",
        "The first generator at each reference bus is taken as a source that never fails.",
    )
    links = len(np.atleast_2d(fields["dcline"])) if np.size(fields.get("dcline", ())) else 0
    return replace(
        draft,
        origin="A MATPOWER case",
        assumed=(*assumed, *draft.assumed),
        left_out=(*draft.left_out, *([f"Rows of dcline left out (direct current): {links:,}."] if links else [])),
        uses=tuple(each for each in draft.uses if not each.startswith("cable")),
    )
