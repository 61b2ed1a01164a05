"""Private copies of GIS files, rid of all that could lead GDAL or PROJ to another path or address.

GDAL never sees a user's file name, and each copy is opened by one named driver, or begins as only a shapefile does.
"""

import json
import re
import sqlite3
import struct
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from pyproj import CRS
from pyproj.exceptions import CRSError

from engine.case.problems import listed, quoted, refusal
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits

GEOJSON, GEOPACKAGE, SHAPEFILE = "GeoJSON", "GPKG", "ESRI Shapefile"

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_PLAIN_CRS = re.compile(rb'"crs"\s*:\s*\{[^{}]*\{[^{}]*\}[^{}]*\}')
_ESCAPED_ASCII = re.compile(rb"\\u00[0-7]")
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|PROJ4_GRIDS|(grids|init|file|model)\s*=(?!@null\b)", re.IGNORECASE)
_SAVE_AGAIN = "Export it again from the GIS, as GeoJSON, a GeoPackage or a shapefile."


@dataclass(frozen=True)
class Copy:
    name: str  # of the user's file
    driver: str
    address: str  # for GDAL
    crs: CRS | None = None  # a GeoPackage has one for each layer instead


def crs_of(text: str, name: str) -> CRS | None:
    """A coordinate system by its code or as well-known text; None if that says it is undefined."""
    if _NAMES_A_FILE.search(text):
        raise refusal("Its coordinate system refers to another file, which is not followed. Use an EPSG code.", name)
    try:
        crs = CRS.from_authority(*text.split(":")) if re.fullmatch(r"\w+:\w+", text) else CRS.from_wkt(text)
    except CRSError:
        raise refusal(f"The coordinate system {quoted(text)} is not known. Export it in WGS 84.", name) from None
    return None if crs.name.lower().startswith("undefined") else crs


def _crs_member(member: dict[str, Any], name: str) -> str:
    """The code in the `crs` member of GeoJSON from before 2016."""
    said = member.get("properties")
    said = said if isinstance(said, dict) else {}
    text = str(said.get("name") or f"EPSG:{said.get('code')}")
    if text.upper().endswith("CRS84"):
        return "EPSG:4326"
    if found := re.search(r"(EPSG|ESRI)(?:[:/][\d.]*)?[:/](\d+)$", text[-200:].upper()):
        return f"{found[1]}:{found[2]}"
    raise refusal(
        'Its "crs" is a link, which is not followed, or an unknown name. Name a code, as in '
        '{"type": "name", "properties": {"name": "EPSG:25833"}}, or export it in WGS 84.',
        name,
    )


def _may_hold_crs(data: bytes) -> bool:
    """In any spelling that GDAL's lenient parser would accept."""
    return bool(re.search(rb"crs[\"'\0]", data.lower()) or _ESCAPED_ASCII.search(data))


