"""GIS layers. Networks are drawn in metres from a spot on UTM zone 32's central meridian, where the scale is 0.9996."""

import json
import math
import random
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from engine.case.problems import CaseError, Question
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import ImportOptions
from engine.files.importers.review import reviewed
from engine.files.mapping import Target
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions
from engine.methods.solver import Solver

raw, shapely, pyproj = map(pytest.importorskip, ("pyogrio.raw", "shapely", "pyproj"))
draft_of = pytest.importorskip("engine.files.importers.gis.convert").draft_of

UTM = "EPSG:25832"


def line(*xy, **properties):
    return shapely.LineString(xy), properties


def point(x, y, kind=None, **properties):
    return shapely.Point(x, y), properties | ({"kind": kind} if kind else {})


def load(x, y, id="P", **properties):
    return point(x, y, "load", id=id, **{"peak_kw": 100} | properties)


def placed(shape, crs):
    move = pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform
    return shapely.transform(shape, lambda xy: np.column_stack(move(*(xy * 0.9996 + (500_000, 6_700_000)).T)))


def geojson(features, crs=UTM, name="net.geojson", **members):
    rows = [
        {"type": "Feature", "properties": more, "geometry": (placed(shape, crs) if crs else shape).__geo_interface__}
        for shape, more in features
    ]
    named = (
        {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:" + crs.replace(":", "::")}}} if crs else {}
    )
    return [(name, json.dumps({"type": "FeatureCollection", "features": rows} | named | members).encode())]


def written(folder, ending, **layers):
    for name, features in layers.items():
        shapes = [placed(shape, UTM) for shape, _ in features]
        labels = list(features[0][1])
        fields = [np.array([more[label] for _, more in features]) for label in labels]
        fields = [each.astype(object) if each.dtype.kind == "U" else each for each in fields]
        path = folder / (f"{name}.shp" if ending == "shp" else "net.gpkg")
        raw.write(path, shapely.to_wkb(shapes), fields, labels, layer=name, crs=UTM, geometry_type=shapes[0].geom_type)
    return files_in(folder)


def files_in(folder):
    return [(path.name, path.read_bytes()) for path in folder.iterdir()]


def review(files, fixes=None, snap_m=1.0, **read):
    options = ImportOptions(Assumptions(snap_m=snap_m), ReadOptions(**read), fixes or {})
    return reviewed(draft_of(files, options), options)


def said(found):
    return " ".join([*found.read, *found.assumed, *found.draft.left_out])


def saifi(found):
    return Solver(found.case).run().system["saifi"]


def lengths(found):
    return sorted(found.case["branches"]["length_km"])


def refused(files, **how):
    with pytest.raises(CaseError) as caught:
        review(files, **how).case  # noqa: B018
    return caught.value


SOURCE = point(0, 0, "source")
SIMPLE = [line((0, 0), (1000, 0)), SOURCE, load(1000, 0)]
# A main line of 3 km with a recloser at 2 km, and a fused cable of 0.5 km that ends 0.4 m short of it at 1 km.
FEEDER = [
    line((0, 0), (3000, 0), id="main", type="luftlinje"),
    line((1000, 0.4), (1000, 500.4), id="spur", type="kabel"),
    SOURCE,
    point(0, 0, "effektbryter"),
    point(1000, 0.4, "sikring"),
    point(2000, 0, "recloser"),
    load(1000, 500.4, "A", customers=10),
    load(3000, 0, "B", customers=30),
    load(2000, 0, "C", customers=60),
]
FEEDER_SAIFI = (10 * (2 * 0.06 + 0.5 * 0.02) + 30 * 3 * 0.06 + 60 * 2 * 0.06) / 100


def test_the_illustrative_feeder_needs_no_answer():
    found = review([("feeder.geojson", Path(__file__).with_name("feeder.geojson").read_bytes())])
    assert not found.fixes and not found.draft.questions and "joined within 1 m" in said(found)
    # L1 spans 0.03° by 0.005° at 63.3° north, where a degree is 50.151 km by 111.468 km.
    assert found.case["branches"]["length_km"][0] == approx(math.hypot(0.03 * 50.151, 0.005 * 111.468), rel=1e-4)
    assert saifi(found) == approx(0.06 * sum(lengths(found)))
    assert found.case["nodes"].record(0) == approx({"id": "Station", "longitude": 10.4, "latitude": 63.3})


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", "EPSG:25833", "EPSG:2263"])
def test_order_direction_and_coordinate_system_change_nothing(crs):
    draw = random.Random(crs)
    features = [(shapely.reverse(shape) if draw.random() < 0.6 else shape, more) for shape, more in FEEDER]
    draw.shuffle(features)
    found = review(geojson(features, crs))
    assert lengths(found) == approx([0.5, 1, 1, 1], rel=1e-5)
    assert saifi(found) == approx(FEEDER_SAIFI, rel=1e-5)


def test_a_degree_of_the_equator_whatever_the_height():
    found = review(geojson([line((0, 0, 0), (1, 0, 9000)), SOURCE, load(1, 0)], None))
    assert lengths(found) == approx([6378.137 * math.pi / 180])


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_layers_are_known_by_name(tmp_path, ending):
    files = written(
        tmp_path,
        ending,
        luftlinjer=[
            line((0, 0), (2000, 0), navn="Ås", rate_per_k=0.1)
            if ending == "shp"
            else line((0, 0), (2000, 0), navn="Ås", rate_per_km_year=0.1)
        ],
        mv_cables=[line((2000, 0), (2000, 700), length_m=1000)],
        kilder=[(shapely.box(-10, -10, 10, 10), {"navn": "Sør"})],
        nettstasjoner=[point(2000, 700, peak_mw=0.2, kunder=4, sektor="Husholdning")],
    )
    found = review(files)
    assert saifi(found) == approx(2 * 0.1 + 1 * 0.02, rel=1e-5)
    assert found.case["delivery_points"].record(0).items() >= {"peak_kw": 200, "sector": "residential"}.items()
    assert "Ås" in found.case["branches"].ids and found.case["sources"]["node"][0] == "Sør"
    assert "1.000 km against 0.700 km" in said(found)


def test_an_arc_has_its_own_length(tmp_path):
    arc = struct.pack("<BII6d", 1, 8, 3, 500_000, 6_700_000, 500_499.8, 6_700_499.8, 500_999.6, 6_700_000)
    raw.write(tmp_path / "lines.gpkg", np.array([arc], object), [], [], crs=UTM, geometry_type="Unknown")
    assert lengths(review(files_in(tmp_path) + geojson(SIMPLE[1:]))) == approx([math.pi / 2], rel=3e-4)


def test_parts_and_pieces_share_length_and_rate():
    parts = shapely.MultiLineString([[(0, 0), (1000, 0)], [(4000, 0), (1000, 0)]])
    own = {"length_km": 8, "rate_per_year": 0.4}
    found = review(geojson([(parts, own), SOURCE, point(3000, 0, "fuse"), load(2000, 0)]))
    assert lengths(found) == approx([2, 2, 2, 2], rel=1e-5)
    assert saifi(found) == approx(0.3, rel=1e-5)


def test_crossing_lines_are_not_joined_and_the_tolerance_is_the_users():
    assert lengths(review(geojson([*SIMPLE, line((500, -99), (500, 99))]))) == approx([1])
    files = geojson([*SIMPLE, line((500, 3), (500, 103))])
    assert lengths(review(files)) == approx([0.5, 0.5])
    assert lengths(review(files, snap_m=5)) == approx([0.1, 0.5, 0.5], rel=1e-5)


def test_short_lines_and_rings_stay():
    stops = [0, 1000, 1000.4, 1000.8, 2000]
    chain = [line((one, 0), (other, 0)) for one, other in zip(stops, stops[1:], strict=False)]  # noqa: RUF007
    found = review(geojson([*chain, line((5, 5), (5, 5), id="dot"), SOURCE, load(2000, 0)]))
    assert lengths(found) == approx([0.0004, 0.0004, 0.9992, 1], rel=1e-4) and not found.fixes
    assert 'no length: 1 ("dot")' in said(found)
    ring = line((1000, 0), (1300, 0), (1300, 400), (1000, 0))
    assert sum(lengths(review(geojson([*SIMPLE, ring])))) == approx(2.2, rel=1e-5)


def test_node_names_hold_against_the_direction_drawn_and_over_a_gap():
    first, second = line((1000, 0), (0, 0), fra="S", til="M"), line((1008, 0), (2008, 0), fra="M", til="E")
    found = review(geojson([first, second, SOURCE, load(0, 77, node="E")]))
    assert found.case["sources"]["node"][0] == "S" and saifi(found) == approx(0.12, rel=1e-5)


def test_a_switch_at_a_fork_is_on_the_line_that_it_names():
    fork = [line((0, 0), (1000, 0)), line((1000, 0), (3000, 0), id="far"), line((1000, 0), (1000, 1000))]
    rest = [*fork, SOURCE, load(1000, 1000)]
    assert saifi(review(geojson([*rest, point(1000, 0, "fuse", line="far")]))) == approx(0.12, rel=1e-5)
    unnamed = review(geojson([*rest, point(1000, 0, "fuse"), point(1000, 0, "disconnector")]))
    assert saifi(unnamed) == approx(0.24, rel=1e-5) and "placed by rule" in said(unnamed)
    assert 'no line "none"' in str(refused(geojson([*rest, point(1000, 0, "fuse", line="none")])))


def test_an_open_point_leaves_its_node_to_the_nearer_source():
    ring = [line((0, 0), (1000, 0)), line((1000, 0), (4000, 0)), SOURCE, point(4000, 0, "source"), load(1000, 0)]
    found = review(geojson([*ring, point(1000, 0, "switch", status="Åpen")]))
    assert saifi(found) == approx(0.06, rel=1e-5) and not found.fixes
    unclear = refused(geojson([*ring, point(1000, 0, "switch", status=1)]))
    assert unclear.problems[0].question == Question("header", "status")


def test_far_points_and_planned_lines():
    files = geojson([*SIMPLE, load(400, 30, "far"), line((1000, 0), (5000, 0), status="Planlagt")])
    found = review(files)
    assert "up to 30.0 m" in found.fixes[0][0].finding and "planned or out of service: 1" in said(found)
    assert lengths(found) == approx([1]) and len(found.case["delivery_points"]) == 1
    assert lengths(review(files, {"connect_points": True})) == approx([0.4, 0.6], rel=1e-5)


def test_with_no_coordinate_system_metres_are_assumed():
    found = review(geojson(SIMPLE, None))
    assert lengths(found) == [1] and "taken as metres" in said(found)
    assert sorted(found.case["nodes"]["x"]) == [0, 1000]
    assert lengths(review(geojson(SIMPLE, None), {"feet": True})) == approx([0.3048])


def test_questions_and_their_answers():
    files = geojson(SIMPLE[:2]) + geojson([point(1000, 0, load=0.3)], name="things.geojson")
    assert refused(files).problems[0].question == Question("table", "things", "delivery_points")
    tables = {"things": "delivery_points"}
    assert refused(files, tables=tables).problems[0].question == Question("header", "load")
    found = review(files, tables=tables, headers={("delivery_points", "load"): Target("peak_kw", "MW")})
    assert found.case["delivery_points"]["peak_kw"] == approx([300])


def test_unknown_points_and_unitless_lengths_only_warn():
    found = review(
        geojson([line((0, 0), (1000, 0), length=7), *SIMPLE[1:], point(9, 0, "pole")], name="feeder.geojson")
    )
    assert lengths(found) == approx([1]) and len(found.case["sources"]) == 1
    assert {each.question.subject for each in found.draft.questions} == {"length", "feeder: pole"}


def test_a_name_cut_short_is_asked_about(tmp_path):
    files = written(tmp_path, "shp", lines=[line((0, 0), (1000, 0), repair_tim=90)]) + geojson(SIMPLE[1:])
    assert refused(files).problems[0].question == Question("header", "repair_tim", "repair_h")
    found = review(files, headers={("branches", "repair_tim"): Target("repair_h", "minutes")})
    assert found.case["branches"]["repair_h"] == approx([1.5])


def test_a_bad_value_names_its_feature_and_attribute():
    assert "net, feature 3, peak_kw" in str(refused(geojson([*SIMPLE[:2], load(1000, 0, peak_kw="much")])))


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("start", [b"", b"{", b"SQLite format 3\0", b"\0\0\x27\x0a"])
def test_another_drivers_file_is_refused(tmp_path, ending, start):
    (other := tmp_path / "other.geojson").write_bytes(geojson(SIMPLE)[0][1])
    vrt = f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    data = start + f"{vrt}</OGRVRTDataSource>".encode()
    files = [(f"net.{ending}", data), ("net.shx", data), ("net.dbf", data)]
    assert refused(files).problems[0].table == f"net.{ending}"


@pytest.mark.parametrize("key", [b'"crs"', b'"CRS"', rb'"\u0063rs"'])
def test_a_crs_link_is_refused(tmp_path, key):
    (path := tmp_path / "crs.wkt").write_text(pyproj.CRS(UTM).to_wkt())
    data = geojson(SIMPLE, None, link={"type": "link", "properties": {"href": str(path)}})[0][1]
    assert "not followed" in str(refused([("net.geojson", data.replace(b'"link":', key + b":"))]))


def test_views_and_virtual_tables_are_not_run(tmp_path):
    (tmp_path / "in").mkdir()
    (other := tmp_path / "other.geojson").write_bytes(geojson(FEEDER)[0][1])
    written(tmp_path / "in", "gpkg", lines=SIMPLE[:1])
    with closing(sqlite3.connect(tmp_path / "in/net.gpkg", isolation_level=None)) as base:
        base.executescript("CREATE VIEW cables AS SELECT * FROM lines; PRAGMA writable_schema = ON")
        virtual = f"CREATE VIRTUAL TABLE kabler USING VirtualOGR('{other}')"
        base.execute("INSERT INTO sqlite_master VALUES ('table', 'kabler', 'kabler', 0, ?)", (virtual,))
        for name in ("cables", "kabler"):
            base.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'features')", (name,))
            base.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'LINESTRING', 25832, 0, 0)", (name,))
    found = review(files_in(tmp_path / "in") + geojson(SIMPLE[1:]))
    assert lengths(found) == approx([1]) and 'left out: "cables", "kabler"' in said(found)


