"""Which network format some files are in, by their content and names, and the way in for those that are not read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from engine.case.problems import listed, refusal
from engine.files.headers import table_named
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.sheets.containers import File, is_litter, is_workbook_zip, is_zip, opened_zip, own_members
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.survey import member_bytes

_HEAD = 100_000  # bytes in which a format shows
_SHAPEFILE = ("shp", "shx", "dbf", "prj", "cpg")
_WORKBOOKS = ("xlsx", "xlsm", "xls", "ods")


def _ending(name: str) -> str:
    return PurePosixPath(name.replace("\\", "/")).suffix.lower().lstrip(".")


def _is_json(head: bytes) -> bool:
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def _is_gis(ending: str, head: bytes) -> bool:
    has_features = _is_json(head) and re.search(rb'"type"\s*:\s*"Feature(Collection)?"', head)
    return ending in ("geojson", "gpkg", *_SHAPEFILE) or bool(has_features)


@dataclass(frozen=True)
class Format:
    name: str
    folder: str  # in `importers`, whose `convert.draft_of` reads it
    endings: tuple[str, ...]
    shows: Callable[[str, bytes], object]  # in a file's ending and first bytes
    extra: str = ""  # that installs its `libraries`
    libraries: tuple[str, ...] = ()


FORMATS = (
    Format("OpenDSS", "opendss", ("dss",), lambda ending, _: ending == "dss", "opendss", ("opendssdirect",)),
    Format("GIS", "gis", ("geojson", "json", "gpkg", *_SHAPEFILE), _is_gis, "gis", ("pyogrio", "pyproj", "shapely")),
    Format(
        "CGMES",
        "cgmes",
        ("xml", "rdf"),
        lambda ending, head: ending in ("xml", "rdf") and b"iec.ch/TC57" in head,
        "pandapower",
        ("pandapower",),
    ),
    Format(
        "MATPOWER", "matpower", ("m", "mat"), lambda ending, _: ending in ("m", "mat"), "pandapower", ("pandapower",)
    ),
    Format(
        "pandapower",
        "pandapower",
        ("json",),
        lambda ending, head: _is_json(head) and (b"pandapowerNet" in head or b'"bus"' in head),
    ),
)
_BY_GIS = "Save its layers as GeoPackage or GeoJSON in a GIS such as QGIS."
_BY_CGMES = "Export the network as CGMES or MATPOWER."
_NOT_READ = {
    "raw rawx sav": ("PSS/E", "Convert it with MATPOWER's psse2mpc, or export it as CGMES."),
    "pfd dgs": ("PowerFactory", "Export the network as CGMES, or with pandapower's converter for PowerFactory."),
    "sin": ("PSS SINCAL", _BY_CGMES),
    "sxst": ("CYME", "Export the network to OpenDSS or as shapefiles."),
    "glm": ("GridLAB-D", "Convert the model to OpenDSS."),
    "uct xiidm iidm epc pwb aux": ("transmission planning", _BY_CGMES),
    "kml kmz gml dxf dwg tab mif fgb vrt topojson gdbtable qgz qgs": ("GIS or drawing", _BY_GIS),
    "p pkl pickle": ("pickled", "Pickles can run code. Save the network with pandapower.to_json."),
    "mdb accdb sqlite db": ("database", "Export its tables as CSV, or its layers as GeoPackage."),
    "7z rar gz tar": ("packed", "Pack the files as an ordinary zip."),
}
_WAYS_IN = {ending: way for endings, way in _NOT_READ.items() for ending in endings.split()}
_READ = {ending for each in FORMATS for ending in each.endings}


def _holds_a_case(names: Sequence[str]) -> bool:
    """Whether some files are a case in our own tables, whatever else lies beside them."""
    return any(
        _ending(name) in _WORKBOOKS or table_named(PurePosixPath(name).name) == "delivery_points" for name in names
    )


def _is_foreign(names: Sequence[str]) -> bool:
    return not _holds_a_case(names) and any(_ending(name) in {*_READ, *_WAYS_IN, "zip"} for name in names)


def _unpacked(files: Sequence[File], limits: ReadLimits) -> list[File]:
    """With the members of each zip of network files in its place. CGMES comes as zips within a zip."""
    found, size = list(files), 0
    for _ in range(2):
        packed, found = found, []
        for name, data in packed:
            if not is_zip(data) or _ending(name) in _WAYS_IN:
                found.append((name, data))
                continue
            with opened_zip(name, data) as archive:
                members = own_members(archive)
                if is_workbook_zip(archive) or not _is_foreign([each.filename for each in members]):
                    found.append((name, data))
                    continue
                limits.check_unpacked(size := size + sum(each.file_size for each in members), name)
                if len(found) + len(members) > limits.files:
                    raise refusal(f"This holds more than {limits.files} files. Zip the network's files alone.", name)
                found += [(each.filename.replace("\\", "/"), member_bytes(archive, each)) for each in members]
    return found


def _refuse_unread(name: str, head: bytes) -> None:
    kind, way = _WAYS_IN.get(_ending(name), ("", ""))
    if _is_json(head) and re.search(rb'esriGeometry|"type"\s*:\s*"Topology"', head):
        kind, way = "GIS", _BY_GIS
    elif _ending(name) in ("json", "xml", "rdf"):
        kind, way = _ending(name).upper(), "It is not GeoJSON, CGMES or a pandapower network. Save it as one of those."
    if kind:
        raise refusal(f"This kind of {kind} file is not read. {way}", name)


@dataclass(frozen=True)
class NetworkFiles:
    format: Format
    files: tuple[File, ...]

    def draft(self, options: ImportOptions) -> Draft:
        if not all(map(find_spec, self.format.libraries)):
            raise refusal(
                f"Reading {self.format.name} files needs the extra {self.format.extra}. In Gridworth's folder, "
                f'run pip install ".[{self.format.extra}]", and start it again.',
                self.files[0][0],
            )
        return import_module(f"{__package__}.{self.format.folder}.convert").draft_of(self.files, options)


def network_in(files: Sequence[File], limits: ReadLimits) -> NetworkFiles | None:
    """None if the files are tables of a case. Raises `CaseError` for a format that is not read."""
    files = _unpacked(files, limits)
    shown = {
        name: found
        for name, data in files
        if (found := next((each for each in FORMATS if each.shows(_ending(name), data[:_HEAD])), None))
    }
    if not shown:
        if not any(_ending(name) in ("csv", "tsv", "txt", *_WORKBOOKS) for name, _ in files):
            for name, data in files:
                _refuse_unread(name, data[:_HEAD])
        return None
    chosen = next(each for each in FORMATS if each in shown.values())
    if chosen.name == "OpenDSS":  # whose scripts may refer to any file
        return NetworkFiles(chosen, tuple(files))
    if len(set(shown.values())) > 1 or _holds_a_case([name for name, _ in files]):
        raise refusal(f"These files hold more than one case or network: {listed(name for name, _ in files)}. Open one.")
    return NetworkFiles(chosen, tuple(file for file in files if file[0] in shown))


def network_files_at(path: Path, limits: ReadLimits) -> list[File] | None:
    """The files of a folder that holds a network, or a shapefile with its companions; else None."""
    try:
        if path.is_dir() and _is_foreign(names := [each.name for each in path.iterdir()]):
            has_scripts = any(_ending(name) == "dss" for name in names)
            folder, paths = path, path.rglob("*") if has_scripts else path.iterdir()
        elif _ending(path.name) in _SHAPEFILE:
            folder = path.parent
            paths = (each for each in folder.iterdir() if each.stem == path.stem and _ending(each.name) in _SHAPEFILE)
        else:
            return None
        named = {str(each.relative_to(folder).as_posix()): each for each in paths if each.is_file()}
        named = {name: named[name] for name in sorted(named) if not is_litter(name)}
        if len(named) > limits.files:
            raise refusal(f"This holds more than {limits.files} files. Name the network's own file.", str(path))
        limits.check_upload(sum(each.stat().st_size for each in named.values()), path.name)
        return [(name, each.read_bytes()) for name, each in named.items()]
    except OSError as error:
        raise refusal(f"This cannot be read: {error.strerror}.", str(path)) from error
