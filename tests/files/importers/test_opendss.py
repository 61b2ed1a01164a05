"""OpenDSS scripts, against hand calculations and OpenDSS's own RelCalc."""

from pathlib import Path

import numpy as np
import pytest

from engine import run
from engine.case.problems import CaseError
from engine.files.importers.draft import ImportOptions
from engine.files.importers.opendss import circuit
from engine.files.importers.opendss.convert import draft_of
from engine.files.importers.review import reviewed
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions

OUTSIDE = Path(__file__).resolve().parents[4] / "shared" / "outside" / "opendss"
needs_ieee = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the third-party IEEE feeders are not present")

# s -A- a -B- b, with the fused lateral a -C- c. Lasting faults a year: A 0.2, B 0.3, C 0.5.
FEEDER = """
Clear
New Circuit.Small bus1=s
New Line.A s a length=2 units=km faultrate=0.1 pctperm=100 repair=4
New Line.B bus1=a bus2=b len=3000 units=m
~ fault=0.0001 pctperm=100 repair=5 ! abbreviated, and continued
New Line.C bus1=a bus2=c length=(1 2 /) units=mi faultrate=1 pctperm=100 repair=2
New Relay.Head monitoredobj=Line.A monitoredterm=1
New Fuse.Lateral
more monitoredobj=Line.C monitoredterm=1
New Load.a bus1=a kw=100 numcust=10
New Load.b bus1=b kw=200 numcust=20
New Load.c bus1=c kva=125 pf=0.8 numcust=70
"""


def review(script, others=None, **options):
    files = [(name, text.encode()) for name, text in {"master.dss": script, **(others or {})}.items()]
    chosen = ImportOptions(**options)
    return reviewed(draft_of(files, chosen), chosen)


def review_at(path, **options):
    chosen = ImportOptions(path=path, **options)
    return reviewed(draft_of([(path.name, path.read_bytes())], chosen), chosen)


def indices(case):
    points = run(case, "traditional").delivery_points.set_index("id").loc[case["delivery_points"]["id"]]
    weights = case["delivery_points"]["customers"]
    return tuple(np.average(points[name], weights=weights) for name in ("interruptions", "outage_h"))


def rows(case, table):
    return {row["id"]: row for row in case[table].records()}


def type_of(case, branch):
    return rows(case, "component_types")[rows(case, "branches")[branch]["type"]]


def test_a_feeder_agrees_with_a_hand_calculation_and_with_relcalc():
    from opendssdirect import dss

    case = review(FEEDER).case
    # All 100 customers see A and B, and 70 see C. SAIDI = 0.2 * 4 + 0.3 * 5 + 0.7 * 0.5 * 2.
    assert indices(case) == pytest.approx((0.85, 3.0))
    assert case["branches"]["length_km"] == pytest.approx([2, 3, 0.804672])
    assert case["delivery_points"]["peak_kw"] == pytest.approx([100, 200, 100])
    peer = dss.NewContext()
    peer.Text.Commands(FEEDER.replace("Lateral\nmore", "Lateral") + "New EnergyMeter.m Line.A 1\nSolve\nRelCalc")
    peer.Meters.First()
    assert indices(case) == pytest.approx((peer.Meters.SAIFI(), peer.Meters.SAIDI()))


def test_temporary_faults_last_until_reclosing_or_until_the_fuse_is_replaced():
    case = review(FEEDER + "BatchEdit Line..* pctperm=25\nRelay.Head.recloseintervals=(360 400 400)").case
    # A quarter of the 3 h. Temporary: 0.375 a year for 0.1 h for all, and 0.375 for 1 h for 70 %.
    assert indices(case) == pytest.approx((0.85, 0.75 + 0.0375 + 0.2625))


@pytest.mark.parametrize(
    "opening",
    [
        "bus2=t\nOpen Line.Tie term=2",
        "bus2=t enabled=no",
        "bus2=t\nNew SwtControl.c switchedobj=Line.Tie switchedterm=1 normal=open",
        "bus2=T_OPEN",
    ],
)
def test_a_tie_is_open_however_that_is_written(opening):
    script = f"""{FEEDER}
    New SwtControl.s switchedobj=Line.B switchedterm=1
    New Vsource.other bus1=u
    New Line.U bus1=u bus2=t faultrate=0
    New Line.Tie switch=yes bus1=b {opening}"""
    # After 1 h b is back from A's faults, and a and c from B's.
    saidi = 0.2 * (0.8 * 4 + 0.2 * 1) + 0.3 * (0.8 * 1 + 0.2 * 5) + 0.7
    assert indices(review(script).case) == pytest.approx((0.85, saidi))