def test_a_prj_that_names_a_file_is_refused(tmp_path):
    files = dict(written(tmp_path, "shp", lines=SIMPLE[:1]))
    files["lines.prj"] = files["lines.prj"][:-1] + b',EXTENSION["PROJ4","+proj=utm +zone=32 +nadgrids=local.gsb"]]'
    assert "not followed" in str(refused(list(files.items())))


def test_limits():
    assert "limit is 2" in str(refused(geojson(SIMPLE), limits=ReadLimits(rows=2)))
    winding = line(*((x, x % 2) for x in range(40)))
    assert "40 vertices" in str(refused(geojson([winding]), limits=ReadLimits(rows=3)))


@pytest.mark.parametrize("text", ["", "{}", "[1]", '{"type": "FeatureCollection", "features": []}', '{"crs": '])
def test_empty_and_broken_files_are_named(text):
    assert refused([("net.geojson", text.encode())]).problems[0].table == "net.geojson"


def test_a_line_drawn_twice_is_no_second_circuit():
    found = review(geojson([*SIMPLE, line((1000, 0), (0, 0))]))
    assert saifi(found) == approx(0.06) and "repeat another" in said(found)
    named = review(geojson([*SIMPLE, line((1000, 0), (0, 0), id="second")]))
    assert lengths(named) == approx([1, 1]) and "parallel circuits: 1" in said(named)


