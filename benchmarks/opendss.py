"""The same feeders in Gridworth and in OpenDSS's RelCalc, which is compiled and finds neither cost nor time variation.

From files to result takes at most a fifth of OpenDSS's time, and the solve alone at most 3 times its RelCalc step.
Run `python -m benchmarks.opendss [--branches N]`. It exits with 1 if a goal is missed. Times are CPU seconds.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from opendssdirect import dss

from benchmarks.measure import Goal
from benchmarks.networks import feeders
from benchmarks.solve import solve
from engine import Case, load_case, run, save_case
from engine.arrays import Array, lookup
from engine.outages.radial import branch_rates

T = TypeVar("T")

BRANCHES = 100_000
MOST_OF_WHOLE = 0.2
MOST_TIMES_RELCALC = 3


def cpu_timed(work: Callable[[], T]) -> tuple[float, T]:
    """(CPU seconds of all threads, result) of one call."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def _script(case: Case) -> Iterator[str]:
    """Generated feeders in OpenDSS's language, without the disconnectors, of which RelCalc knows nothing.

    It sees only the lines below a meter, and each breaker gets one.
    """
    branches, switches, points, types = (
        case[name] for name in ("branches", "switches", "delivery_points", "component_types")
    )
    yield f"New Circuit.benchmark bus1={case['sources']['node'][0]} basekv=22"
    yield "Set AllowDuplicates=yes"  # spares OpenDSS a search for each new name, its slowest step in reading
    kind = branch_rates(case)[0]
    upper, lower = branches["from_node"].copy(), branches["to_node"].copy()
    ties = case.network.switch_branch[switches["open"]]  # open at `from_node`, and live from the other end
    upper[ties], lower[ties] = lower[ties], branches["id"][ties] + "_open"
    columns = upper, lower, branches["length_km"], types["rate_per_km_year"][kind], types["repair_h"][kind]
    for name, one, other, km, rate, hours in zip(branches["id"], *columns, strict=True):
        faults = f"faultrate={rate} pctperm=100 repair={hours}"
        yield f"New Line.{name} bus1={one} bus2={other} length={km} units=km {faults}"
    for name, branch, device in zip(switches["id"], switches["branch"], switches["kind"], strict=True):
        if device == "breaker":
            yield f"New Recloser.{name} monitoredobj=Line.{branch} monitoredterm=1"
            yield f"New EnergyMeter.{name} element=Line.{branch} terminal=1"
        elif device == "fuse":
            yield f"New Fuse.{name} monitoredobj=Line.{branch} monitoredterm=1"
    for name, node, kw, customers in zip(*(points[key] for key in ("id", "node", "peak_kw", "customers")), strict=True):
        yield f"New Load.{name} bus1={node} kv=22 kw={kw} numcust={customers:.0f}"


def write_dss(case: Case, path: Path) -> None:
    path.write_text("\n".join(_script(case)) + "\n", encoding="utf-8")


def read_dss(path: Path) -> Any:
    """A new OpenDSS engine with the circuit read and its meters' zones made. RelCalc needs no power flow."""
    engine = dss.NewContext()
    engine.Basic.AllowChangeDir(False)
    engine.Text.Command(f'Redirect "{path}"')
    engine.Text.Command("MakeBusList")
    return engine


def relcalc(engine: Any) -> None:
    engine.Text.Command("RelCalc")


def interruptions(engine: Any, nodes: Array) -> Array:
    """OpenDSS's interruptions per year at some nodes, after `relcalc`."""
    found = []
    for node in nodes:
        engine.Circuit.SetActiveBus(node)
        found.append(engine.Bus.N_interrupts())
    return np.array(found)


def _theirs(path: Path, nodes: Array) -> tuple[float, float, Array]:
    reading, engine = cpu_timed(lambda: read_dss(path))
    solving, rates = cpu_timed(lambda: relcalc(engine))[0], interruptions(engine, nodes)
    engine.Text.Command("Clear")
    return reading, solving, rates


def _ours(folder: Path) -> tuple[float, float]:
    reading, case = cpu_timed(lambda: load_case(folder))
    return reading, cpu_timed(lambda: solve(case))[0]


def our_interruptions(case: Case) -> Array:
    table = run(case, "time-correlated").delivery_points
    return table["interruptions"].to_numpy()[lookup(case["delivery_points"]["id"], table["id"].to_numpy())]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    case, ours, theirs = feeders(options.branches), [], []
    with tempfile.TemporaryDirectory() as scratch:
        folder, script = Path(scratch) / "case", Path(scratch) / "feeders.dss"
        save_case(case, folder)
        write_dss(case, script)
        for _ in range(options.repeats):
            ours.append(_ours(folder))
            *seconds, rates = _theirs(script, case["delivery_points"]["node"])
            theirs.append(seconds)
        difference = np.abs(our_interruptions(load_case(folder)) / rates - 1).max()
    (reading, solving), (their_reading, their_solving) = np.min(ours, axis=0), np.min(theirs, axis=0)
    print(f"Gridworth, {options.branches:,} branches: read {reading:.3f} s, solve {solving:.3f} s")
    print(f"OpenDSS: read {their_reading:.3f} s, RelCalc {their_solving:.3f} s")
    goals = [
        Goal("From files to result", (reading + solving) / (their_reading + their_solving), MOST_OF_WHOLE, "times"),
        Goal("The solve alone", solving / their_solving, MOST_TIMES_RELCALC, "times RelCalc"),
        Goal("Largest difference in a point's failure rate", 1e9 * difference, 1, "parts per billion"),
    ]
    print(*(f"  {goal}" for goal in goals), sep="\n")
    return int(not all(goal.met for goal in goals))


if __name__ == "__main__":
    sys.exit(main())
