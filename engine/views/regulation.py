"""Whether an investment pays for society, and whether it pays for the regulated company."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.ledger import LONG_H, METHOD, ledger
from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Accounts, Worth, viewpoints
from engine.case.case import EXISTING
from engine.methods.simulation.monte_carlo import rows_a_year
from engine.methods.simulation.statistics import percentiles
from engine.methods.solver import Solver
from engine.views import style
from engine.views.charts.results import bar_figure, bars
from engine.views.formats import joined, money, money_unit, percent
from engine.views.outline import Exhibit, Section
from engine.views.sentences import named

VIEWPOINTS = {SOCIETY: "Society", COMPANY: "Network company"}
_WHO = {SOCIETY: "society", COMPANY: "the company"}
APPROACH_NAMES = {
    "a1": "A1: from SAIFI and SAIDI",
    "a2": "A2: energy not supplied",
    "a3": "A3: each outage, mean load",
    "a4": "A4: each outage, by time",
    "a5": "A5: society's own cost",
}
_QUICK_ROWS = 4_000_000  # customer rows priced in one run

Worths = dict[str, dict[str, Worth]]


def conflict(found: Worths, names: dict[str, str], currency: str) -> str:
    """The alternatives that are good for one side and bad for the other, by expected NPV."""
    flags = []
    for key in found[SOCIETY]:
        npv = {side: found[side][key].expected for side in VIEWPOINTS}
        loses, gains = sorted(npv, key=npv.__getitem__)
        if npv[loses] < 0 < npv[gains]:
            good, bad = (f"{_WHO[side]} ({money(npv[side], currency, True)})" for side in (gains, loses))
            flags.append(f"{named(names[key])} pays for {good} but not for {bad}.")
    more = [f"They disagree on {len(flags) - 2} more."] * (len(flags) > 2)
    return " ".join(flags[:2] + more) or "Society and the company agree on which investments pay."


def _choice(worths: dict[str, Worth], names: dict[str, str], side: str) -> str:
    def best(rule: str) -> str:
        key = max(worths, key=lambda each: getattr(worths[each], rule))
        return named(names[key]) if getattr(worths[key], rule) > 0 else "to build nothing"

    neutral, averse = best("expected"), best("risk_averse")
    rules = " by both risk rules" if neutral == averse else f" on average, and {averse} if averse to risk"
    return f"{_WHO[side].capitalize()} would choose {neutral}{rules}."


def _basis(design: Design) -> str:
    scheme = design.scheme
    empty = " The scheme's range of durations is empty." * (0 < scheme.longest_counted <= scheme.shortest_counted)
    return f"Regulation: {design.preset or 'your own design'}, partly illustrative; chronological method.{empty}"


def _side_by_side(found: Worths, names: dict[str, str], currency: str) -> go.Figure:
    values = {side: [each.expected for each in found[side].values()] for side in VIEWPOINTS}
    both = [*values[SOCIETY], *values[COMPANY]]
    unit, colours = money_unit(both, currency), {SOCIETY: style.SKY, COMPANY: style.GREY}
    return bar_figure(
        [bars(values[side], unit, colours[side], name=name) for side, name in VIEWPOINTS.items()],
        [names[key] for key in found[SOCIETY]],
        f"Expected NPV, {unit.name}",
        [1.3 * value / unit.size for value in both],
        showlegend=True,
        barmode="group",
        height=max(270, 100 + 30 * len(both)),
    )


def _distribution(worths: dict[str, Worth], names: dict[str, str], currency: str) -> go.Figure:
    shares, colours = np.linspace(0.005, 0.995, 100), style.alternative_colours(names)
    curves = {key: percentiles(each.npv, shares.tolist()) for key, each in worths.items()}
    unit = money_unit([value for curve in curves.values() for value in curve], currency)
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": style.plain(names[key], 40),
            "x": [value / unit.size for value in curve],
            "y": (100 * (1 - shares)).tolist(),
            "line": {"color": colours[key], "width": 2.5},
            "hovertemplate": "%{y:.0f} % pass %{x:,.3~r}<extra></extra>",
        }
        for key, curve in curves.items()
    ]
    return style.figure(
        [*traces, style.upright(0, "Break-even", style.GREY)],
        height=270,
        showlegend=True,
        xaxis=style.titled(f"NPV, {unit.name}", nticks=5),
        yaxis=style.titled("Chance of more", ticksuffix=" %", range=[0, 102]),
        yaxis2=style.FULL_HEIGHT,
    )


def _rules(found: Worths, sides: list[str], names: dict[str, str], unit: str) -> pd.DataFrame:
    rows = [
        (names[key], VIEWPOINTS[side], each.expected, each.risk_averse, 100 * float((each.npv > 0).mean()))
        for side in sides
        for key, each in found[side].items()
    ]
    measures = [f"Expected NPV, {unit}", f"Risk-averse gain, {unit}", "Chance that it pays, %"]
    return pd.DataFrame(rows, columns=["Alternative", "Viewpoint", *measures])


def _payments(solver: Solver, unit: str) -> pd.DataFrame:
    accounts = Accounts(solver)
    measures = ["Cost to society", *(f"Counted by {name}" for name in APPROACH_NAMES.values())]
    measures += ["Penalty, or reward if negative", "Compensation to customers", "Company pays, after tariffs"]
    columns = {}
    for key, book in accounts.ledgers.items():
        yearly = (book.society, *book.priced, accounts.penalty(key, 0), book.compensation, accounts.company(key, 0))
        columns[key] = [float(values.mean()) for values in yearly]
    frame = pd.DataFrame({"": measures} | columns)
    return frame.set_axis([f"Mean, {unit} a year", *_headers(solver).values()], axis=1)


def _headers(solver: Solver) -> dict[str, str]:
    """The alternatives' names, with the id where two share one."""
    names = solver.case.alternatives
    return {key: f"{name} ({key})" if list(names.values()).count(name) > 1 else name for key, name in names.items()}