def test_lengths_and_rates_follow_their_units():
    found = review(f"""{FEEDER}
    New Linecode.kft units=kft
    New Linecode.rated units=km faultrate=0.5 pctperm=40 repair=6 linetype=ug
    New Line.Coded bus1=b bus2=d linecode=kft length=2 faultrate=0.3048 pctperm=100
    New Line.Bare bus1=d bus2=e length=7 faultrate=0.01 pctperm=100
    New Line.Rated bus1=e bus2=f linecode=rated length=500 units=m
    New Line.Like like=B bus1=f bus2=g length=100""")
    case = found.case
    assert case["branches"]["length_km"][3:] == pytest.approx([0.6096, np.nan, 0.5, 0.1], nan_ok=True)
    assert type_of(case, "Line.Coded")["rate_per_km_year"] == pytest.approx(1)
    assert type_of(case, "Line.Bare")["rate_per_year"] == pytest.approx(0.07)
    assert type_of(case, "Line.Like")["rate_per_km_year"] == pytest.approx(0.1)
    rated = type_of(case, "Line.Rated")
    assert [rated[key] for key in ("rate_per_km_year", "temporary_per_km_year", "repair_h")] == [0.2, 0.3, 6]
    assert "no unit of length" in " ".join(found.assumed)


def test_default_rates_are_named_and_can_be_replaced():
    script = "New Circuit.c bus1=s\nNew Line.a s a length=10 units=km\nNew Load.a bus1=a kw=1"
    found = review(script)
    assert "only OpenDSS's defaults" in " ".join(found.assumed)
    assert indices(found.case) == pytest.approx((1, 0.2 * 3 + 0.8 * 0.25))
    assert indices(review(script, fixes={"assumed_rates": True}).case) == pytest.approx((0.6, 3))


def test_banks_windings_reactors_and_generators():
    own = "faultrate=0.01 pctperm=100 repair=10"
    units = "\n".join(
        f"New Transformer.R{n} phases=1 buses=[b.{n} r.{n}] {own}\nNew Line.P{n} phases=1 bus1=r.{n} bus2=p.{n} {own}"
        for n in (1, 2, 3)
    )
    found = review(f"""{FEEDER}{units}
    New Transformer.Three windings=3 buses=[p x y] {own}
    New Transformer.Split phases=1 windings=3 buses=[x.1 z.1.0 z.0.2] {own}
    New Reactor.Series bus1=y bus2=w {own}
    New Reactor.Shunt bus1=y
    New Line.Gone bus1=w bus2=s enabled=false
    New Generator.G bus1=w kw=50
    New Generator.Stray bus1=nowhere kw=50
    New PVSystem.Sun bus1=w""")
    case = found.case
    assert len(case["branches"]) == 3 + 2 + 3 + 1 + 1
    assert "open_loops" not in [fix.key for fix, _ in found.fixes]
    assert indices(case) == pytest.approx((0.85 + 0.09, 3.9))
    assert case["units"]["capacity_kw"].tolist() == [50]
    assert all(name in " ".join(found.draft.left_out) for name in ("Reactor.Shunt", "Line.Gone", "pvsystem (1)"))


def test_the_master_is_found_with_its_files_and_coordinates():
    others = {
        "run.dss": "Compile master.dss\nDisable Line.C",
        "Parts/Feeder.DSS": FEEDER + "/* Disable Line.B\n*/\nvar @kw=7\nEdit Load.a kw=@kw",
        "where.csv": "bus,lat,lon\nS, 60, 10\nnowhere,1,1",
    }
    found = review('Redirect "parts\\feeder.dss"\nLatLongCoords WHERE.csv', others)
    assert found.case["delivery_points"]["peak_kw"][0] == 7
    assert found.case["nodes"].records() == [{"id": "s", "longitude": 10, "latitude": 60}]
    assert "run.dss" in " ".join(found.draft.left_out)


