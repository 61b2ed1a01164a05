"""What the load-flow study of a network with ratings or units finds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.case.grid import HOURS
from engine.methods.solver import Solver
from engine.outages.network.flow.indices import Levels, Losses
from engine.outages.network.flow.outages import Bulk
from engine.views import style
from engine.views.charts.results import bar_figure, bars
from engine.views.formats import counted, digits, energy, energy_unit, power, power_unit
from engine.views.outline import Exhibit, Section
from engine.views.terms import Term

CAPABILITY = Term("Load it can supply (LSC)", "The greatest system load that is served in full with nothing out.")
TIME_SHORT = Term("Time short (EDLC)", "Hours in an average year in which some load is shed.")
ENERGY_SHED = Term("Energy shed", "In an average year, when the load that costs least is shed first.")
SEVERITY = Term("Severity", "The energy shed, as minutes of a total blackout at the peak load.")

# By key: the name, the unit, and the unit's size.
_INDICES = {
    "plc": ("Chance of shedding (PLC)", "%", 0.01),
    "enlc": ("Shedding states (ENLC)", "a year", 1),
    "edlc_h": ("Time short (EDLC)", "h a year", 1),
    "adlc_h": ("Mean stay in one (ADLC)", "h", 1),
    "flol": ("Separate shortages (FLOL)", "a year", 1),
    "elc_kw": ("Load shed (ELC)", "MW a year", 1e3),
    "edns_kw": ("Average shortage (EDNS)", "MW", 1e3),
    "eens_kwh": ("Energy shed (EENS)", "MWh a year", 1e3),
    "eens_ceiling_kwh": ("Energy shed, upper bound", "MWh a year", 1e3),
    "bpii": ("ELC over peak (BPII)", "a year", 1),
    "bpeci_h": ("EENS over peak (BPECI)", "h a year", 1),
    "bpaci_kw": ("Mean load shed (BPACI)", "MW", 1e3),
    "mbpci": ("EDNS over peak (MBPCI)", "%", 0.01),
    "severity_minutes": ("Severity", "minutes a year", 1),
}


def index_table(bulk: Bulk) -> pd.DataFrame:
    annual, at_peak = bulk.summary["annual"], bulk.summary["annualised"]
    rows = [(name, unit, annual[key] / size, at_peak[key] / size) for key, (name, unit, size) in _INDICES.items()]
    return pd.DataFrame(rows, columns=["Index", "Unit", "Over the year", "If always at peak"])


def state_table(bulk: Bulk) -> pd.DataFrame:
    """Every state studied, the one that sheds most energy first."""
    solved, chances, levels = bulk.solved, bulk.chances, Levels(bulk.load_kw)
    columns = {
        "Out of service": solved.states.names,
        "Hours a year": HOURS * chances.probability,
        "Times a year": chances.frequency,
        "Can supply, MW": np.where(np.isfinite(solved.capability_kw), solved.capability_kw / 1e3, np.nan),
        "Shed at peak, MW": Losses.of(solved, Levels(levels.kw[-1:])).lost_kw / 1e3,
        "Shed, MWh a year": HOURS * chances.probability * Losses.of(solved, levels).lost_kw / 1e3,
    }
    return pd.DataFrame(columns).sort_values("Shed, MWh a year", ascending=False, kind="stable", ignore_index=True)


def _single_outages(bulk: Bulk) -> list[Exhibit]:
    """The capability with each of the worst single outages, against the peak load."""
    states, capability_kw, peak_kw = bulk.solved.states, bulk.solved.capability_kw, bulk.summary["peak_kw"]
    shown = np.flatnonzero((states.out.sum(axis=1) <= 1) & np.isfinite(capability_kw))
    shown = shown[np.argsort(capability_kw[shown], kind="stable")][:6]
    if not len(shown):
        return []
    values = [peak_kw, *capability_kw[shown].tolist()]
    unit = power_unit(values)
    colours = [style.GREY, *(style.RED if value < peak_kw * (1 - 1e-8) else style.BLUE for value in values[1:])]
    names = [
        "Peak load",
        *(name + " out" * bool(state) for state, name in zip(shown, states.names[shown], strict=True)),
    ]
    reach = [value / unit.size for value in values]
    chart = bar_figure([bars(values, unit, colours)], names, f"Load, {unit.name}", reach)
    return [Exhibit("Load it can supply with one out: orange is below the peak", chart, True)]


def sentences(found: Mapping[str, Any]) -> list[str]:
    """What the system can supply and what it sheds, and then what the study left out."""
    annual = found["annual"]
    intact = "any load" if found["capability_kw"] is None else power(found["capability_kw"])
    answer = f"With nothing out the system can supply {intact}, against a peak of {power(found['peak_kw'])}. " + (
        f"Outages leave it short for {digits(annual['edlc_h'])} h a year, and {energy(annual['eens_kwh'])} is shed."
        if annual["eens_kwh"]
        else "No outage studied sheds any load."
    )
    return [
        answer,
        f"The study covers {counted(found['states'], 'state')}, with up to {found['order']} out at once. The rest "
        f"last {digits(HOURS * found['probability_left_out'])} h a year; if each were a blackout, the energy shed "
        f"would be {energy(annual['eens_ceiling_kwh'])}.",
    ]


def load_flow(solver: Solver, method: str, alternative: str) -> Section:
    bulk = Bulk.of(solver.built(alternative), solver.cache, solver.scenario)
    found, annual, states = bulk.summary, bulk.summary["annual"], state_table(bulk)
    answer, *details = sentences(found)
    exhibits = _single_outages(bulk)
    if annual["eens_kwh"]:
        worst = states[states["Shed, MWh a year"] > 0].head(7)
        values = (worst["Shed, MWh a year"] * 1e3).tolist()
        unit = energy_unit(values)
        reach, title = [value / unit.size for value in values], f"Energy shed, {unit.per_year}"
        chart = bar_figure([bars(values, unit, style.BLUE)], worst["Out of service"].tolist(), title, reach)
        exhibits.append(Exhibit("Outages that shed most energy", chart, True))
    exhibits += [Exhibit("Bulk indices", index_table(bulk)), Exhibit("States studied", states, page=False)]

    load_unit, shed_unit = power_unit([found["capability_kw"]]), energy_unit([annual["eens_kwh"]])
    figures = {
        CAPABILITY: (digits(found["capability_kw"] and found["capability_kw"] / load_unit.size), load_unit.name),
        TIME_SHORT: (digits(annual["edlc_h"]), "h a year"),
        ENERGY_SHED: (digits(annual["eens_kwh"] / shed_unit.size), shed_unit.per_year),
        SEVERITY: (digits(annual["severity_minutes"]), "minutes a year"),
    }
    return Section("Load flow", answer, details, exhibits, figures)
