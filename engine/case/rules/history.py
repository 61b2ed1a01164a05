"""Rules for the log of past interruptions. It is of the existing system, so alternatives are not checked against it."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import first_of
from engine.case.case import Case
from engine.case.history import given_day, period_of, times_of
from engine.case.problems import Problem, quoted

_DAY_KEYS = ("history_from", "history_until", "history_calibrated_until")
_LONGEST_INCIDENT = np.timedelta64(60, "D")


def _key_problem(case: Case, key: str, message: str) -> Problem:
    study = case["study"]
    return Problem("study", message, int(study.rows[study["key"] == key][0]), "value")


def period_is_sound(case: Case) -> Iterator[Problem]:
    for key in _DAY_KEYS:
        if (text := case.setting(key)) and np.isnat(given_day(case, key)):
            yield _key_problem(case, key, f"For {key}, {quoted(text)} is not a date. Write it as 2024-01-31.")
    if given_day(case, "history_until") < given_day(case, "history_from"):
        yield _key_problem(case, "history_until", "history_until is before history_from. Correct one of them.")


def starts_are_times(case: Case) -> Iterator[Problem]:
    table = case["history"]
    start = times_of(table["start"])
    yield from table.problems(
        np.isnat(start) & table.given("start"),
        "start",
        lambda i: f"{quoted(table['start'][i])} is not a time. Write it as 2024-01-31 14:05, or as 2024-01-31.",
    )
    if np.isnat(start).any():
        return
    codes, ids = table.numbered
    yield from table.problems(
        np.abs(start - start[first_of(codes, len(ids))][codes]) > _LONGEST_INCIDENT,
        "id",
        "An earlier row has this id and a start over 60 days away, and both count as one incident on the first of "
        "those days. If they are two, give each an id of its own.",
        warning=True,
    )
    (first, last), day = period_of(case, start), start.astype("datetime64[D]")
    if len(outside := np.flatnonzero((day < first) | (day > last))):
        message = (
            f"This is outside the log's period, {first} to {last}. Rows outside it ({len(outside):,} in all) are "
            "left out. Correct the time, or history_from and history_until in study."
        )
        yield Problem("history", message, int(table.rows[outside[0]]), "start", warning=True)


def incidents_count_someone(case: Case) -> Iterator[Problem]:
    table = case["history"]
    codes, ids = table.numbered
    counted = np.bincount(codes, ~table["again"], len(ids)) > 0
    message = "Every row of this incident has again, so its customers are never counted. Clear it in the first stage."
    yield from table.problems(~counted[codes], "again", message, warning=True)
    nobody = (table["customers"] == 0) & (table["customer_hours"] > 0) & ~table["again"]
    message = "This row has customer_hours but no customers, so only its hours count. Fill in how many were off."
    yield from table.problems(nobody, "customers", message, warning=True)


def history_is_sound(case: Case) -> Iterator[Problem]:
    if any(map(case.setting, _DAY_KEYS)):
        yield from period_is_sound(case)
    if len(case["history"]):
        yield from starts_are_times(case)
        yield from incidents_count_someone(case)


RULES = (history_is_sound,)
