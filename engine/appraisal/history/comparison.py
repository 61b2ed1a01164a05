"""The recorded indices beside the model's, and whether they differ by more than chance."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from engine.appraisal.history.feeders import Feeders
from engine.appraisal.history.indices import KEYS, indices, totals
from engine.appraisal.history.log import Log, Span, read_log
from engine.appraisal.history.major_days import Threshold, daily_saidi, is_major, thresholds_of
from engine.appraisal.history.simulated import SEED, Simulated, simulated_years, system_key, years_for
from engine.arrays import Array
from engine.case.case import Case
from engine.case.history import DAY
from engine.methods.solver import Solver

TESTED = ("saifi", "saidi_h", "saifi_normal", "saidi_normal_h")
FALSE_ALARMS = 0.05  # of the verdict, for all its tests together
MOST_UNTIMED = 0.25  # with a greater share of hours estimated, SAIDI and CAIDI are not judged
LEAST_PLACED = 0.9  # with a smaller share placed on feeders, a feeder's low figure is not judged
_PERIODS = 4000
_FEEDER_PERIODS = 1_000_000  # periods × feeders

Side = Literal["below", "within", "above", "not judged"]


class Figure(NamedTuple):
    """One index: as recorded, the model's mean, and the model's range. NaN is undefined."""

    recorded: float
    mean: float
    low: float
    high: float
    side: Side


Figures = dict[str, Figure]  # by `KEYS`


@dataclass(frozen=True, eq=False)
class Match:
    """A log beside the model. Figures are for a year, but a span's are for its own days."""

    log: Log
    feeders: Feeders
    thresholds: list[Threshold]  # by span
    major_days: dict[str, float]  # the SAIDI of each
    whole: Figures
    by_span: list[Figures]
    by_feeder: list[Figures]  # empty if the log names no feeder of the case
    feeder_customers: Array
    tail: float  # the share of the model's periods that lies beyond each end of a range
    simulated_years: int
    mean_error: float  # the standard error of the model's SAIDI, over its value
    silent_years: list[int]  # with no row, though hardly a simulated one is without an interruption

    @cached_property
    def differences(self) -> list[str]:
        """Those of the verdict's indices that lie outside their range."""
        return [key for key in TESTED if self.whole[key].side in ("below", "above")]


def _range(periods: Array, tail: float) -> tuple[Array, Array]:
    """(low, high) over the second axis, leaving out NaN. Both are values that occur."""
    ordered, count = np.sort(periods, axis=1), (~np.isnan(periods)).sum(axis=1, keepdims=True)
    beyond = (count * tail).astype(int)
    low, high = (np.take_along_axis(ordered, at, axis=1)[:, 0] for at in (beyond, count - 1 - beyond))
    return low, high


def _joint_tail(periods: Array) -> float:
    """The widest tail with which at most `FALSE_ALARMS` of the periods (index, period) fall outside any range."""
    for tail in np.linspace(FALSE_ALARMS / 2, FALSE_ALARMS / 2 / len(periods), 31):
        low, high = _range(periods, tail)
        if ((periods < low[:, None]) | (periods > high[:, None])).any(axis=0).mean() <= FALSE_ALARMS:
            break
    return float(tail)


def _unknown(log: Log) -> tuple[set[str], set[str]]:
    """(the indices that the log cannot give, those that it gives too poorly to judge)."""
    missing, poor = set[str](), set[str]()
    if not log.entries.short[~log.entries.planned].any():
        missing |= {"maifi", "maifi_normal"}
    if not log.entries.planned.any():
        missing |= {"saifi_planned", "saidi_planned_h"}
    for planned in (False, True):
        in_hours = {key for key in KEYS if key.endswith("_h") and ("planned" in key) == planned}
        if log.untimed_share(planned) > MOST_UNTIMED:
            poor |= in_hours
        if log.untimed_share(planned) and not log.entries.hours[log.entries.planned == planned].any():
            missing |= in_hours
    return missing, poor


def _figures(columns: tuple[Array, ...], unknown: tuple[set[str], set[str]], judge_low: bool = True) -> Figures:
    found, (missing, poor) = {}, unknown
    for key, recorded, mean, low, high in zip(KEYS, *(each.tolist() for each in columns), strict=True):
        recorded = np.nan if key in missing else recorded
        side: Side = "above" if recorded > high * (1 + 1e-9) else "below" if recorded < low * (1 - 1e-9) else "within"
        if key in poor or np.isnan(recorded + low) or not (judge_low or side == "above"):
            side = "not judged"
        found[key] = Figure(recorded, mean, low, high, side)
    return found


