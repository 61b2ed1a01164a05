"""Whether the generating units are enough, for pages, reports and the terminal."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.methods.solver import Solver
from engine.outages.adequacy.indices import Adequacy
from engine.outages.adequacy.sizing import effective_capacity
from engine.outages.outages import YEAR_H
from engine.views.common import style
from engine.views.common.formats import (
    counted,
    digits,
    energy,
    energy_unit,
    money,
    money_unit,
    percent,
    power,
    power_unit,
    spoken,
)
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import Term

TITLE = "Capacity shortage"

_DAYS = Term("Days short (LOLE)", "Expected number of days on which the units cannot carry the day's peak.")
_HOURS = Term("Hours short (HLOLE)", "Expected number of hours in which load must be shed.")
_ENERGY = Term("Energy shed (EENS)", "Expected energy that the units cannot supply.")
_COST = Term("Cost of shortages (ECOST)", "What the customers lose, with every shortage priced at the mean duration.")
RISK_INDICES = {"lole_days": "days short", "lole_h": "hours short", "eens_kwh": "kWh shed", "frequency": "shortages"}
_MOST_ROWS = 200


def risk_index_name(index: str) -> str:
    """A risk index in words, as the start of a label."""
    words = RISK_INDICES[index]
    return words if words.startswith("kWh") else words.capitalize()


def period_name(hours: int) -> str:
    return "a year" if hours == YEAR_H else f"in {counted(hours, 'hour')}"


def _period(found: Mapping[str, Any]) -> str:
    return period_name(found["period_h"])


def margin_sentences(found: Mapping[str, Any], currency: str) -> list[str]:
    """On the emergency steps and the risk target, where the case has them."""
    period, need, lines = _period(found), found["capacity_needed"], []
    if found["emergency_steps"]:
        lines.append(
            f"Emergency steps come before any shedding. They cost {money(found['emergency_cost'], currency)} {period}, "
            "which is not part of the interruption cost."
        )
    if need:
        target = f"target of {need['target']:,.6g} {RISK_INDICES[need['index']]} {period}"
        if need["firm_kw"] is None:
            lines.append(
                f"No capacity beside the units meets the {target}: the network leaves {spoken(need['achieved'])}."
            )
        elif need["firm_kw"]:
            lines.append(f"The {target} takes {power(need['firm_kw'])} more of capacity that never fails.")
        else:
            lines.append(f"The {target} is met.")
    return lines


def shortage_sentences(found: Mapping[str, Any], currency: str) -> list[str]:
    """The answer first, then what lies behind it."""
    period = _period(found)
    lines = ["The units can always carry the load."]
    if found["lole_h"]:
        lines = [
            f"Generation falls short for {spoken(found['lole_h'])} hours {period}, "
            f"which costs customers {money(found['ecost'], currency)}.",
            f"Expect {spoken(found['frequency'])} shortages {period}, of {spoken(found['duration_h'])} hours and "
            f"{power(found['mean_shortfall_kw'])} on average, and {energy(found['eens_kwh'])} shed in all.",
        ]
    lines.append(
        f"The units give {power(found['capacity_kw'])} against a peak of {power(found['peak_kw'])}, "
        f"a reserve of {percent(found['reserve_margin'])}."
    )
    if alone := found.get("without_help"):
        lines.append(
            f"This counts on up to {power(found['tie_kw'])} from neighbours. Without their help, generation would fall "
            f"short for {spoken(alone['lole_h'])} hours {period}, with {energy(alone['eens_kwh'])} shed."
        )
    return lines + margin_sentences(found, currency)


def _risk_by_capacity(adequacy: Adequacy, found: Mapping[str, Any]) -> go.Figure:
    need = found["capacity_needed"] or {"index": "lole_days", "firm_kw": 0}
    reach = max(1.5 * need["firm_kw"], 3 * (found["mean_shortfall_kw"] or 0)) or found["capacity_kw"] / 10
    added, unit = np.linspace(0, reach, 41), power_unit([reach])
    risks = [getattr(adequacy.risk, need["index"])(adequacy.margin_kw - each) for each in added]
    line = {"type": "scatter", "mode": "lines", "x": (added / unit.size).tolist(), "hoverinfo": "x+y"}
    traces = [line | {"y": risks, "name": "Risk", "line": {"color": style.BLUE, "width": 3}}]
    if "target" in need:
        dashed = {"color": style.RED, "dash": "dash"}
        traces.append(line | {"y": [need["target"]] * len(added), "name": "Target", "line": dashed})
    measure = f"{risk_index_name(need['index'])} {_period(found)}"
    return style.figure(
        traces,
        showlegend=len(traces) > 1,
        xaxis=style.titled(f"Added capacity that never fails, {unit.name}"),
        yaxis=style.titled(measure, rangemode="tozero"),
    )


def _risk_by_hour(adequacy: Adequacy, found: Mapping[str, Any]) -> go.Figure:
    chance = adequacy.shed[0]
    hours = np.bincount(np.arange(len(chance)) % 24, chance * adequacy.risk.timeline.step_h, 24)
    bars = {"type": "bar", "x": list(range(24)), "y": hours.tolist(), "marker": {"color": style.BLUE}}
    return style.figure(
        [bars | {"hoverinfo": "x+y"}],
        xaxis=style.titled("Hour of the day", dtick=3),
        yaxis=style.titled(f"Hours short {_period(found)}"),
    )


def _steps(found: Mapping[str, Any], currency: str) -> pd.DataFrame:
    shedding = {"id": "Shed load", "frequency": found["frequency"], "hours": found["lole_h"]}
    rows = [*found["emergency_steps"], shedding | {"energy_kwh": found["eens_kwh"], "cost": found["ecost"]}]
    frame = pd.DataFrame(rows)
    kwh, cost = energy_unit(frame["energy_kwh"]), money_unit(frame["cost"], currency)
    return pd.DataFrame(
        {
            "Step": frame["id"],
            f"Times {_period(found)}": frame["frequency"],
            "Hours": frame["hours"],
            f"Energy, {kwh.name}": frame["energy_kwh"] / kwh.size,
            f"Cost, {cost.name}".strip(", "): frame["cost"] / cost.size,
        }
    )


def _units(adequacy: Adequacy, found: Mapping[str, Any]) -> pd.DataFrame:
    units, peaking = adequacy.risk.fleet.units, adequacy.case["units"].given("duty_h").any()
    size, slope_kw = power_unit(each.capacity_kw for each in units), found["mean_shortfall_kw"]
    down = [sum(lost * share for lost, share, _ in each.states) / each.capacity_kw for each in units]
    worth = [
        effective_capacity(each.capacity_kw, min(share, 1), slope_kw) / size.size if slope_kw else np.nan
        for each, share in zip(units, down, strict=True)
    ]
    return pd.DataFrame(
        {
            "Unit": [each.id for each in units],
            "Number": [each.count for each in units],
            f"Capacity, {size.name}": [each.capacity_kw / size.size for each in units],
            "Unavailable when needed, %" if peaking else "Unavailable, %": 100 * np.array(down),
            f"Firm worth of one more, {size.name}": worth,
        }
    )


def _neighbours(adequacy: Adequacy) -> pd.DataFrame:
    systems = adequacy.risk.neighbours
    size = power_unit(kw for each in systems for kw in (each.fleet.capacity_kw, each.tie_kw))
    return pd.DataFrame(
        {
            "Neighbour": [each.id for each in systems],
            f"Its capacity, {size.name}": [each.fleet.capacity_kw / size.size for each in systems],
            f"Its peak, {size.name}": [each.load_kw.max() / size.size for each in systems],
            f"Tie, {size.name}": [each.tie_kw / size.size for each in systems],
            "Tie unavailable, %": [100 * each.tie_out for each in systems],
        }
    )


def _outage_table(adequacy: Adequacy) -> pd.DataFrame:
    """The outages that can occur with no unit on maintenance, thinned out where they are many."""
    table = adequacy.risk.fleet.table(adequacy.cache)
    exactly, unit = -np.diff(table.probability), power_unit([table.capacity_kw])
    rows = np.flatnonzero((exactly > 1e-12 * table.probability[:-1]) & (table.probability[:-1] > 1e-9))
    rows = rows[:: -(-len(rows) // _MOST_ROWS)]
    return pd.DataFrame(
        {
            f"Out at least, {unit.name}": rows * table.step_kw / unit.size,
            "Probability": table.probability[rows],
            "Times a year": table.frequency[rows] * YEAR_H,
        }
    )


def shortage_section(solver: Solver, method: str, alternative: str) -> Section:
    """The indices come from the outage table, whatever the method."""
    case = solver.built(alternative)
    adequacy, currency = Adequacy(case, solver.scenario, solver.cache), case.currency
    found = adequacy.indices
    answer, *details = shortage_sentences(found, currency)
    period, kwh, cost = _period(found), energy_unit([found["eens_kwh"]]), money_unit([found["ecost"]], currency)
    figures = {
        _DAYS: (digits(found["lole_days"]), f"days {period}"),
        _HOURS: (digits(found["lole_h"]), f"hours {period}"),
        _ENERGY: (digits(found["eens_kwh"] / kwh.size), f"{kwh.name} {period}"),
        _COST: (digits(found["ecost"] / cost.size), f"{cost.name} {period}".strip()),
    }
    exhibits = [
        Exhibit("How more capacity lowers the risk", _risk_by_capacity(adequacy, found), slide=True),
        Exhibit("When in the day generation falls short", _risk_by_hour(adequacy, found), slide=True),
        *([Exhibit("Emergency steps", _steps(found, currency))] if found["emergency_steps"] else []),
        Exhibit("Generating units", _units(adequacy, found)),
        *([Exhibit("Neighbours", _neighbours(adequacy))] if adequacy.risk.neighbours else []),
        Exhibit("Capacity outage table", _outage_table(adequacy), page=False),
    ]
    return Section(TITLE, answer, details, exhibits, figures)
