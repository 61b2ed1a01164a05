"""The same feeders in Gridworth and in OpenDSS's RelCalc, which is compiled and finds neither cost nor time variation.

RelCalc takes no loops, so the network is the generated utility with one transformer to a station and no details.
From files to result takes at most a fifth of OpenDSS's time, and the solve alone at most 3 times its RelCalc step.
Run `python -m benchmarks.opendss [--branches N]`. It exits with 1 if a goal is missed. Times are CPU seconds.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from opendssdirect import dss

from benchmarks.measure import Goal, cpu_timed, verdict
from benchmarks.solve import solve
from benchmarks.utility import plain, utility
from engine import Case, load_case, run, save_case
from engine.arrays import Array, lookup

BRANCHES = 100_000
MOST_OF_WHOLE = 0.2
MOST_TIMES_RELCALC = 3


def _word(name: str) -> str:
    return name.replace(" ", "_")


def _lines(case: Case) -> Iterator[str]:
    """Each branch as a line of 1 km with the branch's whole failure rate."""
    branches, switches, types = case["branches"], case["switches"], case["component_types"]
    kind = lookup(branches["type"], types["id"])
    per_km, each, repair_h = (
        np.append(types[key], 0)[kind] for key in ("rate_per_km_year", "rate_per_year", "repair_h")
    )
    rates = per_km * np.nan_to_num(branches["length_km"]) + each
    upper, lower = branches["from_node"].copy(), branches["to_node"].copy()
    ties = case.network.switch_branch[switches["open"]]  # open at `from_node`, and live from the other end
    upper[ties], lower[ties] = lower[ties], branches["id"][ties] + "_open"
    for name, one, other, rate, hours in zip(branches["id"], upper, lower, rates, repair_h, strict=True):
        faults = f"faultrate={rate} pctperm=100 repair={hours}"
        yield f"New Line.{_word(name)} bus1={_word(one)} bus2={_word(other)} length=1 units=km {faults}"


def _script(case: Case) -> Iterator[str]:
    """A plain utility in OpenDSS's language, without the disconnectors, of which RelCalc knows nothing.

    It sees only the lines below a meter, and each breaker at a source gets one.
    """
    switches, points, sources = case["switches"], case["delivery_points"], case["sources"]["node"]
    yield f"New Circuit.benchmark bus1={_word(sources[0])} basekv=22"
    yield "Set AllowDuplicates=yes"  # spares OpenDSS a search for each new name, its slowest step in reading
    yield from _lines(case)
    at_source = lookup(switches["node"], sources) >= 0
    for name, branch, device, first in zip(
        switches["id"], switches["branch"], switches["kind"], at_source, strict=True
    ):
        if device != "disconnector":
            model = "Recloser" if device == "breaker" else "Fuse"
            yield f"New {model}.{_word(name)} monitoredobj=Line.{_word(branch)} monitoredterm=1"
        if first:
            yield f"New EnergyMeter.{_word(name)} element=Line.{_word(branch)} terminal=1"
    for row, (node, kw, customers) in enumerate(
        zip(points["node"], points["peak_kw"], points["customers"], strict=True)
    ):
        yield f"New Load.{row} bus1={_word(node)} kv=22 kw={kw} numcust={customers:.0f}"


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
        engine.Circuit.SetActiveBus(_word(node))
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
    case, ours, theirs = plain(utility(options.branches)), [], []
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
    return verdict(goals, indent="  ")


if __name__ == "__main__":
    sys.exit(main())