def _model_totals(model: Simulated, span: Span, threshold: Threshold, feeders: int = 0) -> Array:
    """(8, simulated years), or (8, simulated years, feeders): `totals` on the span's days, by the span's threshold."""
    inside, major = (
        (span.start <= model.time) & (model.time < span.stop),
        is_major(model.day_saidi_h, threshold.saidi_h),
    )
    if not feeders:
        return totals(model.entries, major, np.where(inside, model.year, -1), model.years)
    group = np.where(inside & (model.entries.feeder >= 0), model.year * feeders + model.entries.feeder, -1)
    return totals(model.entries, major, group, model.years * feeders).reshape(8, model.years, feeders)


def _periods(
    model: Simulated, log: Log, thresholds: list[Threshold], count: int, feeders: int = 0
) -> tuple[Array, ...]:
    """`totals` for a year: (their mean, those of `count` periods like the log's, each of years drawn at random)."""
    random, mean, periods = np.random.default_rng(SEED), np.zeros(1), np.zeros(1)
    for span, threshold in zip(log.spans, thresholds, strict=True):
        yearly = _model_totals(model, span, threshold, feeders)
        mean, periods = mean + yearly.mean(axis=1), periods + yearly[:, random.integers(model.years, size=count)]
    return mean / log.years, periods / log.years


def model_means(model: Simulated, match: Match) -> dict[str, float]:
    """Another model's mean indices over the days of a match."""
    mean = _periods(model, match.log, match.thresholds, 1)[0]
    return dict(zip(KEYS, indices(mean / model.served).tolist(), strict=True))


def _by_feeder(
    log: Log, major: Array, feeders: Feeders, model: Simulated, thresholds: list[Threshold], tail: float
) -> tuple[list[Figures], Array]:
    """(each feeder's figures, the customers that its recorded ones are over)."""
    count, is_placed = len(feeders.names), log.placed_share >= LEAST_PLACED
    customers = feeders.customers * (log.served / model.served if is_placed else 1.0)
    if not (log.entries.feeder >= 0).any():
        return [], customers
    recorded = indices(totals(log.entries, major, log.entries.feeder, count) / customers / log.years)
    draws = int(np.clip(_FEEDER_PERIODS / count, 500, _PERIODS))
    mean, periods = (indices(each / feeders.customers) for each in _periods(model, log, thresholds, draws, count))
    columns, unknown = (recorded, mean, *_range(periods, tail)), _unknown(log)
    return [_figures(tuple(each[:, at] for each in columns), unknown, is_placed) for at in range(count)], customers


def matched_with(log: Log, feeders: Feeders, model: Simulated) -> Match:
    """The same days, thresholds and kinds of interruption are counted on both sides."""
    daily, spans, unknown = daily_saidi(log), log.spans, _unknown(log)
    thresholds = thresholds_of(daily, spans)
    span_of_day = np.repeat(np.arange(len(spans)), [span.days for span in spans])
    major_day = is_major(daily, np.array([each.saidi_h for each in thresholds])[span_of_day])
    day = ((log.day - log.first) / DAY).astype(int)
    recorded = totals(log.entries, major_day[day], span_of_day[day], len(spans)) / log.served

    mean, periods = (indices(each / model.served) for each in _periods(model, log, thresholds, _PERIODS))
    tail = _joint_tail(periods[[KEYS.index(key) for key in TESTED if key not in unknown[1]]])
    by_span, silent = [], []
    for place, (span, threshold) in enumerate(zip(spans, thresholds, strict=True)):
        yearly = _model_totals(model, span, threshold) / model.served
        columns = indices(recorded[:, place]), indices(yearly.mean(axis=1)), *_range(indices(yearly), tail)
        by_span.append(_figures(columns, unknown))
        if not recorded[:, place].any() and (yearly[0] == 0).mean() < 0.01:
            silent.append(span.year)
    saidi_h = periods[KEYS.index("saidi_h")]
    return Match(
        log,
        feeders,
        thresholds,
        {str(log.first + at * DAY): float(daily[at]) for at in np.flatnonzero(major_day)},
        _figures((indices(recorded.sum(axis=1) / log.years), mean, *_range(periods, tail)), unknown),
        by_span,
        *_by_feeder(log, major_day[day], feeders, model, thresholds, tail),
        tail,
        model.years,
        float(saidi_h.std() / (saidi_h.mean() or 1) * np.sqrt(log.years / model.years)),
        silent,
    )


def match_key(case: Case) -> Hashable:
    return "history match", system_key(case), case["history"].digest


def compare_history(solver: Solver) -> Match:
    """The case's log beside its existing system, whatever the solver's scenario. Raises `CaseError`."""

    def compute() -> Match:
        feeders = Feeders.of(solver.case)
        log = read_log(solver.case, feeders)
        return matched_with(log, feeders, simulated_years(solver, feeders, years_for(solver)))

    size = 300 * len(solver.case["history"]) + solver.size // 4
    return solver.cache.get(match_key(solver.case), compute, size, lasting=True)
