"""How often the verdict on a log is "more than chance", and what calibration finds, on logs drawn from the model.

python -m benchmarks.history [CASE] [--logs N] [--until DAY] [--rate FACTOR] [--type NAME] [--calibrate]
"""

import argparse
from collections import defaultdict
from dataclasses import replace

import numpy as np

from benchmarks.utility.history import LAST, with_drawn_log
from engine import Scenario, load_case
from engine.appraisal.history.calibration import calibrate
from engine.appraisal.history.comparison import compare_history
from engine.methods.solver import Solver


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", default="utility")
    parser.add_argument("--logs", type=int, default=400)
    parser.add_argument("--until", default=LAST)
    parser.add_argument("--rate", type=float, default=1.0, help="multiplies the rates from which the logs are drawn")
    parser.add_argument("--type", default="", help="only this component type's")
    parser.add_argument("--calibrate", action="store_true")
    options = parser.parse_args()
    solver = Solver(load_case(options.case))
    truth = solver.in_scenario(Scenario().set("failure_rate", options.rate, options.type))
    alarms, factors = [], defaultdict(list)
    for seed in range(1000, 1000 + options.logs):
        logged = replace(solver, case=with_drawn_log(truth, seed, options.until))
        if len(logged.case["history"]):
            alarms.append(bool(compare_history(logged).differences))
            for each in calibrate(logged).factors if options.calibrate else ():
                factors[each.name or "others"].append((each.rate, each.repair))
    print(f"More than chance: {sum(alarms)} of {len(alarms)} logs, {np.mean(alarms):.1%}")
    for name, found in factors.items():
        (rate, repair), spread = np.mean(found, axis=0), np.std(found, axis=0)
        print(f"{name}: rate × {rate:.2f} ± {spread[0]:.2f}, repair × {repair:.2f} ± {spread[1]:.2f} ({len(found)})")


if __name__ == "__main__":
    main()
