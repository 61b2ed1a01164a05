"""A year of hours for many meters, fitted by the whole command, against a process in which pandas reads the file.

Run `python -m benchmarks.meters [--meters N]`. It exits with 1 if a goal is missed.
"""

import argparse
import contextlib
import io
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import GRIDWORTH, Goal, in_subprocess, in_turn, verdict
from engine import cli

MOST_TIMES_PANDAS = 3
MOST_MB = 2000


def write_files(folder: Path, count: int) -> dict[str, Path]:
    """Readings of three decimals on Oslo's clock, with one in 200 missing."""
    random, hours = np.random.default_rng(0), pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Oslo")
    daily = 1 + 0.4 * np.sin(2 * np.pi * hours.hour.to_numpy() / 24)
    kwh = (daily[:, None] * random.lognormal(2, 1, count) * random.gamma(9, 1 / 9, (len(hours), count))).round(3)
    kwh[random.random(kwh.shape) < 0.005] = np.nan
    times = pd.Index(hours.strftime("%Y-%m-%d %H:%M"), name="From")
    wide = pd.DataFrame(kwh, times, pd.Index([f"M{number:05d}" for number in range(count)], name="Meter"))
    paths = {name: folder / f"{name}.csv" for name in ("wide", "long")}
    wide.add_suffix(" (kWh)").to_csv(paths["wide"])
    wide.melt(ignore_index=False, value_name="kWh").dropna().to_csv(paths["long"])
    return paths


def fit(path: Path) -> None:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(SystemExit):
        cli.main(["fit", "meter", str(path)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meters", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=3)
    options, goals = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as scratch:
        for layout, path in write_files(Path(scratch), options.meters).items():
            read = [sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", str(path)]
            theirs, ours = in_turn([read, [*GRIDWORTH, "fit", "meter", str(path)]], options.repeats)
            name = f"{options.meters:,} meters, {layout}, {path.stat().st_size / 1e6:.0f} MB"
            times = f"{ours:.1f} s against {theirs:.1f} s"
            goals.append(Goal(name, ours / theirs, MOST_TIMES_PANDAS, "times pandas", times))
            goals.append(Goal(name, in_subprocess(fit, path)[1], MOST_MB, "MB"))
    return verdict(goals)


if __name__ == "__main__":
    sys.exit(main())
