"""A plan of 2,000 candidates over 10 years on 10,000 branches takes at most 200 solves, and is within 1 % of the bound.

Run `python -m benchmarks.plan [--branches N] [--alternatives N] [--replacements N] [--shape plain]`. It exits with 1 if
a goal is missed. The plan is one whole process, from the files to the answer.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.measure import GRIDWORTH, Goal, best_time, timed, verdict
from benchmarks.networks import NETWORKS
from benchmarks.utility.ages import with_ages
from benchmarks.utility.equipment import RECLOSER, REMOTE
from engine import Case, load_case, run, save_case
from engine.api import solver_for
from engine.appraisal.plan.search import plan
from engine.case.table import Table

MOST_SOLVES, MOST_GAP = 200, 0.01


def with_candidates(case: Case, alternatives: int, replacements: int) -> Case:
    """So many remote controls and reclosers at random, and as many of the oldest branches as ages."""
    case, random = with_ages(case), Random(0)
    case = case.replaced(Table("scenarios", {}))
    branches, switches = case["branches"], case["switches"]
    younger = np.argsort(branches["installed_year"], kind="stable")[replacements:]
    manual = switches["id"][(switches["kind"] == "disconnector") & ~switches.given("remote_h") & ~switches["open"]]
    rows, changes = [], []
    for name in random.sample(manual.tolist(), alternatives - len(case["alternatives"])):
        price, cells = random.choice([(70_000, REMOTE), (280_000, RECLOSER)])
        rows.append({"id": name, "investment": price, "lifetime_years": 20})
        where = {"alternative": name, "action": "set", "table": "switches", "id": name}
        changes += [where | {"column": column, "value": value} for column, value in cells.items()]
    return case.replaced(
        branches.assigned(younger, "installed_year", None),
        case["alternatives"].extended(rows),
        case["changes"].extended(changes),
    ).with_setting("ageing_split", "branch")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=10_000)
    parser.add_argument("--alternatives", type=int, default=400)
    parser.add_argument("--replacements", type=int, default=1600)
    parser.add_argument("--shape", choices=("utility", "plain"), default="utility")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        made = with_candidates(NETWORKS[options.shape](options.branches), options.alternatives, options.replacements)
        save_case(made, folder := Path(scratch) / "case")
        command = [*GRIDWORTH, "plan", str(folder), "--json"]
        seconds, ended = timed(lambda: subprocess.run(command, capture_output=True, check=True))
        case, found = load_case(folder), json.loads(ended.stdout)
    solve = best_time(lambda: run(Case(case.tables.values())).delivery_points, 3)
    solver = solver_for(case, None)
    plan(solver)
    moved, _ = timed(lambda: plan(solver.in_scenario(solver.scenario.set("budget", 0.7 * case.setting("budget")))))
    built = sum(len(year["projects"]) for year in found["years"])
    print(f"{found['candidates']:,} candidates, {built:,} built: {seconds:.0f} s; a solve takes {solve:.2f} s")
    print(f"NPV {found['npv']:,.0f} by true solves, and {found['reckoned_npv']:,.0f} as the choice reckoned")
    print(f"Another budget: {moved:.0f} s, {moved / solve:.0f} solves")
    return verdict(
        [Goal("plan", seconds / solve, MOST_SOLVES, "solves"), Goal("gap", 100 * found["gap"], 100 * MOST_GAP, "%")]
    )


if __name__ == "__main__":
    sys.exit(main())
