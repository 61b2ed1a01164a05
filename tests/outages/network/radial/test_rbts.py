"""RBTS Bus 2 (Allan, Billinton, Sjarief, Goel and So, IEEE Trans. Power Systems 6(2), 1991).

The network is third-party data, so it and its results are read from outside the repository.
"""

import csv
from pathlib import Path

import numpy as np
import pytest

from engine import run
from engine.case.validate import validated
from tests.support.builders import sample

OUTSIDE = Path(__file__).resolve().parents[5] / "shared" / "outside"

pytestmark = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the third-party RBTS Bus 2 files are not present")


def variant(disconnectors, fuses, ties, transformer_h):
    case = sample(OUTSIDE / "rbts_bus2")
    switches, branches, types = case["switches"], case["branches"], case["component_types"]
    removed = [] if ties else switches["branch"][switches["open"]]
    kinds = [kind for kind, kept in (("breaker", True), ("disconnector", disconnectors), ("fuse", fuses)) if kept]
    kept = (np.isin(switches["kind"], kinds) | switches["open"]) & ~np.isin(switches["branch"], removed)
    return validated(
        case.replaced(
            switches.take(kept),
            branches.take(~np.isin(branches["id"], removed)),
            types.assigned(types["rate_per_year"] > 0, "repair_h", transformer_h),
        )
    )


@pytest.mark.parametrize("name", "ABCDEF")
def test_system_indices_to_the_printed_digit(name):
    lines = (OUTSIDE / "SOURCES.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| {name} |"))
    *devices, transformer_h, saifi, saidi_h, eens_kwh = (cell.strip() for cell in row.split("|")[2:-1])
    system = run(variant(*(cell == "yes" for cell in devices), float(transformer_h)), "traditional").system
    found = f"{system['saifi']:.5f}", f"{system['saidi_h']:.5f}", f"{system['eens_kwh']:.1f}"
    assert found == (saifi, saidi_h, eens_kwh)


def test_every_load_point_of_case_e_equals_relrad():
    with (OUTSIDE / "rbts_bus2_expected.csv").open(encoding="utf-8") as file:
        expected = {row["load_point"]: row for row in csv.DictReader(file)}
    points = run(sample(OUTSIDE / "rbts_bus2"), "traditional").delivery_points
    assert set(points["id"]) == set(expected)
    for found in points.itertuples():
        wanted = [float(expected[found.id][key]) for key in ("failure_rate", "unavailability_h", "ens_mwh")]
        assert [found.interruptions, found.outage_h, found.eens_kwh / 1000] == pytest.approx(wanted, abs=1e-6)
