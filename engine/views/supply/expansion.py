"""Which units to build in which year, for pages, reports and the terminal."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from engine.appraisal.expansion.plans import Expansion, Plan, expansion
from engine.case.problems import CaseError
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.formats import counted, joined, money, money_unit, named, power, power_unit, with_unit
from engine.views.common.outline import Exhibit, Section
from engine.views.supply.capacity_shortage import RISK_INDICES, period_name, risk_index_name

TITLE = "Expansion"

_NAMES = {"target": "To the target", "least_cost": "Least cost"}
_COLOURS = {"target": style.BLUE, "least_cost": style.GREEN}


def _units(counts: Mapping[str, int]) -> str:
    return joined(f"{count} × {named(name)}" for name, count in counts.items() if count)


def _builds(plan: Plan) -> str:
    """Such as "3 × “GT”, starting in year 2"."""
    first = next(each.year for each in plan.years if each.added)
    when = "in" if sum(bool(each.added) for each in plan.years) == 1 else "starting in"
    return f"{_units(plan.years[-1].in_service)}, {when} year {first}"


def _target(found: Expansion) -> str:
    return f"target of {found.risk_target:,.6g} {RISK_INDICES[found.risk_index]} {period_name(found.period_h)}"


def expansion_sentences(found: Expansion) -> list[str]:
    """The answer first, then what lies behind it."""
    least, target, lines = found.plans["least_cost"], found.plans.get("target"), []
    horizon, cost = counted(len(least.years), "year"), money(least.present_cost, found.currency)
    if target:
        price, builds = money(target.present_cost, found.currency), any(each.added for each in target.years)
        if target.missed:
            lines.append(f"The candidates cannot meet the {_target(found)} in {len(target.missed)} of {horizon}.")
            lines.append(
                f"The closest plan adds {_builds(target) if builds else 'nothing'}, at a present cost of {price}."
            )
        else:
            needs = _builds(target) if builds else "no new unit"
            lines.append(f"The {_target(found)} takes {needs}, at a present cost of {price} over {horizon}.")
    adds = _builds(least) if any(each.added for each in least.years) else "nothing"
    if not target:
        lines.append(f"The least-cost plan adds {adds}, at a present cost of {cost} over {horizon}.")
        lines.append("Set a risk target to see what meeting it takes.")
    elif [each.added for each in least.years] == [each.added for each in target.years]:
        lines.append("That is also the least-cost plan.")
    else:
        saved = money(target.present_cost - least.present_cost, found.currency)
        kept = f"misses the target in {len(least.missed)} of {horizon}" if least.missed else "also meets the target"
        lines.append(f"The least-cost plan adds {adds}. It costs {cost}, which is {saved} less, and {kept}.")
    first, last = power(least.years[0].peak_kw), power(least.years[-1].peak_kw)
    moves = f"{'grows' if found.load_growth > 0 else 'falls'} by {abs(found.load_growth) * 100:.4g} % a year"
    lines.append(f"The peak {moves}, from {first} to {last}." if found.load_growth else f"The peak stays at {first}.")
    lines.append(
        "A present cost covers the new units and the shortages of generation, by the time-correlated method, "
        f"discounted at {found.discount_rate * 100:.4g} %."
    )
    return lines


def _risk_name(found: Expansion) -> str:
    return f"{risk_index_name(found.risk_index)} {period_name(found.period_h)}"


def _line(plan: Plan, values: list[float], **line: object) -> dict:
    dash = "solid" if plan.id == "target" else "dot"
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [each.year for each in plan.years],
        "y": values,
        "name": _NAMES[plan.id],
        "line": {"color": _COLOURS[plan.id], "width": 3, "dash": dash, **line},
        "marker": {"size": 5},
        "hoverinfo": "x+y+name",
    }


def _by_year(found: Expansion, traces: list[dict], title: str) -> go.Figure:
    years = len(found.plans["least_cost"].years)
    return style.figure(
        traces,
        showlegend=True,
        xaxis=style.titled("Year", dtick=1 if years <= 12 else 5 * -(-years // 50)),
        yaxis=style.titled(title, rangemode="tozero"),
    )


def _added_kw(found: Expansion, plan: Plan) -> list[float]:
    sizes = {each.unit.id: each.unit.capacity_kw for each in found.candidates}
    return [sum(sizes[name] * count for name, count in each.in_service.items()) for each in plan.years]


def _capacity_chart(found: Expansion) -> go.Figure:
    added = {plan.id: _added_kw(found, plan) for plan in found.plans.values()}
    unit = power_unit(each[-1] for each in added.values())
    traces = [_line(plan, [kw / unit.size for kw in added[plan.id]], shape="hv") for plan in found.plans.values()]
    return _by_year(found, traces, f"New capacity, {unit.name}")


def _risk_chart(found: Expansion) -> go.Figure:
    traces = [_line(plan, [each.risk for each in plan.years]) for plan in found.plans.values()]
    if found.risk_target is not None:
        limit = {"y": [found.risk_target] * len(traces[0]["x"]), "line": {"color": style.RED, "dash": "dash"}}
        traces.append(traces[0] | limit | {"name": "Target", "mode": "lines"})
    return _by_year(found, traces, _risk_name(found))


def present_cost_table(found: Expansion) -> pd.DataFrame:
    plans = list(found.plans.values())
    unit = money_unit((plan.present_cost for plan in plans), found.currency)
    parts = {
        "Present cost": "present_cost",
        "New units": "unit_cost",
        "Interruptions": "interruption_cost",
        "Emergency steps and lost sales": "utility_cost",
    }
    return pd.DataFrame(
        {"Plan": [_NAMES[plan.id] for plan in plans]}
        | {
            with_unit(name, unit.name): [getattr(plan, key) / unit.size for plan in plans]
            for name, key in parts.items()
        }
    )


def schedule_table(found: Expansion) -> pd.DataFrame:
    years = found.plans["least_cost"].years
    size = power_unit(each.peak_kw for each in years)
    columns: dict[str, list] = {
        "Year": [each.year for each in years],
        f"Peak, {size.name}": [each.peak_kw / size.size for each in years],
    }
    for plan in found.plans.values():
        columns[f"{_NAMES[plan.id]}: adds"] = [_units(each.added) for each in plan.years]
        columns[f"{_NAMES[plan.id]}: {RISK_INDICES[found.risk_index]}"] = [each.risk for each in plan.years]
    return pd.DataFrame(columns)


def _candidates_table(found: Expansion) -> pd.DataFrame:
    types = found.candidates
    size, cost = power_unit(each.unit.capacity_kw for each in types), found.currency
    unit = money_unit([value for each in types for value in (each.investment, each.yearly_cost)], cost)
    return pd.DataFrame(
        {
            "Type": [each.unit.id for each in types],
            f"Capacity, {size.name}": [each.unit.capacity_kw / size.size for each in types],
            "Out when needed, %": [100 * each.unit.states[0][1] for each in types],
            with_unit("Investment", unit.name): [each.investment / unit.size for each in types],
            f"Annuity and running cost, {unit.per_year}": [each.yearly_cost / unit.size for each in types],
            "From year": [each.start_year for each in types],
        }
    )


def expansion_section(solver: Solver, method: str, alternative: str) -> Section:
    """The plans come from the outage table, whatever the method."""
    try:
        found = expansion(solver, alternative)
    except CaseError as error:
        return Section(TITLE, "No expansion plan could be made.", [each.message for each in error.problems], [])
    answer, *details = expansion_sentences(found)
    exhibits = [
        Exhibit("What each plan builds", _capacity_chart(found), slide=True),
        Exhibit("The risk in each year", _risk_chart(found), slide=True),
        Exhibit("Cost of the expansion plans", present_cost_table(found)),
        Exhibit("Expansion by year", schedule_table(found)),
        Exhibit("Candidate units", _candidates_table(found)),
    ]
    return Section(TITLE, answer, details, exhibits, warnings=list(found.warnings))
