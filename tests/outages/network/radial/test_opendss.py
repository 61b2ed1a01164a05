import pytest

from benchmarks.utility import plain, utility
from engine.case.validate import validated

pytest.importorskip("opendssdirect")

from benchmarks import opendss


@pytest.mark.parametrize("seed", [0, 1])
def test_failure_rates_equal_those_of_relcalc(tmp_path, seed):
    case = validated(plain(utility(700, seed)))
    opendss.write_dss(case, tmp_path / "network.dss")
    engine = opendss.read_dss(tmp_path / "network.dss")
    opendss.relcalc(engine)
    theirs = opendss.interruptions(engine, case["delivery_points"]["node"])
    assert len(set(theirs.round(9))) > 12  # more than the feeders, so fuses count
    assert theirs.min() > 0
    assert opendss.our_interruptions(case) == pytest.approx(theirs, rel=1e-9)
