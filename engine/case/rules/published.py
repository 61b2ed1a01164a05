"""Warnings where a case uses the library's published costs otherwise than they were meant."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import lookup, texts
from engine.case.case import Case
from engine.case.demand.hourly import has_hourly_load
from engine.case.library.surveys import SWEDEN, surveys_in
from engine.case.problems import Problem, quoted

_PLANNED = ("planned", "planned_per_year", "planned_per_km_year")


def loads_are_averages(case: Case) -> Iterator[Problem]:
    sectors, points = case["sectors"], case["delivery_points"]
    shaped = set(sectors["id"][sectors.given("load_profile")])
    flat = [name for name, survey in surveys_in(case).items() if survey.by_average_load and name not in shaped]
    if not flat:
        return
    at_peak = (lookup(points["sector"], texts(flat)) >= 0) & ~points.given("average_kw") & ~has_hourly_load(case)
    for index in np.flatnonzero(at_peak)[:1].tolist():
        others = f", as in {at_peak.sum() - 1:,} more rows" if at_peak.sum() > 1 else ""
        message = (
            f"{quoted(points['sector'][index])} has no load profile, so the peak is taken to last all year{others}. "
            "That overstates the cost. Fill in average_kw, or give the sector a load_profile."
        )
        yield Problem("delivery_points", message, int(points.rows[index]), "average_kw", warning=True)


def notice_is_priced(case: Case) -> Iterator[Problem]:
    swedish = [name for name, survey in surveys_in(case).items() if survey is SWEDEN]
    if not swedish or not (lookup(case["delivery_points"]["sector"], texts(swedish)) >= 0).any():
        return
    for name in ("events", "component_types"):
        table = case[name]
        planned = np.any([table[column] > 0 for column in _PLANNED if column in table.schema.by_name], axis=0)
        message = (
            "Sweden's lower values for notified interruptions are left out, so planned work is priced as a fault. "
            "Fill in the share that is left with notice; the library gives it for each Swedish sector."
        )
        for row in table.rows[planned & ~table.given("planned_cost_factor")][:1].tolist():
            yield Problem(name, message, row, "planned_cost_factor", warning=True)


RULES = (loads_are_averages, notice_is_priced)
