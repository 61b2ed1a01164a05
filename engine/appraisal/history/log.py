"""A case's `history` table as entries, with the period that it covers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.appraisal.history.entries import Entries
from engine.appraisal.history.feeders import Feeders, matched
from engine.appraisal.history.scaling import causes_of
from engine.arrays import Array, distinct, number, ratio, sums
from engine.case.case import Case
from engine.case.history import DAY, period_of, times_of
from engine.case.problems import CaseError, Problem, refusal
from engine.case.table import Table

_MOST_OF_SERVED = 1.25  # in one row; the number served changes over the years


class Span(NamedTuple):
    year: int
    first: np.datetime64
    last: np.datetime64
    start: float  # as shares of the year
    stop: float

    @property
    def length(self) -> float:
        return self.stop - self.start

    @property
    def days(self) -> int:
        return int((self.last - self.first) / DAY) + 1


def spans_of(first: np.datetime64, last: np.datetime64) -> list[Span]:
    found = []
    for year in np.arange(first.astype("datetime64[Y]"), last.astype("datetime64[Y]") + 1):
        begins, ends = year.astype("datetime64[D]"), (year + 1).astype("datetime64[D]")
        own_first, own_last = max(first, begins), min(last, ends - DAY)
        start, stop = (float((day - begins) / (ends - begins)) for day in (own_first, own_last + DAY))
        found.append(Span(int(str(year)), own_first, own_last, start, stop))
    return found


@dataclass(frozen=True, eq=False)
class Log:
    """`entries` and the other arrays have one item for each row of `table`, the rows within the period."""

    table: Table
    entries: Entries
    day: Array  # on which the row's incident began
    timed: Array  # whether its hours are known; if not, they are the mean wait of the others
    first: np.datetime64
    last: np.datetime64
    served: float
    left_out: int  # rows outside the period

    @cached_property
    def spans(self) -> list[Span]:
        return spans_of(self.first, self.last)

    @property
    def years(self) -> float:
        return sum(span.length for span in self.spans)

    def untimed_share(self, planned: bool = False) -> float:
        """The share of the customers in long interruptions whose hours are not known."""
        own = self.entries.planned == planned
        unknown = self.table["customers"][own & ~self.timed].sum()
        return min(float(ratio(unknown, self.entries.long[own].sum())), 1.0)

    @property
    def repeated_rows(self) -> Array:
        """The numbers of the rows that count customers and are the same as an earlier one in every cell."""
        return self.table.rows[self.table.frame().duplicated().to_numpy() & ~self.table["again"]]

    def overfull_rows(self, feeders: Feeders) -> Array:
        """The number of a row of each incident that interrupts clearly more customers than its feeder has."""
        entries = self.entries
        if not len(rows := np.flatnonzero(entries.feeder >= 0)):
            return rows
        place, first = distinct(entries.incident[rows], entries.feeder[rows])
        most = feeders.customers[entries.feeder[rows[first]]] * max(1, self.served / feeders.customers.sum())
        return self.table.rows[rows[first[sums(place, entries.long[rows], len(first)) > _MOST_OF_SERVED * most]]]

    @property
    def placed_share(self) -> float:
        """The share of the customers in long unplanned interruptions whose feeder is known."""
        long = self.entries.long * ~self.entries.planned
        return float(ratio(long[self.entries.feeder >= 0].sum(), long.sum(), 1.0))


def _most_at_once(table: Table, wait_h: Array, place: Array, places: int) -> Array:
    """By place, the most customers that some rows have off at one time."""
    start = times_of(table["start"]).astype(float)
    time = np.append(start + np.nan_to_num(wait_h * 3600, nan=np.inf).round(), start)  # ends sort before starts
    both, change = np.tile(place, 2), np.append(-table["customers"], table["customers"])
    order, most = np.lexsort((time, both)), np.zeros(places)
    np.maximum.at(most, both[order], np.cumsum(change[order]))
    return most


def _counted(table: Table, wait_h: Array, place: Array, short_h: float) -> tuple[Array, Array, Array]:
    """By row: (customers counted as long, those counted as short, whether its hours are of a long interruption).

    `place` numbers the incident and feeder. Customers who were counted in a short stage, and are off `again` for long,
    have had one long interruption.
    """
    customers, again, is_long = table["customers"], table["again"], ~(wait_h <= short_h)
    long, short, places = customers * (~again & is_long), customers * (~again & ~is_long), place.max(initial=0) + 1
    most_again = _most_at_once(table.take(again & is_long), wait_h[again & is_long], place[again & is_long], places)
    all_long, all_short = sums(place, long, places), sums(place, short, places)
    moved = short * np.clip(ratio(most_again - all_long, all_short), 0, 1)[place]
    return long + moved, short - moved, is_long | (again & (np.maximum(all_long, most_again) > 0)[place])


def _refuse_too_many(table: Table, served: float) -> None:
    fix = "Give history_customers in study, or the customers of each delivery point."
    if not served:
        raise refusal(f"The case has no customers. {fix}", "history")
    if (customers := table["customers"]).max(initial=0) > _MOST_OF_SERVED * served:
        message = f"{customers.max():,.0f} customers were interrupted, but only {served:,.0f} are served. {fix}"
        raise CaseError([Problem("history", message, int(table.rows[customers.argmax()]), "customers")])


def read_log(case: Case, feeders: Feeders) -> Log:
    """Raises `CaseError` if the case has no log from which indices can be found."""
    whole = case["history"]
    if not len(whole):
        raise refusal("This case has no log. Add the table history, or read a log under Case → Add data.")
    start = times_of(whole["start"])
    (first, last), day = period_of(case, start), start.astype("datetime64[D]")
    if not (inside := (day >= first) & (day <= last)).any():
        raise refusal(
            "No row lies within the log's period. Correct history_from and history_until in study.", "history"
        )
    table, day = whole.take(inside), day[inside]
    served = float(case.setting("history_customers") or case["delivery_points"]["customers"].sum())
    _refuse_too_many(table, served)

    incident, ids = number(table["id"])
    began = np.full(len(ids), last)
    np.minimum.at(began, incident, day)
    planned = (sums(incident, table["planned"] * 1.0, len(ids)) > 0)[incident]
    causes = causes_of(case)
    cause, feeder = np.full(len(ids), -1), feeders.holding(table["feeder"])
    named = matched(table["type"], causes, np.arange(len(causes)))
    cause[incident[named >= 0][::-1]] = named[named >= 0][::-1]  # the first that its rows name
    feeder = np.where(table.given("feeder"), feeder, _only_feeder(incident, feeder, table.given("feeder"))[incident])

    customers = table["customers"]
    hours = np.where(table.given("customer_hours"), table["customer_hours"], customers * table["duration_h"])
    wait_h = np.where(table.given("duration_h"), table["duration_h"], ratio(hours, customers, np.nan))
    long, short, lasts = _counted(table, wait_h, distinct(incident, feeder + 1)[0], case.short_h)
    timed = ~np.isnan(hours) | (customers == 0)
    hours = np.nan_to_num(hours) * lasts
    for own in (planned, ~planned):
        hours[own & ~timed] = customers[own & ~timed] * ratio(hours[own].sum(), long[own & timed].sum())
    entries = Entries(incident, feeder, cause[incident], planned, long, hours, short)
    return Log(table, entries, began[incident], timed, first, last, served, len(whole) - len(table))


def _only_feeder(incident: Array, feeder: Array, given: Array) -> Array:
    """By incident, the one feeder that its rows name, or −1."""
    count = incident.max() + 1
    lowest, highest = np.full(count, feeder.max() + 1), np.full(count, -1)
    np.minimum.at(lowest, incident[given], feeder[given])
    np.maximum.at(highest, incident[given], feeder[given])
    return np.where(lowest == highest, highest, -1)