def test_a_shapefile_cut_short_is_refused(tmp_path):
    files = dict(written(tmp_path, "shp", lines=[line((0, 0), (1000, 0), status="planned")]))
    assert "cut short" in str(refused(list((files | {"lines.dbf": files["lines.dbf"][:-20]}).items())))


def test_geojson_under_another_ending():
    assert lengths(review(geojson(SIMPLE, name="net.txt"))) == approx([1])


def test_lines_of_one_length_on_other_routes_are_no_copies():
    cross = [line((0, 0), (600, 800)), line((0, 800), (600, 0)), line((0, 0), (0, 800)), SOURCE, load(600, 0)]
    assert saifi(review(geojson(cross, None, name="a.geojson"))) == approx(0.06 * 2.8)
    halves = [line((0, 0), (1000, 0), (1000, 1000)), line((0, 0), (0, 1000), (1000, 1000)), SOURCE, load(1000, 1000)]
    assert saifi(review(geojson(halves), {"no_breakers": True})) == approx(0.06 * 4)


def test_a_transformer_that_is_cut_fails_as_one():
    features = [line((0, 0), (20, 0), type="transformer"), SOURCE, point(10, 0, "switch"), load(20, 0)]
    assert saifi(review(geojson(features))) == approx(0.01)


@pytest.mark.parametrize("source", [SOURCE, point(1000, 1003, "source")])
def test_a_gap_to_the_middle_of_a_line_can_be_closed(source):
    files = geojson(
        [line((0, 0), (2000, 0)), line((1000, 3), (1000, 1003)), source, load(2000, 0), load(1000, 900, "Q")]
    )
    found = review(files, {"join_gaps": True})
    assert len(found.case["delivery_points"]) == 2 and saifi(found) == approx(0.06 * 3)


