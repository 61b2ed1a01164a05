"""An illustrative fault log and meter file: invented data, drawn from known profiles."""

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case import library
from engine.case.demand.profiles import SHAPE, Profile
from engine.files.sheets.containers import File

_YEAR_H = 365.25 * 24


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
