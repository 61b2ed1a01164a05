"""What the load-flow study of a network with ratings or units finds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine.methods.solver import Solver
from engine.outages.adequacy.timeline import YEAR_H
from engine.outages.network.flow.bulk_findings import BulkFindings, Loading
from engine.outages.network.flow.flow_outages import flow_key
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, counted, digits, energy, energy_unit, joined, power, power_unit, spoken
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import Term
from engine.views.supply.capacity_shortage import margin_sentences

CAPABILITY = Term(
    "Load it can supply (LSC)", "The peak load, with all loads scaled together until a limit binds with nothing out."
)
TIME_SHORT = Term("Time short", "Hours in an average year in which some load that is still connected is shed.")
ENERGY_SHED = Term("Energy shed", "In an average year. The lowest shed order goes first, and then what costs least.")
SEVERITY = Term("Severity", "The energy shed or cut off in meshes, as minutes of a total blackout at the peak load.")

# By key: the name, the unit, and the unit's size.
_INDICES = {
    "plc": ("Chance of losing load (PLC)", "%", 0.01),
    "enlc": ("States that lose load (ENLC)", "a year", 1),
    "edlc_h": ("Time with load lost (EDLC)", "h a year", 1),
    "adlc_h": ("Mean stay in one (ADLC)", "h", 1),
    "flol": ("Separate shortages (FLOL)", "a year", 1),
    "elc_kw": ("Load lost (ELC)", "MW a year", 1e3),
    "edns_kw": ("Average shortage (EDNS)", "MW", 1e3),
    "eens_kwh": ("Energy lost (EENS)", "MWh a year", 1e3),
    "eens_ceiling_kwh": ("Energy lost, upper bound", "MWh a year", 1e3),
    "bpii": ("ELC over peak (BPII)", "a year", 1),
    "bpeci_h": ("EENS over peak (BPECI)", "h a year", 1),
    "bpaci_kw": ("Mean load lost (BPACI)", "MW", 1e3),
    "mbpci": ("EDNS over peak (MBPCI)", "%", 0.01),
    "severity_minutes": ("Severity", "minutes a year", 1),
}
_MOST_BARS, _MOST_ROWS = 7, 12


def index_table(found: Mapping[str, Any]) -> pd.DataFrame:
    annual, at_peak = found["annual"], found["annualised"]
    rows = [(name, unit, annual[key] / size, at_peak[key] / size) for key, (name, unit, size) in _INDICES.items()]
    return pd.DataFrame(rows, columns=["Index", "Unit", "Over the year", "If always at peak"])


def loading_table(loadings: Sequence[Loading], in_full: bool = False) -> pd.DataFrame:
    frame = pd.DataFrame(loadings, columns=Loading._fields).replace(np.inf, np.nan)
    kw, kwh = power_unit(frame["peak_kw"]), energy_unit(frame["shed_kwh"])
    columns = {
        "Out of service": frame["out"],
        "Limit": frame["limit"],
        f"Peak load, {kw.name}": frame["peak_kw"] / kw.size,
        f"Can supply, {kw.name}": frame["capability_kw"] / kw.size,
        "Hours short a year": frame["shed_h"],
        f"Shed, {kwh.name} a year": frame["shed_kwh"] / kwh.size,
    }
    if in_full:
        columns |= {f"Cut off, {kwh.name} a year": frame["cut_off_kwh"] / kwh.size, "Hours a year": frame["hours"]}
    return pd.DataFrame(columns)


def _named(loading: Loading) -> str:
    return f"{loading.out} out" if loading.outages else f"{loading.limit}, nothing out"


def _chart(title: str, values: Mapping[str, float], unit: Unit, axis: str, colours: Any) -> Exhibit:
    numbers = list(values.values())
    reach = [value / unit.size for value in numbers]
    return Exhibit(title, bar_figure([bars(numbers, unit, colours)], list(values), axis, reach), True)


def _fullest(loadings: Sequence[Loading]) -> list[Exhibit]:
    """The peak load against what can be supplied. Of outages that do the same, one is shown."""
    single = [each for each in loadings if each.outages <= 1 and each.peak_kw and 0 < each.capability_kw < np.inf]
    distinct = {
        (each.limit, each.peak_kw, each.capability_kw): each
        for each in sorted(single, key=lambda each: (len(each.out), each.out), reverse=True)
    }
    shown = sorted(distinct.values(), key=lambda each: each.capability_kw / each.peak_kw)[:_MOST_BARS]
    if not shown:
        return []
    values = {_named(each): 100 * each.peak_kw / each.capability_kw for each in shown}
    colours = [style.RED if value > 100 + 1e-6 else style.BLUE for value in values.values()]
    title, axis = "Fullest limits with at most one out: orange is overloaded", "Peak load, % of what can be supplied"
    return [_chart(title, values, Unit(1, "%"), axis, colours)]


def _worst(binding: Mapping[str, Any]) -> str:
    when = f"with {binding['out']} out" if binding["outages"] else "with nothing out"
    return (
        f"Most is shed {when}: {energy(binding['shed_kwh'])} a year. The limit is then {binding['limit']}, which "
        f"allows {power(binding['capability_kw'])} against a peak of {power(binding['peak_kw'])}."
    )


def _coverage(found: Mapping[str, Any]) -> str:
    parts = [counted(found["radial_limits"], "radial limit")] if found["radial_limits"] else []
    if not found["meshes"]:
        return f"The study covers {joined(parts) if parts else 'no limit'}."
    meshes = f" of {counted(found['meshes'], 'mesh', 'meshes')}" if found["meshes"] > 1 else ""
    parts.append(f"{counted(found['states'], 'state')}{meshes}, with up to {found['order']} out at once")
    annual, covered = found["annual"], f"The study covers {joined(parts)}."
    if found["probability_left_out"] < 1e-12:
        return covered
    return (
        f"{covered} The other states last {spoken(YEAR_H * found['probability_left_out'])} h a year; if each were a "
        f"blackout, {energy(annual['eens_ceiling_kwh'] - annual['eens_kwh'])} more would be lost."
    )


def load_flow_sentences(found: Mapping[str, Any], currency: str) -> list[str]:
    """What the system can supply and what it sheds, then where, and what the study left out."""
    intact = "any load" if found["capability_kw"] is None else power(found["capability_kw"])
    shed = "No state studied sheds any load."
    if found["shed_kwh"]:
        shed = f"It is short for {spoken(found['shed_h'])} h a year, and {energy(found['shed_kwh'])} is shed."
    lines = [f"With nothing out the system can supply {intact}, against a peak of {power(found['peak_kw'])}. {shed}"]
    lines += [_worst(each) for each in found["binding"][:1]]
    if found["cut_off_kwh"]:
        lines.append(
            f"The bulk indices also count {energy(found['cut_off_kwh'])} a year that outages in meshes cut off, "
            "and spread all outages evenly over the year."
        )
    if "adequacy" in found:
        lines += margin_sentences(found["adequacy"], currency)
    return [*lines, _coverage(found)]


def _study(solver: Solver, alternative: str) -> tuple[dict[str, Any], list[Loading]]:
    bulk = BulkFindings(solver.built(alternative), solver.cache, solver.scenario)
    return bulk.summary, bulk.loadings


def load_flow_section(solver: Solver, method: str, alternative: str) -> Section:
    case = solver.built(alternative)
    key = "load flow section", flow_key(case, solver.scenario)
    found, loadings = solver.cache.get(key, lambda: _study(solver, alternative), 3_000_000)
    answer, *details = load_flow_sentences(found, case.currency)
    exhibits, binding = _fullest(loadings), [each for each in loadings if each.shed_kwh and each.limit]
    if binding:
        values = {_named(each): each.shed_kwh for each in binding[:_MOST_BARS]}
        unit = energy_unit(values.values())
        exhibits.append(_chart("Where most energy is shed", values, unit, f"Energy shed, {unit.per_year}", style.BLUE))
        exhibits.append(Exhibit("Limits that bind most", loading_table(binding[:_MOST_ROWS])))
    exhibits.append(Exhibit("Bulk indices", index_table(found)))
    exhibits.append(Exhibit("States studied", loading_table(loadings, in_full=True), page=False))

    load_unit, shed_unit = power_unit([found["capability_kw"]]), energy_unit([found["shed_kwh"]])
    figures = {
        CAPABILITY: (digits(found["capability_kw"] and found["capability_kw"] / load_unit.size), load_unit.name),
        TIME_SHORT: (digits(found["shed_h"]), "h a year"),
        ENERGY_SHED: (digits(found["shed_kwh"] / shed_unit.size), shed_unit.per_year),
        SEVERITY: (digits(found["annual"]["severity_minutes"]), "minutes a year"),
    }
    return Section("Load flow", answer, details, exhibits, figures)
