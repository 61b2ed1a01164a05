"""An illustrative fault log, meter file and asset register: invented data, drawn from known profiles and laws."""

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case import library
from engine.case.demand.profiles import SHAPE, Profile
from engine.files.sheets.containers import File
from engine.records.answers import Answers

_YEAR_H = 365.25 * 24
REGISTER_ANSWERS = Answers(records_from="2005", records_until="2024")


def _values_at(profile: Profile, times: pd.DatetimeIndex) -> Array:
    return profile.slots().reshape(SHAPE)[times.month - 1, times.day_of_week, times.hour]


def simulated_faults(
    failures: Profile, durations: Profile, rate: float, mean_h: float, first: str, last: str, seed: int = 0
) -> pd.DataFrame:
    """Start and duration of Poisson faults from the day `first` to the day `last`; durations are lognormal.

    `rate` is in faults a year.
    """
    random, hours = np.random.default_rng(seed), pd.date_range(first, f"{last} 23:00", freq="h")
    start = hours.repeat(random.poisson(rate / _YEAR_H * _values_at(failures, hours) / failures.slots().mean()))
    start += pd.to_timedelta(random.integers(0, 60, len(start)), "min")
    lasting = mean_h * _values_at(durations, start) * random.lognormal(-0.32, 0.8, len(start))  # its mean is 1
    return pd.DataFrame({"Start": start, "Duration (h)": lasting.round(2)})


def example_log() -> File:
    known = library.profiles()
    parts = [
        simulated_faults(
            known[f"failures_{kind}"], known[f"repair_{kind}"], rate, mean_h, "2015-01-01", "2024-12-31", seed
        ).assign(Component=kind)
        for seed, (kind, rate, mean_h) in enumerate((("overhead", 48, 1.5), ("cable", 14, 6)))
    ]
    log = pd.concat(parts).sort_values("Start")
    log["Customers affected"] = np.random.default_rng(2).geometric(1 / 150, len(log))
    table = log.to_csv(index=False, date_format="%Y-%m-%d %H:%M")
    return "illustrative-fault-log.csv", f"Illustrative fault log (invented data)\n\n{table}".encode()


def example_meter() -> File:
    """A leap year on Oslo's clock, with both clock changes and a gap of three days."""
    hours = pd.date_range("2024-01-01", "2024-12-31 23:00", freq="h", tz="Europe/Oslo")
    kw = (
        400
        * _values_at(library.profiles()["load_commercial"], hours)
        * np.random.default_rng(1).normal(1, 0.06, len(hours))
    )
    frame = pd.DataFrame({"From": hours.tz_localize(None), "Energy (kWh)": kw.round(1)}).drop(range(3000, 3072))
    table = frame.to_csv(index=False, date_format="%Y-%m-%d %H:%M")
    return "illustrative-meter.csv", f"Illustrative meter readings (invented data)\n\n{table}".encode()


def example_register() -> File:
    """Weibull lives, and some removals for other reasons. Assets that left before the records began are missing."""
    random, parts = np.random.default_rng(3), []
    first, last = int(REGISTER_ANSWERS.records_from), int(REGISTER_ANSWERS.records_until)
    for kind, count, scale, shape in (("overhead", 900, 55, 3.5), ("cable", 600, 65, 2.5)):
        installed = random.uniform(1950, last + 1, count)
        life, moved = scale * random.weibull(shape, count), random.exponential(500, count)
        left = np.floor(installed + np.minimum(life, moved))
        columns = {
            "Asset ID": [f"{kind[0].upper()}{number:04}" for number in range(1, count + 1)],
            "Asset type": kind,
            "Year installed": installed.astype(int),
            "Year removed": pd.Series(left).where(left <= last).astype("Int64"),
            "Reason": np.where(left > last, "", np.where(life < moved, "Failure", "Road works")),
        }
        parts.append(pd.DataFrame(columns)[left >= first])
    title = f"Illustrative asset register (invented data) with removals from {first} until {last}"
    return "illustrative-asset-register.csv", f"{title}\n\n{pd.concat(parts).to_csv(index=False)}".encode()
