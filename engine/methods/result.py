"""A result: one alternative, in one scenario, by one method."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Array, number, ratio, sums
from engine.case.demand.profiles import LABELS, SHAPE
from engine.case.schema import AXES
from engine.methods.customers import TIMES, poisson_repeats
from engine.methods.inputs.model import Model
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER, Tally
from engine.outages.outages import YEAR_H

INDICES = ("saifi", "saidi_h", "epns_kw", "eens_kwh", "eic")
POINT_INDICES = ("interruptions", "outage_h", *INDICES[POWER:])

Split = Callable[[Tally, int], Array]  # of a tally of means, with power 1, or of variances, with power 2


def defined(value: Any) -> float | None:
    """A float, or None for a value that is undefined."""
    return float(value) if value is not None and np.isfinite(value) else None


def per_customer(model: Model, values: Array) -> Array:
    """Values by quantity and any further axes, with COUNT and HOURS turned into SAIFI and SAIDI."""
    return np.concatenate([ratio(values[:POWER], model.demand.customers.sum(), np.nan), values[POWER:]])


def system_indices(model: Model, total: Array) -> dict[str, float | None]:
    found = dict(zip(INDICES, per_customer(model, total), strict=True))
    return {key: defined(value) for key, value in (found | {"iear": ratio(total[COST], total[ENERGY], np.nan)}).items()}


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with None for NaN. On a large table this is quicker than `to_dict`."""
    columns = (each.astype(object).where(each.notna(), None) if each.hasnans else each for _, each in frame.items())
    rows = zip(*(each.tolist() for each in columns), strict=True)
    return list(map(dict, map(partial(zip, list(frame)), rows)))