def test_a_script_writes_starts_and_loads_nothing(tmp_path):
    found = review(f"""{FEEDER}
    Set DataPath="{tmp_path}"
    cd "{tmp_path}"
    New Loadshape.s npts=2 mult=(file={tmp_path}/none.csv) action=dblsave
    Edit Load.a yearly=s
    New Generator.g bus1=a kw=1 model=6 userm="{tmp_path}/none.so"
    Solve mode=yearly number=100000000
    Show voltages
    Plot circuit
    Exp voltages "{tmp_path}/v.csv"
    Save circuit dir="{tmp_path}/saved"
    DOScmd echo > "{tmp_path}/ran"
    BusCoords "{tmp_path}/xy.csv"
    """)
    assert indices(found.case) == pytest.approx((0.85, 3.0)) and not list(tmp_path.iterdir())
    assert all(name in " ".join(found.draft.left_out) for name in ("doscmd", "export", "usermodel", "xy.csv"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Redirect lines.dss", 'line 14: The file "lines.dss" is missing'),
        ("Redirect master.dss", "circle"),
        ("New Transformer.t buses=(f=buses.txt)", "line 14: A value is to be read from another file"),
        ("Line.A.colour=red", 'line 14: line.a has no property "colour"'),
        ("Line.A.length=long", "line 14: OpenDSS says"),
        ("Line.A.pctperm=150", "line.a, pctperm: 150 cannot be"),
    ],
)
def test_bad_input_is_named(line, message):
    with pytest.raises(CaseError, match=message):
        review(FEEDER + line)


def test_only_nearby_files_are_read_from_the_disk(tmp_path):
    folder = tmp_path / "above" / "model"
    folder.mkdir(parents=True)
    for path in (tmp_path / "far.dss", folder.parent / "Near.DSS", folder.parent / "near.txt"):
        path.write_text(FEEDER)
    (folder / "link.dss").symlink_to(tmp_path / "far.dss")
    master = folder / "m.dss"
    for reference in (tmp_path / "far.dss", "../../far.dss", "../near.txt", "link.dss"):
        master.write_text(f'Redirect "{reference}"')
        with pytest.raises(CaseError, match="is missing"):
            review_at(master)
    master.write_text("Redirect ../near.dss")
    assert review_at(master).case.name == "Small"
    with pytest.raises(CaseError, match="more than 1 files"):
        review_at(master, read=ReadOptions(limits=ReadLimits(files=1)))


def test_limits_and_hosted_servers(monkeypatch):
    with pytest.raises(CaseError, match="more than 5 lines"):
        review(FEEDER, read=ReadOptions(limits=ReadLimits(rows=5)))
    with pytest.raises(CaseError, match="Several scripts define a circuit"):
        review(FEEDER, {"master2.dss": FEEDER})
    monkeypatch.setattr(circuit, "MOST_SECONDS", 0.01)
    with pytest.raises(CaseError, match="was stopped after"):
        review(FEEDER)
    monkeypatch.setattr(circuit, "subprocess", None)
    with pytest.raises(CaseError, match="on your own computer"):
        review(FEEDER, may_run_scripts=False)


@needs_ieee
def test_ieee_13_takes_the_assumed_rates_as_its_lengths_are_in_feet():
    case = review_at(OUTSIDE / "13Bus" / "IEEE13Nodeckt.dss").case
    assert case["delivery_points"]["peak_kw"].sum() == 3466 and len(case["nodes"]) == 16
    # 8,200 ft of line, two transformers and a bank of regulators, all behind one breaker.
    assert indices(case)[0] == pytest.approx(8200 * 0.0003048 * 0.06 + 0.03)


@needs_ieee
def test_ieee_123_has_the_same_two_ties_in_both_of_its_spellings():
    one, other = (review_at(OUTSIDE / "123Bus" / f"IEEE123{name}.dss") for name in ("Master", "Switches"))
    case = one.case
    assert case["delivery_points"]["peak_kw"].sum() == 3490 and not case.network.has_loops
    assert case["switches"]["node"][case["switches"]["open"]].tolist() == ["300", "94"]
    assert "BusCoords.dat" in " ".join(one.assumed) and len(case["nodes"]) > 120
    assert indices(case) == pytest.approx(indices(other.case))
