"""A user's program, written against release d4e3237. It must run as it stands on every later one: never edit it."""

import json
import sys
import tempfile
from pathlib import Path

from engine.files.pandapower.assumptions import Assumptions
from engine.files.pandapower.convert import read_network, to_case

import engine
from engine.case.composite import Mix

assert callable(Mix) and callable(read_network) and callable(to_case) and Assumptions().sector


def keys(value, path=""):
    """The path of every key in some JSON."""
    if isinstance(value, dict):
        return {each for key, inner in value.items() for each in (f"{path}/{key}", *keys(inner, f"{path}/{key}"))}
    return {each for inner in value for each in keys(inner, path)} if isinstance(value, list) else set()


def study(source):
    case = engine.load_case(source, decimal=None, encoding=None)
    half = engine.Scenario().set("cost", 0.5)
    result = engine.run(case, "time-correlated", alternative="existing", scenario=None)
    comparison = engine.compare(case, "traditional", scenario=half)
    effort = {"years": 100, "seed": 1, "precision": None}
    printed = {
        method: engine.run(case, method, **(effort if method in ("monte-carlo", "chronological") else {})).to_json()
        for method in engine.METHODS[:7]
    }
    printed["compare"] = engine.compare(case, "fuzzy").to_json()
    with tempfile.TemporaryDirectory() as folder:
        engine.save_case(case, Path(folder) / "copy.zip")
        copied = engine.run(engine.load_case(Path(folder) / "copy.zip")).system["eic"]
    return {
        "names": [case.name, case.currency, list(case.alternatives), list(case.scenarios), comparison.best.name],
        "figures": [
            result.system["eic"],
            result.system["eens_kwh"],
            copied,
            result.delivery_points.nlargest(1, "eic")["eic"].sum(),
            result.causes["eic"].sum(),
            result.sectors["eic"].sum(),
            result.by_time("month")["eic"].max(),
            len(case["delivery_points"].frame()),
            *(comparison[each.id].npv for each in comparison.alternatives),
        ],
        "keys": sorted(keys(printed)),
    }


def refusal():
    try:
        engine.load_case("no such case")
    except engine.CaseError as error:
        problem = error.problems[0]
        return [isinstance(error, ValueError), problem.row, bool(problem.message), problem.table, problem.column]


if __name__ == "__main__":
    found = {Path(source).name: study(source) for source in sys.argv[1:]}
    print(json.dumps({"cases": found, "refusal": refusal(), "samples": list(engine.sample_names())}))
