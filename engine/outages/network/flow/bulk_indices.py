"""The indices of a bulk power system (Billinton and Allan; EPRI EL-1773, section 4)."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.arrays import Array, prefix, ratio
from engine.outages.network.flow.losses import NetworkLosses
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.states import Chances, Steps
from engine.outages.outages import YEAR_H

_TIE = 1 + 1e-8  # a load that passes a capability by rounding alone is still served


def shortfalls(steps: Steps, chances: Chances, capability_kw: Array, load_kw: Array) -> dict[str, float]:
    """EPRI's indices of one mesh for a year, in which a shortfall is the load less the capability (Eq. 4-6 to 4-13).

    `capability_kw` is by state, and `load_kw` holds equally likely loads.
    """
    load_kw = np.sort(load_kw)
    below, totals = np.searchsorted(load_kw, capability_kw * _TIE, "right"), prefix(load_kw)
    short, short_kw = 1 - below / len(load_kw), (totals[-1] - totals[below]) / len(load_kw)
    finite_kw, after, before = np.minimum(capability_kw, load_kw[-1]), steps.state, steps.without
    # A failure can raise the capability, so each step counts in whichever direction ends a shortfall.
    crossing = abs(short[before] - short[after])
    crossing_kw = abs(short_kw[before] - short_kw[after]) - crossing * np.minimum(finite_kw[before], finite_kw[after])
    return {
        "lolp": chances.probability @ short,
        "flol": chances.step_frequency @ crossing,
        "shortfall_kwh": YEAR_H * chances.probability @ (short_kw - short * finite_kw),
        "entered_kw": chances.step_frequency @ crossing_kw,
        "largest_kw": load_kw[-1] - finite_kw.min(),
    }


def left_out(losses: NetworkLosses) -> float:
    """The chance that some mesh is in a state that is not studied."""
    return float(1 - np.prod([1 - part.shortage.chances.left_out for part in losses.parts]))


def bulk_indices(losses: NetworkLosses, capability_kw: Mapping[Mesh, Array]) -> dict[str, float]:
    """For a year. The ceilings take every state left out to lose all the load below its mesh."""
    study, loads = losses.study, losses.study.loads
    peak_kw, plc, edns_kw = loads.system_kw.max(), losses.short, losses.mean_kw
    bridge_kw = (study.on_bridges * study.cells.load_kw).sum(axis=0)
    total: Counter[str] = Counter()
    total.update({"shortfall_kwh": YEAR_H * bridge_kw @ loads.time})
    largest_kw = bridge_kw.max()
    for part in losses.parts:
        shortage, chances, mesh = part.shortage, part.shortage.chances, part.shortage.mesh
        if mesh is None:  # each overload counts as a state entered
            shed_kw = part.begun * part.mean_kw[0] / part.short[0]
            total.update({"enlc": part.begun, "flol": part.begun, "elc_kw": shed_kw, "entered_kw": shed_kw})
            continue
        load_kw = (study.cells.load_kw[shortage.cells] * (1 - study.shed_by_others(mesh))).sum(axis=0)[loads.moment]
        total.update({"enlc": chances.frequency @ part.short, "elc_kw": chances.frequency @ part.mean_kw})
        total.update({"unstudied_kw": chances.left_out * load_kw.mean()})
        for level, weight in zip(*shortage.forecast, strict=True):
            found = shortfalls(shortage.states.steps, chances, capability_kw[mesh], level * load_kw)
            total.update({name: weight * found[name] for name in ("flol", "shortfall_kwh", "entered_kw")})
            largest_kw = max(largest_kw, found["largest_kw"])
    enlc, elc_kw = total["enlc"], total["elc_kw"]
    index: dict[str, Any] = {
        "plc": plc,
        "enlc": enlc,
        "edlc_h": YEAR_H * plc,
        "adlc_h": ratio(YEAR_H * plc, enlc),
        "elc_kw": elc_kw,
        "edns_kw": edns_kw,
        "eens_kwh": YEAR_H * edns_kw,
        "bpii": ratio(elc_kw, peak_kw),
        "bpeci_h": ratio(YEAR_H * edns_kw, peak_kw),
        "bpaci_kw": ratio(elc_kw, enlc),
        "mbpci": ratio(edns_kw, peak_kw),
        "severity_minutes": ratio(60 * YEAR_H * edns_kw, peak_kw),
        "lolp": plc,
        "lolp_ceiling": min(plc + left_out(losses), 1),
        "flol": total["flol"],
        "shortfall_kwh": total["shortfall_kwh"],
        "shortfall_bpii": ratio(total["entered_kw"], peak_kw),
        "largest_shortfall_kw": largest_kw,
        "eens_ceiling_kwh": YEAR_H * (edns_kw + total["unstudied_kw"]),
    }
    return {name: float(value) for name, value in index.items()}