@dataclass(frozen=True, eq=False)
class Result:
    """Yearly values for the system, and tables of them by point, cause, sector and time."""

    method: str
    _model: Model = field(repr=False)
    _tally: Tally = field(repr=False)
    warnings: tuple[str, ...] = ()
    _details: Callable[[], dict[str, Any]] = field(default=dict, repr=False)
    _findings: Callable[[], dict[str, Any]] = field(default=dict, repr=False)
    _counted: Callable[[], tuple[Array, Array]] | None = field(default=None, repr=False)  # as `Run.counted_repeats`

    @cached_property
    def details(self) -> dict[str, Any]:
        """What only some methods or cases give, under its key in the JSON."""
        return {**self._model.exposure.outage_summary.details, **self._findings(), **self._details()}

    @property
    def currency(self) -> str:
        return self._model.currency

    @property
    def system(self) -> dict[str, float | None]:
        """saifi, saidi_h, epns_kw, eens_kwh, eic and iear; None where one is undefined."""
        return system_indices(self._model, self._tally.total)

    @property
    def eic(self) -> float:
        return float(self._tally.total[COST])

    @property
    def eens_kwh(self) -> float:
        return float(self._tally.total[ENERGY])

    def _table(self, key: str, names: Any, columns: tuple[str, ...], split: Split) -> pd.DataFrame:
        """A split of the tally. A simulation's has each column's standard error too, as `<column>_error`."""
        data = dict(zip(columns, split(self._tally, 1), strict=True))
        if variance := getattr(self._tally, "variance", None):
            data |= {f"{name}_error": np.sqrt(each) for name, each in zip(columns, split(variance, 2), strict=True)}
        return pd.DataFrame({key: pd.Series(names, dtype=object, copy=True), **data})

    @property
    def delivery_points(self) -> pd.DataFrame:
        return self._table("id", self._model.demand.ids, POINT_INDICES, lambda tally, _: tally.by_point)

    @cached_property
    def _causes(self) -> pd.DataFrame:
        causes, model = self._model.exposure.outage_summary.causes, self._model
        codes, names = number(causes.name)

        def split(tally: Tally, power: int) -> Array:
            values = [sums(codes, each[causes.failure] * causes.rate**power, len(names)) for each in tally.by_failure]
            return np.array(values) * per_customer(model, np.ones((len(values), 1))) ** power

        return self._table("id", names, INDICES, split)

    @property
    def causes(self) -> pd.DataFrame:
        """Each event's or branch's part of the system indices."""
        return self._causes.copy()

    @property
    def components(self) -> pd.DataFrame:
        """Each component's part of the system indices, costliest first. A joint failure counts in full for each."""
        outages = self._model.exposure.outage_summary
        members, causes = outages.members, self._causes[["id", *INDICES]]
        joint = pd.DataFrame({"id": outages.causes.name[members.cause], "member": members.component}, dtype=object)
        if len(joint):
            merged = causes.merge(joint.drop_duplicates(), on="id", how="left")
            merged["id"] = merged.pop("member").where(lambda member: member.notna(), merged["id"])
            causes = merged.groupby("id", sort=False, as_index=False).sum()
        return causes.sort_values("eic", ascending=False, kind="stable", ignore_index=True)

    @property
    def reliability(self) -> dict[str, float | None]:
        """Short, long and planned interruptions apart, and the indices that follow from them."""
        tally, outages = self._tally, self._model.exposure.outage_summary
        planned = tally.by_failure[:POWER] @ (outages.failure_rate * outages.failures.planned)
        long = tally.total[:POWER] - tally.short
        long *= long > 1e-12 * tally.total[:POWER]
        (maifi, short_h), (saifi, saidi), planned = (
            per_customer(self._model, each) for each in (tally.short, long, planned)
        )
        found = {"saifi_long": saifi, "saidi_long_h": saidi, "maifi": maifi, "saidi_short_h": short_h}
        found |= {"caidi_h": ratio(saidi, saifi, np.nan), "asai": 1 - (saidi + short_h) / YEAR_H}
        found |= {"ci": 100 * saifi, "cml": 60 * saidi, "saifi_planned": planned[0], "saidi_planned_h": planned[1]}
        return {key: defined(value) for key, value in found.items()}

    @property
    def customers(self) -> dict[str, Any]:
        """The customers interrupted at least once or more often in a year, and the indices that follow from them.

        They are `counted` in the simulated years where faults can bunch, and otherwise follow by the `poisson` formula.
        """
        customers, by_point = self._model.demand.customers, self._tally.by_point
        hit, variance = self._counted() if self._counted else (poisson_repeats(by_point[COUNT], customers), None)
        columns = {"times": TIMES, "customers": hit, "share": ratio(hit, customers.sum(), np.nan)}
        if variance is not None:
            columns["customers_error"] = np.sqrt(variance)
        return {
            "basis": "counted" if self._counted else "poisson",
            "served": float(customers.sum()),
            "ecns": float(hit[0]),
            "caifi": defined(ratio(by_point[COUNT] @ customers, hit[0], np.nan)),
            "ctaidi_h": defined(ratio(by_point[HOURS] @ customers, hit[0], np.nan)),
            "at_least": _records(pd.DataFrame(columns)),
        }

    @property
    def sectors(self) -> pd.DataFrame:
        names = self._model.demand.sector_names
        return self._table("id", names, INDICES[POWER:], lambda tally, _: tally.by_sector[POWER:])

    def by_time(self, axis: str) -> pd.DataFrame:
        """The values by the "month", "weekday" or "hour" in which interruptions start."""
        others = tuple(place + 1 for place, name in enumerate(AXES) if name != axis)
        return self._table(
            axis, LABELS[axis], INDICES[POWER:], lambda tally, _: tally.by_slot[POWER:].reshape(-1, *SHAPE).sum(others)
        )

    def cost_by_slot(self) -> Array:
        """Money a year by the month, weekday and hour in which interruptions start: shape (12, 7, 24)."""
        return self._tally.by_slot[COST].reshape(SHAPE).copy()

    def to_json(self) -> dict[str, Any]:
        """What `gridworth run --json` prints."""

        return {
            "currency": self.currency or None,
            "method": self.method,
            "system": self.system,
            "reliability": self.reliability,
            "customers": self.customers,
            **self.details,
            "delivery_points": _records(self.delivery_points),
            "causes": _records(self.causes),
            **(
                {"components": _records(self.components)}
                if len(self._model.exposure.outage_summary.members.cause)
                else {}
            ),
            "sectors": _records(self.sectors),
            **{
                f"{axis}s": _records(self.by_time(axis).assign(**{axis: range(1, size + 1)}))
                for axis, size in AXES.items()
            },
            "warnings": list(self.warnings),
        }