def _refuse_mislabelled(name: str, data: bytes) -> None:
    """GDAL passes over a feature whose type is not spelt just so, and says nothing."""
    if data.count(b'"geometry"') == data.count(b'"Feature"'):
        return
    features = json.loads(data).get("features")
    for number, feature in enumerate(features if isinstance(features, list) else (), 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise refusal('This needs "type": "Feature", spelt just so.', f"{name}, feature {number}")


def _geojson(name: str, data: bytes, path: Path) -> Copy:
    codes = set()

    def without_crs(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        kept = {}
        for key, value in pairs:
            if isinstance(value, dict) and key.partition("\0")[0].lower() == "crs":
                codes.add(_crs_member(value, name))
            else:
                kept[key] = value
        return kept

    data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    if not data.startswith(b"{"):
        raise refusal(f"This is not GeoJSON. {_SAVE_AGAIN}", name)
    try:
        if found := _PLAIN_CRS.search(data, 0, 10_000):  # where it usually is, which spares parsing the whole
            json.loads(b"{" + found[0] + b"}", object_pairs_hook=without_crs)
            data = data[: found.start()] + b'"removed": null' + data[found.end() :]
        if _may_hold_crs(data):
            data = json.dumps(json.loads(data, object_pairs_hook=without_crs)).encode()
        _refuse_mislabelled(name, data)
    except json.JSONDecodeError as error:
        raise refusal(f"This is not JSON; see line {error.lineno}. {_SAVE_AGAIN}", name) from None
    except (UnicodeError, RecursionError):
        raise refusal(f"This is not JSON saved as UTF-8. {_SAVE_AGAIN}", name) from None
    if len(codes) > 1:
        raise refusal(f"This names several coordinate systems: {listed(sorted(codes))}. Export it in one.", name)
    path.write_bytes(data)
    return Copy(name, GEOJSON, f"GeoJSON:{path}", crs_of(codes.pop(), name) if codes else None)


def _geopackage(name: str, data: bytes, path: Path, left_out: list[str]) -> Copy:
    """Only plain tables stay: a view, a virtual table, a trigger or a computed column could read anything."""
    if not data.startswith(b"SQLite format 3\0"):
        raise refusal(f"This is not a GeoPackage. {_SAVE_AGAIN}", name)
    path.write_bytes(data)
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as base:
            base.executescript(
                "PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF; PRAGMA writable_schema = ON;"
                "DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %' AND sql NOT LIKE 'CREATE INDEX %'"
                " AND sql NOT LIKE 'CREATE UNIQUE INDEX %'"
            )
        with closing(sqlite3.connect(path, isolation_level=None)) as base:
            base.executescript("PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF")
            tables = "SELECT lower(name) FROM sqlite_master WHERE type = 'table'"
            for (table,) in base.execute(tables).fetchall():
                if base.execute("SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2", (table,)).fetchall():
                    base.execute('DROP TABLE "{}"'.format(table.replace('"', '""')))
            absent = f"FROM gpkg_contents WHERE lower(table_name) NOT IN ({tables})"
            gone = [quoted(row[0]) for row in base.execute(f"SELECT table_name {absent}")]
            base.executescript(f"DELETE {absent}; DROP TABLE IF EXISTS gpkg_ogr_contents")  # its counts may be false
            systems = base.execute("SELECT * FROM gpkg_spatial_ref_sys").fetchall()
    except (sqlite3.Error, UnicodeError):
        raise refusal(f"This is not a sound GeoPackage. {_SAVE_AGAIN}", name) from None
    if _NAMES_A_FILE.search(str(systems)):
        raise refusal("A coordinate system refers to another file, which is not followed. Use an EPSG code.", name)
    if gone:
        left_out.append(f"Views and computed layers of {quoted(name)} are not run, and were left out: {listed(gone)}.")
    return Copy(name, GEOPACKAGE, f"GPKG:{path}")


def _shapefile(name: str, data: bytes, path: Path, beside: dict[str, bytes]) -> Copy:
    if not data.startswith(b"\0\0\x27\x0a"):
        raise refusal(f"This is not a shapefile. {_SAVE_AGAIN}", name)
    if missing := [ending for ending in (".shx", ".dbf") if ending not in beside]:
        raise refusal(f"This shapefile lacks its {' and '.join(missing)}. Zip all of its files together.", name)
    rows, header, width = struct.unpack("<4xIHH", beside[".dbf"][:12].ljust(12))
    if len(beside[".dbf"]) < header + rows * width or len(beside[".shx"]) != 100 + 8 * rows:
        raise refusal(f"Its .dbf and .shx are cut short, or hold different features. {_SAVE_AGAIN}", name)
    path.write_bytes(data)
    for ending in beside.keys() - {".prj"}:
        path.with_suffix(ending).write_bytes(beside[ending])
    text = beside.get(".prj", b"").decode("utf-8-sig", "replace").strip()
    return Copy(name, SHAPEFILE, str(path), crs_of(text, name) if text else None)


def copies(files: Sequence[File], folder: Path, limits: ReadLimits, left_out: list[str]) -> Iterator[Copy]:
    limits.check_unpacked(sum(len(data) for _, data in files), files[0][0])
    by_name, others = {name.lower(): data for name, data in files}, []
    for number, (name, data) in enumerate(sorted(files)):
        ending = PurePosixPath(name).suffix.lower()
        stem = name.lower().removesuffix(ending)
        if ending in (".geojson", ".json"):
            yield _geojson(name, data, folder / f"{number}.geojson")
        elif ending == ".gpkg":
            yield _geopackage(name, data, folder / f"{number}.gpkg", left_out)
        elif ending == ".shp":
            beside = {each: by_name[stem + each] for each in _SIDECARS if stem + each in by_name}
            yield _shapefile(name, data, folder / f"{number}.shp", beside)
        elif re.search(rb'"type"\s*:\s*"Feature', data[:4000]):
            yield _geojson(name, data, folder / f"{number}.geojson")
        elif f"{stem.removesuffix('.shp')}.shp" not in by_name:
            others.append(quoted(name))
    if others:
        left_out.append(f"Files that are no GIS layer were left out: {listed(others)}.")
