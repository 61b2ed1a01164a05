"""The chronological method against Monte Carlo, for each simulated failure: `python -m benchmarks.chronological`."""

from functools import partial

import engine
from benchmarks.measure import Goal, best_time
from benchmarks.utility import utility
from engine.case.validate import validated

YEARS = 50_000
UTILITY_YEARS = 2_000  # it has about a hundred failures in each


def main() -> None:
    cases = {"utility": (validated(utility()), UTILITY_YEARS)}
    cases |= {name: (engine.load_case(name), YEARS) for name in ("rural_feeder", "trondheim", "industrial_customer")}
    for name, (case, years) in cases.items():
        # Calibration gives both methods the same failures a year.
        plain, timed = (
            best_time(partial(engine.run, case, method, years=years), 3) for method in ("monte-carlo", "chronological")
        )
        print(Goal(f"{name}, {timed:.2f} s against {plain:.2f} s", timed / plain, 10, "times"))


if __name__ == "__main__":
    main()