def test_a_switch_is_taken_in_its_normal_position():
    def switched(**states):
        return geojson([*SIMPLE, point(500, 0, "switch", **states), load(200, 0, "Q")])

    found = review(switched(normal_state="closed", status="open"))
    assert len(found.case["delivery_points"]) == 2 and "normal position" in said(found)
    assert review(switched(normally_open="yes", status="closed")).case["switches"]["open"].all()
    assert "both open and closed" in str(refused(switched(state="closed", status="open")))


@pytest.mark.parametrize("answers", [{"source": "Node 1"}, {"fixes": {"source": True}}])
def test_switches_are_placed_for_a_source_that_is_chosen_after_the_draft(answers):
    features = [line((0, 0), (1000, 0)), line((0, 0), (10, 2000)), point(0, 0, "breaker")]
    draft = draft_of(geojson([*features, load(1000, 0), load(10, 2000, "Q")]), ImportOptions())
    assert saifi(reviewed(draft, ImportOptions(**answers))) == approx((0.06 + 0.12) / 2, rel=1e-4)


def test_connecting_points_does_not_move_the_chosen_source():
    features = [line((0, 0), (1000, 0)), line((1000, 0), (3000, 0)), point(2000, 0, "breaker"), load(0, 5)]
    options = ImportOptions(fixes={"connect_points": True}, source="Node 2")  # at 1,000 m, so the breaker spares P
    assert saifi(reviewed(draft_of(geojson(features), ImportOptions()), options)) == approx(0.06 * 2)
    options = ImportOptions(fixes={"connect_points": True}, source="Node 4")
    assert saifi(reviewed(draft_of(geojson(features), ImportOptions()), options)) == approx(0.06 * 3)


