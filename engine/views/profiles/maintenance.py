"""When a planned outage costs least."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from engine.appraisal.maintenance_timing import JobCosts, PlannedOutage, job_costs
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.case.demand.profiles import LABELS
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.formats import (
    counted,
    digits,
    joined,
    money,
    money_name,
    money_unit,
    multiple,
    named,
    odds,
    percent,
)
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import Term
from engine.views.costs.charts import month_hour_map

TITLE = "Maintenance timing"
_CUT = Term("Load that the job cuts", "At the cheapest start, as are the other two.")
_SECOND = Term("Risk of a second failure", "The added cost of other failures during the job, times their chance.")
_OVERLOAD = Term("Load shed under ratings", "Where what is left cannot carry the load, with nothing else out.")


def moment(month: int, weekday: int, hour: int) -> str:
    """A slot in words; each part counts from 0."""
    return f"{hour:02d}:00 on a {calendar.day_name[weekday]} in {calendar.month_name[month + 1]}"


def _first_at(cost: Array, value: float) -> tuple[int, ...]:
    """The earliest start that costs this much, but for rounding."""
    return tuple(map(int, np.unravel_index(np.isclose(cost, value, 1e-9, 0).argmax(), cost.shape)))


def _exhibits(cost: Array, currency: str) -> list[Exhibit]:
    """`cost` is NaN where the job may not start."""
    masked, unit = np.ma.masked_invalid(cost), money_unit([np.nanmax(cost)], currency)
    exhibits = []
    for axis, other in (("month", 1), ("weekday", 0)):
        mean, labels = masked.mean(axis=other), LABELS[axis]
        figure = month_hour_map(np.resize(mean.filled(0), (12, 24)), "Cost", currency)
        shown = money_unit([mean.max()], currency)
        figure.update_traces(
            z=(mean / shown.size).tolist(),
            text=[
                [style.plain(f"{label} {hour:02d}:00: {unit(value)}") for hour, value in enumerate(row)]
                for label, row in zip(labels, mean.filled(0), strict=True)
            ],
            hoverongaps=False,
        )
        figure.update_layout(height=280, yaxis=style.named_axis(labels), xaxis_title_text="Hour at which it starts")
        exhibits.append(Exhibit(f"Average cost by {axis} and starting hour", figure))
    best = [_first_at(month, np.nanmin(month)) for month in cost]
    table = {
        "Month": LABELS["month"],
        "Cheapest start": [f"{LABELS['weekday'][day]} {hour:02d}:00" for day, hour in best],
    }
    measures: dict[str, Any] = {"Cheapest": np.nanmin, "Average": np.nanmean, "Costliest": np.nanmax}
    costs = {f"{name}, {money_name(currency)}": measure(cost, axis=(1, 2)) for name, measure in measures.items()}
    return [*exhibits, Exhibit("Planned outage by month", pd.DataFrame(table | costs))]


def _branch_details(costs: JobCosts, job: PlannedOutage) -> list[str]:
    if not costs.risk:
        return []
    cut = counted(costs.points_cut, "delivery point") if costs.points_cut else "nobody"
    closed = f", with {joined(map(named, costs.ties))} closed" if costs.ties else ""
    found = [f"It cuts off {cut}{closed}." if job.switched else f"Like a fault on it, it cuts off {cut}."]
    if failures := costs.risk.failures:
        often = f"in about {odds(failures)} such jobs" if failures < 0.5 else f"{multiple(failures)} a job"
        ends = f"for at most the {job.recall_h:g} h of a recall" if job.recall_h else "at worst until the job ends"
        found.append(f"The job makes another failure worse {often}, {ends}.")
    elif not costs.points_cut:
        found.append("No single further failure cuts anyone off because of the job.")
    return found


def _parts(costs: JobCosts, start: tuple[int, ...], currency: str) -> dict[Term, tuple[str, str]]:
    parts = {_CUT: costs.cut[start], _SECOND: costs.second_failure[start], _OVERLOAD: costs.overload[start]}
    units = {term: money_unit([value], currency) for term, value in parts.items()}
    return {term: (digits(parts[term] / unit.size), unit.name) for term, unit in units.items()}


def maintenance_section(solver: Solver, job: PlannedOutage, alternative: str = EXISTING) -> Section:
    currency, costs = solver.case.currency, job_costs(solver, job, alternative)
    cost = np.where(job.allowed(), costs.total, np.nan)
    least, mean, most = (float(measure(cost)) for measure in (np.nanmin, np.nanmean, np.nanmax))
    subject = f"all that {named(job.cause)} takes out" if job.cause else named(job.point) if job.point else ""
    outage = f"An outage of {subject or 'the whole system'} for {job.hours:g} h"
    if costs.risk:
        outage = f"Work on {named(job.cause)} for {job.hours:g} h"
    if not most:
        return Section(TITLE, f"{outage} costs nothing at any of these starts.", _branch_details(costs, job), [])
    if np.isclose(least, most, 1e-9, 0):
        answer, details = f"{outage} costs {money(mean, currency)} whenever it starts.", []
    else:
        answer = f"{outage} is cheapest from {moment(*_first_at(cost, least))}: {money(least, currency)}."
        details = [
            f"That is {percent(1 - least / mean)} below the average start, {money(mean, currency)}. "
            f"The costliest is {moment(*_first_at(cost, most))}: {money(most, currency)}."
        ]
        if ties := int(np.isclose(cost, least, 1e-9, 0).sum()) - 1:
            details.append("One other start is as cheap." if ties == 1 else f"{ties:,} other starts are as cheap.")
    details += _branch_details(costs, job)
    if job.working_hours:
        day = "{:02d}:00 to {:02d}:00, Monday to Friday".format(*job.working_hours)
        details.append(f"The work lies within {day}." if job.fits_a_day else f"It starts within {day}, and runs over.")
    if any(job.hours > sector.damage.knots[-1] for sector in solver.model(alternative).sectors):
        details.append("Damage functions that end before this length are continued at their last slope.")
    details.append("No discount is made for giving notice.")
    figures = _parts(costs, _first_at(cost, least), currency) if costs.risk else {}
    return Section(TITLE, answer, details, _exhibits(cost, currency), figures)