def long_outages(solver: Solver) -> pd.DataFrame:
    """The chance that a year brings each point an outage over 12 and over 24 hours."""
    frames = [
        pd.DataFrame(
            {"Delivery point": solver.model(key).demand.ids, "Alternative": name}
            | {f"Over {h} h, % of years": 100 * each for h, each in zip(LONG_H, ledger(solver, key).long, strict=True)}
        )
        for key, name in solver.case.alternatives.items()
    ]
    return pd.concat(frames, ignore_index=True)


def _longest(solver: Solver) -> str:
    long = ledger(solver, EXISTING).long
    if not long.any():
        return f"No simulated outage of the existing system lasts over {LONG_H[0]} hours."
    worst = int(np.lexsort(long)[-1])
    chances = joined(f"over {h} hours in {percent(each)}" for h, each in zip(LONG_H, long[:, worst], strict=True))
    return f"Today {named(solver.model().demand.ids[worst])} is worst off, with an outage {chances} of years."


def takes_long(solver: Solver) -> bool:
    """Whether the case is so large that even the usual run keeps its user waiting."""
    return rows_a_year(solver.model()) * solver.usual_years(METHOD) > _QUICK_ROWS


def who_pays(solver: Solver, viewpoint: str | None = None) -> Section:
    """From one viewpoint, or from both."""
    names, currency = solver.case.alternatives, solver.case.currency
    unit, basis = currency or "money", _basis(Design.of(solver.case, solver.scenario))
    tables = [Exhibit("Long outages", long_outages(solver)), Exhibit("Regulated costs", _payments(solver, unit))]
    if len(names) == 1:
        return Section("Who pays", _longest(solver), [basis], tables)
    found, sides = viewpoints(solver), [viewpoint] if viewpoint else list(VIEWPOINTS)
    exhibits = [
        Exhibit("For whom it pays: above zero", _side_by_side(found, names, currency), True),
        *(
            Exhibit(f"Range of NPV for {_WHO[side]}", _distribution(found[side], names, currency), side == COMPANY)
            for side in sides
        ),
        Exhibit("Risk rules by viewpoint", _rules(found, sides, names, unit)),
    ]
    details = [*(_choice(found[side], names, side) for side in sides), _longest(solver), basis]
    return Section("Who pays", conflict(found, names, currency), details, exhibits + tables)
