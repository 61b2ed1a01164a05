"""Factors on rates and repair times that bring the model toward a log, and the case that has them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.appraisal.history.comparison import Match, compare_history, model_means
from engine.appraisal.history.credibility import rate_factor, repair_factor
from engine.appraisal.history.entries import Entries
from engine.appraisal.history.log import Log, Span, spans_of
from engine.appraisal.history.scaling import FIXED, UNNAMED, causes_of, causes_of_targets, scaled
from engine.appraisal.history.simulated import Simulated, at_rest, simulated_years
from engine.arrays import Array, distinct, ratio, sums
from engine.case.case import Case
from engine.case.history import DAY, given_day
from engine.case.problems import refusal
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.methods.tally import HOURS

MARK = "history_calibrated_until"
LEAST_NAMED = 0.5  # of the log's faults; with fewer, one factor serves all types
_SAME_AREA = 0.1  # how far the customers served may be from the case's, for numbers of faults to be comparable
_SAME_SIZE = 4 / 3  # and how many times larger or smaller the mean fault may be, beyond three standard errors
_STEP = 1.1  # on repair times, to find how waits follow them
_LEAST_VARIANCE = 0.25  # of one fault's wait, over its squared mean: real repairs vary even if the case's do not


class Factors(NamedTuple):
    """For one component type or event, or with the name "" for all that the log does not name."""

    name: str
    recorded_faults: float
    expected_faults: float
    by_customers: bool  # whether customers interrupted are compared, as the faults differ in size
    rate: float
    rate_credibility: float
    recorded_wait_h: float
    expected_wait_h: float
    repair: float
    repair_credibility: float


@dataclass(frozen=True, eq=False)
class Calibration:
    factors: list[Factors]
    first: np.datetime64  # the days of the log that it uses
    last: np.datetime64
    named_share: float  # of the faults, those whose type the case has
    fixed_share: float  # of the model's faults, those that no factor reaches
    case: Case  # calibrated and validated


class Outcome(NamedTuple):
    """The calibrated case, solved."""

    means: dict[str, float]  # as in the match
    before: dict[str, float | None]  # the system indices by the default method
    after: dict[str, float | None]


class _Faults(NamedTuple):
    """One item for each fault."""

    entry: Array  # one of its entries
    cause: Array
    share: Array  # of all customers, those with a long interruption
    hours: Array  # per customer served


def _faults(entries: Entries, chosen: Array, served: float) -> _Faults:
    rows = np.flatnonzero(chosen & ~entries.planned)
    fault, first = distinct(entries.incident[rows]) if len(rows) else (rows, rows)
    share, hours = (sums(fault, each[rows], len(first)) / served for each in (entries.long, entries.hours))
    entry = rows[first[share > 0]]
    return _Faults(entry, entries.cause[entry], share[share > 0], hours[share > 0])


def _unused_days(case: Case, log: Log) -> list[Span]:
    done = given_day(case, MARK)
    if done >= log.last:
        raise refusal(
            f"The case is already calibrated to its log up to {done}, and doing so again would count the same faults "
            f"twice. Undo that calibration or add later faults. For another log, clear {MARK} in study."
        )
    return spans_of(done + DAY if done >= log.first else log.first, log.last)


def _repair_shares(solver: Solver, group_of: Array, groups: int) -> Array:
    """By group, the share of the customers' hours that grows with the repair times, from two solves."""

    def hours(case: Case) -> Array:
        own = at_rest(solver, case)
        exposure = own.model().exposure
        outages = exposure.outage_summary
        cause = causes_of_targets(case, exposure.targets, exposure.target_overlapping)[exposure.failure_target]
        yearly = own.expectation().by_failure[HOURS] * outages.failure_rate * ~outages.failures.planned
        return sums(group_of[cause[cause != FIXED]], yearly[cause != FIXED], groups)

    ones = np.ones(len(group_of))
    return (ratio(hours(scaled(solver.case, ones, ones * _STEP)), hours(solver.case), 1.0) - 1) / (_STEP - 1)


def _unnamed_shares(recorded: Array, expected: Array) -> Array:
    """By group, its share of the faults with no known type.

    The last group, which the log never names, takes as many as the model gives it at the log's overall level. The
    others share the rest by their own numbers.
    """
    if len(recorded) == 1:
        return np.ones(1)
    own = min(float(ratio(expected[-1] * ratio(recorded.sum(), expected.sum()), recorded[-1], 1.0)), 1.0)
    return np.append((1 - own) * ratio(recorded[:-1], recorded[:-1].sum()), own)


