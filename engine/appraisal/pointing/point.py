"""Which failures cost a delivery point most, each as a product that can be checked by hand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.appraisal.pointing.excerpts import Excerpt, average_kw
from engine.arrays import Array, matches, ratio
from engine.case.case import EXISTING
from engine.case.steps import row_of
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.solver import Solver
from engine.methods.tally import COST
from engine.outages.outages import taken

_ALIKE = ["cause", "hours", "planned", "notice", "partial"]


@dataclass(frozen=True, eq=False)
class PointCosts:
    """`terms` has a row for each cause and wait, costliest first, in which

        eic = rate × kw × cost_per_kw × notice × factor.

    `rate` is per year, and `cost_per_kw` that of the point's mix at the mean wait `hours`. `notice` is the share of the
    cost that planned work leaves. `factor` is what the method adds: the cost profile, the coincidence of
    failures, load and cost in time and, where `partial`, the share of the load that is lost.
    """

    point: str
    method: str  # that the breakdown is of
    eic: float  # the result's own figure
    customers: float
    kw: float  # the mean load, or the fixed load on which a sector's costs are based
    terms: pd.DataFrame

    @property
    def causes(self) -> pd.Series:
        """Money a year by cause, costliest first."""
        return self.terms.groupby("cause", sort=False)["eic"].sum().sort_values(ascending=False, kind="stable")


def _priced_rows(model: Model, point: int) -> tuple[Array, Array]:
    """(sector, the kW that its damage function multiplies) for each row of a point's mix."""
    rows = model.demand.rows_of(np.array([point]))[1]
    sector = model.demand.sector[rows]
    fixed = np.array([each.fixed_basis for each in model.sectors])[sector]
    return sector, np.where(fixed, model.priced_kw[rows], average_kw(model)[rows])


def _terms(solver: Solver, method: str, alternative: str, point: int) -> Iterator[pd.DataFrame]:
    for part in solver.model(alternative).parts:
        outages, demand = part.exposure.outages, part.demand
        places = np.flatnonzero(outages.order == point)
        rows = [np.flatnonzero((outages.hits.start <= at) & (at < outages.hits.stop)) for at in places]
        hits = taken(outages.hits, np.sort(np.concatenate([places[:0], *rows])))
        if not (count := len(hits.failure)):
            continue
        hits = replace(hits, start=np.zeros(count, int), stop=np.ones(count, int))
        excerpt = Excerpt.of(solver, method, alternative, part, hits, np.array([point]), np.ones(count))
        cause, hit = matches(hits.failure, outages.causes.failure)
        rate, failure = outages.causes.rate[cause], hits.failure[hit]
        partial = (hits.capacity_kw > 0) | (hits.shape >= 0) | (hits.share < 1) | ~demand.plain[point]
        yield pd.DataFrame(
            {
                "cause": pd.Series(outages.causes.name[cause], dtype=object),
                "hours": excerpt.hours[hit],
                "planned": outages.failures.planned[failure],
                "notice": outages.failures.cost_factor[failure],
                "partial": partial[hit],
                "rate": rate * excerpt.rate[hit],
                "eic": rate * excerpt.tally.by_failure[COST][hit],
            }
        )


def _point_costs(solver: Solver, name: str, method: str, alternative: str) -> PointCosts:
    row_of(solver.built(alternative), "delivery_points", name)
    model = solver.model(alternative)
    point = int(np.flatnonzero(model.demand.ids == name)[0])
    sector, row_kw = _priced_rows(model, point)
    found = list(_terms(solver, method, alternative, point))
    terms = pd.concat(found) if found else pd.DataFrame(columns=[*_ALIKE, "rate", "eic"], dtype=float)
    terms = terms[terms["eic"] > 0].groupby(_ALIKE, sort=False, as_index=False).sum()
    hours, kw = terms["hours"].to_numpy(), float(row_kw.sum())
    once = np.sum([own * model.sectors[each].damage(hours) for each, own in zip(sector, row_kw, strict=True)], axis=0)
    plain = (terms["rate"] * once * terms["notice"]).to_numpy()
    terms = terms.assign(kw=kw, cost_per_kw=ratio(once, kw), factor=ratio(terms["eic"].to_numpy(), plain, np.nan))
    return PointCosts(
        name,
        method,
        float(solver.expectation(alternative, method).by_point[COST, point]),
        float(model.demand.customers[point]),
        kw,
        terms.sort_values("eic", ascending=False, kind="stable", ignore_index=True),
    )


def point_costs(solver: Solver, point: str, method: str = DEFAULT_METHOD, alternative: str = EXISTING) -> PointCosts:
    """A fuzzy or simulated result has no such terms, so it gets those of the time-correlated method."""
    method = expected_method(method)
    key = "point costs", solver.key(alternative), method, point
    return solver.cache.get(key, lambda: _point_costs(solver, point, method, alternative), 500_000)