def test_a_fuse_beyond_a_gap_guards_the_line_away_from_the_source():
    lines = [line((0, 0), (1000, 0)), line((1005, 0), (1505, 0)), line((1505, 0), (3505, 0))]
    files = geojson([*lines, SOURCE, point(1505, 0, "fuse"), load(1505, 0)])
    assert saifi(review(files, {"join_gaps": True})) == approx(0.06 * 1.5)


def test_a_refusal_tells_of_the_points_that_are_off_their_lines():
    error = refused(geojson([line((0, 0), (1000, 0)), point(0, 5, "source"), load(1000, 5)]))
    assert "connect_points" in " ".join(map(str, error.problems))


def test_the_assumed_sector_is_named_only_for_the_loads_that_are_in_it():
    own = [*SIMPLE[:2], load(1000, 0, sector="residential")]
    assert "norway_mix" not in review(geojson(own)).assumed[0]
    assert "of their own in norway_mix" in review(geojson([*own, load(500, 0, "Q")])).assumed[0]


def test_a_feature_with_a_misspelt_type_is_not_passed_over():
    net = json.loads((Path(__file__).parent / "feeder.geojson").read_bytes())
    net["features"][-1]["type"] = "feature"
    with pytest.raises(CaseError, match="feature 14"):
        review([("net.geojson", json.dumps(net).encode())])


@pytest.mark.parametrize(("northing", "doubted"), [(7_000_000, False), (23_000_000, True)])  # the second is in feet
def test_lines_far_outside_their_coordinate_system_are_doubted(northing, doubted):
    shape = {"type": "LineString", "coordinates": [[570_000, northing], [571_000, northing]]}
    net = {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:25832"}}}
    net["features"] = [{"type": "Feature", "properties": {}, "geometry": shape}]
    assert ("far from where" in said(review([("net.geojson", json.dumps(net).encode())]))) == doubted