class _Expected:
    """What the model gives some of its faults over the days used."""

    def __init__(self, model: Simulated, faults: _Faults, which: Array, cover: Array) -> None:
        """`cover` is by fault: in how many of the log's years its time of year lies."""
        self._year, self._cover, self._years = model.year[faults.entry[which]], cover[which], model.years
        self._share, self._hours = faults.share[which], faults.hours[which]
        self.faults, self.share, self.hours = (
            float(self._cover @ each) / model.years for each in (np.ones(len(self._cover)), self._share, self._hours)
        )
        self.size, self.wait_h = float(ratio(self.share, self.faults)), float(ratio(self.hours, self.share, np.nan))

    def _variance(self, values: Array) -> float:
        """Of a sum over whole years, storms included, for each fault in it."""
        return float(ratio(sums(self._year, values, self._years).var() * self._years, len(values)))

    def dispersion(self, by_customers: bool) -> float:
        return max(self._variance(ratio(self._share, self.size) if by_customers else np.ones(len(self._share))), 1.0)

    def has_size(self, size: float, faults: float) -> bool:
        """Whether so many faults of this mean size could be the model's."""
        error = np.sqrt(ratio(self._variance(self._share - self.size), faults, np.inf))
        return bool(abs(size - self.size) <= 3 * error or 1 / _SAME_SIZE <= ratio(size, self.size, 1.0) <= _SAME_SIZE)

    @property
    def wait_variance(self) -> float:
        surplus = ratio(self._hours - np.nan_to_num(self.wait_h) * self._share, ratio(self.hours, self.faults))
        return max(self._variance(surplus), _LEAST_VARIANCE)


def _calibrate(solver: Solver, match: Match) -> Calibration:
    case, log, names = solver.case, match.log, causes_of(solver.case)
    spans = _unused_days(case, log)
    model = simulated_years(solver, match.feeders, match.simulated_years)
    used = log.day >= spans[0].first
    logged, drawn = _faults(log.entries, used, log.served), _faults(model.entries, model.year >= 0, model.served)
    is_timed = ~np.isin(log.entries.incident[logged.entry], log.entries.incident[~log.timed])

    named_share = float(ratio((logged.cause >= 0).sum(), len(logged.cause)))
    named = np.unique(logged.cause[(logged.cause >= 0) & (named_share >= LEAST_NAMED)])
    group_of, groups = np.full(len(names) + 1, len(named)), len(named) + 1  # by cause, with `UNNAMED` last
    group_of[named] = np.arange(len(named))
    time = model.time[drawn.entry]
    cover = sum((((span.start <= time) & (time < span.stop)) for span in spans), np.zeros(len(time)))
    drawn_group = np.where(drawn.cause == FIXED, -1, group_of[np.maximum(drawn.cause, UNNAMED)])
    fixed, *expected = (_Expected(model, drawn, drawn_group == each, cover) for each in range(-1, groups))

    group = group_of[logged.cause]
    count, share = (sums(group, each, groups) for each in (np.ones(len(group)), logged.share))
    count[-1], share[-1] = max(count[-1] - fixed.faults, 0), max(share[-1] - fixed.share, 0)
    unnamed = _unnamed_shares(count, np.array([each.faults for each in expected]))
    count, share = (np.append(each[:-1], 0) + unnamed * each[-1] for each in (count, share))
    timed, timed_share, hours = (sums(group, each * is_timed, groups) for each in (1.0, logged.share, logged.hours))
    timed[-1] = min(timed[-1], count[-1]) if unnamed[-1] >= 0.5 else 0  # else most of them are of other types
    repair_share, same_area = _repair_shares(solver, group_of, groups), abs(log.served / model.served - 1) <= _SAME_AREA

    factors = []
    for at, (name, own) in enumerate(zip([*names[named], ""], expected, strict=True)):
        by_customers = not (same_area and own.has_size(float(ratio(share[at], count[at])), count[at]))
        faults = float(ratio(share[at], own.size) if by_customers else count[at])
        rate, rate_weight = rate_factor(faults, own.faults, own.dispersion(by_customers))
        wait_h = float(ratio(hours[at], timed_share[at], np.nan)) if timed[at] else np.nan
        evidence = min(timed[at], faults)
        wait_ratio = float(ratio(wait_h, own.wait_h, np.nan))
        repair, weight = repair_factor(wait_ratio, evidence, own.wait_variance, repair_share[at])
        rates = float(f"{rate:.3g}"), rate_weight
        waits = wait_h, own.wait_h, float(f"{repair:.3g}"), float(weight)
        factors.append(Factors(name, float(count[at]), own.faults, by_customers, *rates, *waits))
    by_cause = np.array([(each.rate, each.repair) for each in factors])[group_of].T
    return Calibration(
        [each for each in factors if each.recorded_faults or each.expected_faults],
        spans[0].first,
        log.last,
        named_share,
        float(ratio(fixed.faults, fixed.faults + sum(each.faults for each in expected))),
        validated(scaled(case, *by_cause).with_setting(MARK, str(log.last))),
    )


def calibrate(solver: Solver) -> Calibration:
    """Raises `CaseError` if there is no log, none that the case does not already reflect, or nothing to change."""
    key = "calibration", solver.case.digest
    found = solver.cache.get(key, lambda: _calibrate(solver, compare_history(solver)), solver.size)
    if not any(each.expected_faults for each in found.factors):
        raise refusal("No event or part of the network gives long interruptions, so there is nothing to calibrate.")
    return found


def outcome_of(solver: Solver, calibration: Calibration) -> Outcome:
    match, before, after = compare_history(solver), at_rest(solver), at_rest(solver, calibration.case)
    model = simulated_years(after, match.feeders, match.simulated_years)
    return Outcome(model_means(model, match), before.run().system, after.run().system)
