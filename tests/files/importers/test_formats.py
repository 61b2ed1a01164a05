import io
import zipfile

import pytest

from engine import CaseError, load_case, save_case
from engine.files.importers import formats
from engine.files.importers.draft import ImportOptions
from engine.files.importers.formats import network_in
from engine.files.sheets.limits import ReadLimits

GEOJSON = b'{"type": "FeatureCollection", "features": []}'
CGMES = b'<rdf:RDF xmlns:cim="http://iec.ch/TC57/CIM100#"/>'


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def found(files, **limits):
    return network_in(list(files.items()), ReadLimits(**limits))


@pytest.mark.parametrize(
    ("files", "name", "count"),
    [
        ({"lines.json": GEOJSON}, "GIS", 1),
        ({"lines.txt": GEOJSON}, "GIS", 1),
        (
            {"a.zip": zipped({"net/L.SHP": b"", "net/L.dbf": b"", "net/L.shp.xml": b"", "__MACOSX/._L.shp": b""})},
            "GIS",
            2,
        ),
        ({"net.json": b'{"_class": "pandapowerNet"}'}, "pandapower", 1),
        ({"Master.DSS": b"", "xy.csv": b""}, "OpenDSS", 2),
        ({"model.zip": zipped({"eq.zip": zipped({"eq.xml": CGMES}), "ssh.xml": CGMES})}, "CGMES", 2),
        ({"case9.m": b"function mpc = case9"}, "MATPOWER", 1),
    ],
)
def test_each_format_is_recognised(files, name, count):
    assert (found(files).format.name, len(found(files).files)) == (name, count)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"net.kmz": zipped({"doc.kml": b""})}, "GeoPackage or GeoJSON"),
        ({"net.zip": zipped({"a.gdb/a0001.gdbtable": b""})}, "GeoPackage or GeoJSON"),
        ({"net.json": b'{"geometryType": "esriGeometryPolyline"}'}, "GeoPackage or GeoJSON"),
        ({"net.p": b""}, "pandapower.to_json"),
        ({"other.json": b"[1]"}, "not GeoJSON, CGMES or a pandapower network"),
        ({"a.geojson": GEOJSON, "b.m": b""}, "more than one"),
    ],
)
def test_what_is_not_read_is_named_with_its_way_in(files, words):
    with pytest.raises(CaseError, match=words):
        found(files)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(formats, "find_spec", lambda name: None)
    with pytest.raises(CaseError, match=r'pip install "\.\[gis\]"'):
        found({"a.geojson": GEOJSON}).draft(ImportOptions())


def test_a_zip_is_held_to_the_limits_before_it_is_unpacked():
    with pytest.raises(CaseError, match="unpacks to 3 MB"):
        found({"a.zip": zipped({"b.zip": zipped({"c.geojson": b" " * 3_000_000})})}, unpacked_mb=1)


def test_a_case_stays_a_case_whatever_lies_beside_it(tmp_path):
    save_case(case := load_case("ring"), tmp_path)
    (tmp_path / "map.geojson").write_bytes(GEOJSON)
    (tmp_path / "notes.m").write_text("")
    assert load_case(tmp_path) == case
    assert found({"a.zip": zipped({each.name: each.read_bytes() for each in tmp_path.iterdir()})}) is None
