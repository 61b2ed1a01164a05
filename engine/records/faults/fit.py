"""Rates, profiles and the duration's distribution from a fault log (Kjølle 1996, Eq. 5.5 and 5.7)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from engine.arrays import Array, ratio
from engine.case.demand.profiles import Profile
from engine.case.schema import AXES
from engine.records.faults.distributions import DurationFit, fit_durations
from engine.records.faults.log import Incidents
from engine.records.faults.period import Period
from engine.records.faults.shrinkage import AxisFit, fit_counts, fit_means
from engine.records.fitted import FittedFaults, FittedOutages
from engine.records.stamps import places
from engine.records.times import DAY, HOUR, midnight

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass(frozen=True, eq=False)
class FaultFit:
    period: Period
    count: int
    years: float  # of observation, each month weighted by how fault-prone it is
    mean_h: float | None  # of the durations that are known
    failures: dict[str, AxisFit]  # each axis has the mean 1
    durations: dict[str, AxisFit]  # each axis has the failure-weighted mean 1
    levelled_h: Array  # the durations above zero, over the duration profile: what a simulation draws
    clustering: float  # variance of the daily counts over that of independent faults
    outside: int  # faults outside the period
    untimed: int  # faults with no time of day
    endless: int  # faults whose duration is unknown
    brief: int  # faults of at most five minutes
    longest_lull_days: float

    @property
    def rate(self) -> float:
        """Faults a year, in all that the log covers."""
        return self.count / self.years

    @property
    def rate_range(self) -> tuple[float, float]:
        """Garwood's 95 % interval of the rate, widened for clustering."""
        count = self.count / self.clustering
        low, high = special.gammaincinv([count, count + 1], [0.025, 0.975]) * self.clustering / self.years
        return float(low), float(high)

    @property
    def failure_profile(self) -> Profile:
        return Profile({axis: fit.shrunk for axis, fit in self.failures.items()})

    @property
    def duration_profile(self) -> Profile:
        return Profile({axis: fit.shrunk for axis, fit in self.durations.items()})

    @cached_property
    def distributions(self) -> list[DurationFit]:
        return fit_durations(self.levelled_h)


def _clustering(counts: Array, groups: list[Array]) -> float:
    """How much more some counts vary than Poisson ones about a product of group effects; 1 unless it is clear."""
    if counts.sum() < 2:
        return 1.0
    expected, used = np.full(len(counts), counts.mean()), 1
    for group in groups:
        expected = expected * ratio(np.bincount(group, counts), np.bincount(group, expected))[group]
        used += len(np.unique(group)) - 1
    if len(counts) <= 2 * used:
        return 1.0
    # Pairs of faults in one interval, against the pairs that chance gives.
    excess = ((counts - expected) ** 2).sum() * len(counts) / (len(counts) - used) - counts.sum()
    return float(1 + excess / counts.sum()) if excess > 2 * np.sqrt(2 * expected @ expected) else 1.0


def _scaled(fit: AxisFit, mean: float) -> AxisFit:
    if not mean:
        return replace(fit, shrunk=np.ones_like(fit.shrunk))
    return replace(fit, raw=fit.raw / mean, shrunk=fit.shrunk / mean)


def _inside(log: Incidents, period: Period) -> Array:
    return (log.start >= midnight(period[0])) & (log.start < midnight(period[1]) + DAY)


def fit_faults(log: Incidents, period: Period, kind: str = "", planned: bool = False) -> FaultFit | None:
    """The fit to the faults, or the planned work, of one type or of all. None if the period holds no such incident.

    Failures come at λ·q(t) (Eq. 5.5) and last r·k_r(t) (Eq. 5.7). λ is the fit's `rate` and r its `mean_h`; q is in
    proportion to the product of the axes of `failures`, and k_r is that of `durations`.
    """
    first, last = period
    days = np.arange(midnight(first), midnight(last) + DAY, DAY)
    wanted = (log.planned == planned) & ((log.types == kind) | (not kind))
    if not (inside := wanted & _inside(log, period)).any():
        return None
    start, hours, timed = log.start[inside], log.hours[inside], log.timed[inside]
    ended = ~np.isnan(hours)
    at, calendar, since = places(start), places(days), (start - days[0]).astype(int)

    daily = _clustering(np.bincount(since // DAY, minlength=len(days)), [calendar["month"], calendar["weekday"]])
    groups = [np.repeat(calendar["month"], 24), np.repeat(calendar["weekday"], 24), np.tile(np.arange(24), len(days))]
    hourly = _clustering(np.bincount(since[timed] // HOUR, minlength=24 * len(days)), groups)
    failures, durations, factor = {}, {}, np.ones(len(start))
    for axis, size in AXES.items():
        known = timed | (axis != "hour")
        exposure = np.ones(size) if axis == "hour" else np.bincount(calendar[axis], minlength=size)
        fit = fit_counts(np.bincount(at[axis][known], minlength=size), exposure, hourly if axis == "hour" else daily)
        failures[axis] = _scaled(fit, fit.shrunk.mean())
        fit = fit_means(at[axis][known & ended], hours[known & ended], size)
        durations[axis] = _scaled(fit, np.average(fit.shrunk, weights=failures[axis].shrunk))
        factor *= np.where(known, durations[axis].shrunk[at[axis]], 1)

    # A part year holds some months more often than others, which would tilt the rate and the mean duration.
    months = days.astype("datetime64[s]").astype("datetime64[M]")
    lengths = ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(int)
    times_seen = np.bincount(calendar["month"], 1 / lengths, 12)
    usual, by_month = _MONTH_DAYS * failures["month"].shrunk, durations["month"].shrunk
    tilt = ratio(np.average(by_month, weights=usual), np.average(by_month, weights=usual * times_seen), 1.0)
    levelled = ratio(hours, factor)
    return FaultFit(
        period=(first, last),
        count=len(start),
        years=float(np.average(times_seen, weights=usual)),
        mean_h=float(hours[ended].mean() * tilt) if ended.any() else None,
        failures=failures,
        durations=durations,
        levelled_h=levelled[levelled > 1e-6],
        clustering=daily,
        outside=int((wanted & ~inside).sum()),
        untimed=int((~timed).sum()),
        endless=int((~ended).sum()),
        brief=int((hours <= 5 / 60).sum()),
        longest_lull_days=float(np.diff(np.sort([days[0], *start, days[-1] + DAY])).max() / DAY),
    )


def fits_by_type(log: Incidents, period: Period, most: int = 30) -> dict[str, FaultFit]:
    """A fit for each of the commonest types in the period."""
    kinds = pd.Series(log.types[_inside(log, period) & ~log.planned]).value_counts().index[:most]
    return {kind: fit for kind in kinds if (fit := fit_faults(log, period, kind))}


def _values(fit: FaultFit | None) -> FittedOutages | None:
    if fit is None:
        return None
    failures, durations = (
        {axis: each.shrunk.tolist() for axis, each in axes.items()} for axes in (fit.failures, fit.durations)
    )
    return FittedOutages(fit.count, fit.rate, fit.mean_h, failures, durations)


def fitted_faults(faults: FaultFit | None, planned: FaultFit | None) -> FittedFaults:
    if not (faults and faults.distributions):
        return FittedFaults(_values(faults), _values(planned))
    best = faults.distributions[0]
    return FittedFaults(
        _values(faults), _values(planned), best.name, None if best.name == "exponential" else best.spread
    )
