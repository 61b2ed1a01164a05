"""The chronological method against Monte Carlo, for each simulated failure: `python -m benchmarks.chronological`."""

from functools import partial

import engine
from benchmarks.measure import Goal, best_time

YEARS = 50_000


def main() -> None:
    for name in ("rural_feeder", "trondheim", "industrial_customer"):
        case = engine.load_case(name)
        # Calibration gives both methods the same failures a year.
        plain, timed = (
            best_time(partial(engine.run, case, method, years=YEARS), 3) for method in ("monte-carlo", "chronological")
        )
        print(Goal(f"{name}, {timed:.2f} s against {plain:.2f} s", timed / plain, 10, "times"))


if __name__ == "__main__":
    main()
