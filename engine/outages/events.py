"""Outages from a ready-made list of events."""

import numpy as np

from engine.arrays import first_of, lookup
from engine.case.case import Case
from engine.outages.outages import Causes, Failures, Hits, Outages


def event_outages(case: Case) -> Outages:
    """One failure for each id in the `events` table, with a hit on one point for each of its rows."""
    events, points = case["events"], case["delivery_points"].ids
    codes, ids = events.numbered
    first, rows = first_of(codes, len(ids)), np.argsort(codes, kind="stable")
    point = lookup(events["delivery_point"], points)[rows]
    planned, factor = np.zeros(len(ids), bool), np.ones(len(ids))
    planned[codes[events["planned"]]] = True
    np.minimum.at(factor, codes, np.where(planned[codes], events["planned_cost_factor"], 1.0))
    return Outages(
        order=np.arange(len(points)),
        causes=Causes(ids, np.arange(len(ids)), events["rate_per_year"][first]),
        failures=Failures(ids, events["failure_profile"][first], factor, planned),
        hits=Hits(
            codes[rows],
            point,
            point + 1,
            events["duration_h"][rows],
            events["capacity_kw"][rows],
            events["duration_profile"][rows],
        ),
    )
