"""The times of the `history` table, and the period for which it was kept."""

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case.case import Case

DAY = np.timedelta64(1, "D")
_TIME = r"(19|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?)?"


def times_of(written: Array) -> Array:
    """Texts such as 2024-01-31 14:05 as times to the second, with NaT for any other text.

    A workbook's date and time cells are read in this spelling, some with a fraction of a second.
    """
    text = pd.Series(written, dtype=object).astype(str)
    found = pd.to_datetime(text.where(text.str.fullmatch(_TIME)), format="ISO8601", errors="coerce")
    return found.dt.round("s").to_numpy().astype("datetime64[s]")


def given_day(case: Case, key: str) -> np.datetime64:
    """The day that a study key holds; NaT if it is blank or no date."""
    return times_of(np.array([case.setting(key)], object))[0].astype("datetime64[D]")


def period_of(case: Case, start: Array) -> tuple[np.datetime64, np.datetime64]:
    """(first day, last day) of a log with these times: as the study says, or else in whole months."""
    first, last = given_day(case, "history_from"), given_day(case, "history_until")
    if np.isnat(first):
        first = start.min().astype("datetime64[M]").astype("datetime64[D]")
    if np.isnat(last):
        last = (start.max().astype("datetime64[M]") + 1).astype("datetime64[D]") - DAY
    return first, last
